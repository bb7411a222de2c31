#include "core/run/planner.hpp"

#include <ctime>

#include "core/base/log.hpp"
#include "core/files/launcher_mapping.hpp"
#include "core/store/file_keeper.hpp"
#include "core/store/networks.hpp"
#include "core/store/store_keeper.hpp"
#include "core/verdict/network_words.hpp"
#include "core/verdict/reasons.hpp"

namespace georank {
namespace {

void check_programs(const Mapping& mapping, const std::vector<int>& programs,
                    const std::string& file) {
  for (int rank = 0; rank < length(programs); ++rank) {
    if (programs[rank] != programs[mapping[rank]]) {
      reject(file, ": would move rank ", rank, " to slot ", mapping[rank],
             ", which runs another program");
    }
  }
}

Plan search_with(Pattern pattern, const char* placed_by, Summary& summary) {
  summary.placed_by = placed_by;
  summary.pattern = pattern.describe();
  return {Plan::Step::kSearch, std::move(pattern), {}};
}

/// Nothing that is wrong with a store may stop a job.
void open_store_and_logs(const Options& options, Run& root) {
  std::string parent;
  FileGuard guard;
  try {
    if (!options.store.empty()) {
      const Store& store = root.store.emplace(Store::for_job(options.store));
      parent = store.make_logs_folder();
      root.pruner.emplace(store, options.store_megabytes);
      if (options.output.empty()) guard = store.guard();
    }
  } catch (const std::exception& error) {
    warn_unless_stalled(error, "the store ", "; it learns nothing from this run");
    if (options.output.empty()) return;
  }
  try {
    root.folder.emplace(options.output, root.summary.program, parent, guard);
  } catch (const std::exception& error) {
    warn_unless_stalled(error, "", "; this run leaves no logs");
  }
}

/// `options` is a copy, in which the `mpi` setting is to name this job's MPI.
Plan choose_step(Options options, const Survey& survey, Run& root) {
  options.mpi = root.summary.mpi;
  const int ranks = root.machine.slot_count();
  if (!options.profile.empty()) {
    root.keeper = std::make_unique<FileKeeper>(options.profile, root.command, ranks);
  }
  if (!options.mapping.empty()) {
    Mapping mapping = read_any_mapping(TextFile::read(options.mapping), ranks, root.machine);
    check_programs(mapping, survey.program_of_slot, options.mapping);
    if (mapping[0] != 0) {
      log::info(
          concat(options.mapping, " moves rank 0 off slot 0, which alone gets standard input"));
    }
    root.mapping = std::move(mapping);
    root.summary.placed_by = "mapping";
    root.summary.reason = Reason::kAsked;
    return {Plan::Step::kApply, {}, {}};
  }
  if (options.describes_pattern()) {
    return search_with(load_pattern(options, ranks),
                       options.grid            ? "grid"
                       : options.graph.empty() ? "coords"
                                               : "graph",
                       root.summary);
  }
  if (!root.keeper && root.store) {
    std::error_code ignored;
    root.keeper = std::make_unique<StoreKeeper>(*root.store, root.command,
                                                std::filesystem::current_path(ignored), ranks,
                                                root.pruner.has_value());
  }
  if (!root.keeper) return {Plan::Step::kWaitForConstructors, {}, {}};
  std::vector<Profile> profiles = root.keeper->recall();
  if (root.keeper->is_on_trial()) log::info(describe_trial());
  if (profiles.empty()) return {Plan::Step::kRecord, {}, {}};
  // Collectives will run as this job's MPI runs them, whichever MPI recorded them.
  for (Profile& profile : profiles) profile.library = root.summary.library;
  if (profiles.size() == 1 && profiles[0].is_complete) {
    root.summary.recorded_seconds = profiles[0].seconds;
    root.summary.recorded_wires = profiles[0].wires;
  }
  root.applied.emplace().guess = profiles[0].guess;
  return search_with(pattern_among(profiles), options.profile.empty() ? "store" : "profile",
                     root.summary);
}

}  // namespace

Planner::Planner(const Options& options, const Survey& survey, Run& root)
    : options_(options), survey_(survey), root_(root), fault_(survey.fault) {
  root.command = Command::of_this_process();
  root.summary.program = root.command.program;
  root.summary.mpi = survey.mpi;
  root.mapping = sequence(length(survey.node_of_slot));
  open_store_and_logs(options, root);
  try {
    found_ = load_job_machine(options, survey.nodes, survey.node_of_slot);
    recall_probe();
  } catch (const std::exception& error) {
    if (fault_.empty()) fault_ = error.what();
    // The logs need a machine even if the one that the settings describe is at fault.
    Options plain;
    plain.ranks_per_node = options.ranks_per_node;
    plain.network = NetworkSpec{};
    found_ = load_job_machine(plain, survey.nodes, survey.node_of_slot);
  }
  root.machine = found_.machine;
}

void Planner::recall_probe() {
  const Machine& machine = found_.machine;
  if (!root_.store || options_.ranks_per_node > 0 || machine.node_count() < 2 ||
      machine.prices.are_measured)
    return;
  auto network = recall_network(*root_.store, machine.hosts, root_.summary.mpi);
  if (!network || (options_.probes && !is_fresh(*network))) return;
  network->table.source = "an earlier probe";
  apply_measurement(network->table, options_, found_);
  root_.network = std::move(network);
}

bool Planner::wants_probe() const {
  return options_.probes && fault_.empty() && !root_.network && found_.machine.node_count() > 1;
}

void Planner::take(const Probe& probe) {
  std::vector<std::string> hosts(found_.machine.node_count());
  for (int node = 0; node < length(hosts); ++node) hosts[node] = found_.machine.host(node);
  MeasuredNetwork& network = root_.network.emplace(MeasuredNetwork{
      probe.as_table(hosts), static_cast<double>(std::time(nullptr)), root_.summary.mpi});
  apply_measurement(network.table, options_, found_);
  log::debug("the probe has measured " + describe(probe.timings));
  network.table.notes = describe_findings(probe, found_.machine, found_.source);
  std::ranges::copy(network.table.notes, std::back_inserter(root_.summary.notes));
  // Emulated nodes are no hosts, and a host that is several nodes has no one place.
  if (root_.pruner && root_.store && options_.ranks_per_node == 0 &&
      survey_.has_node_for_each_host()) {
    keep_network(*root_.store, network);
  }
}

void Planner::settle_machine() {
  for (const std::string& note : found_.notes) log::info(note);
  Machine& machine = root_.machine = std::move(found_.machine);
  if (options_.ranks_per_node == 0 && !survey_.inner_groups.empty()) {
    machine.inner_groups = survey_.inner_groups;
    machine.inner_levels.assign(kLevelsInNode.begin(), kLevelsInNode.end());
  }
  SlotKinds kinds = find_kinds(survey_.slots.traits, machine.node_of_slot);
  machine.kind_of_slot = std::move(kinds.of_slot);
  root_.ties = std::move(kinds.ties);
  root_.ties.variables = survey_.slots.variables;
  root_.summary.machine_source = found_.source;
  root_.summary.library = survey_.library;
  if (survey_.shared_memory_of_slot != machine.node_of_slot)
    root_.summary.library.sees_nodes = false;
}

Plan Planner::finish() {
  settle_machine();
  try {
    if (fault_.empty()) return choose_step(options_, survey_, root_);
  } catch (const std::exception& error) {
    fault_ = error.what();
  }
  return {Plan::Step::kGiveUp, {}, fault_};
}

}  // namespace georank
