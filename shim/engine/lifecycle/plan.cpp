#include "shim/engine/lifecycle/plan.hpp"

#include "core/base/log.hpp"
#include "core/files/mapping_file.hpp"
#include "core/load/load.hpp"
#include "core/store/file_keeper.hpp"
#include "core/store/store_keeper.hpp"
#include "core/verdict/reasons.hpp"
#include "shim/engine/lifecycle/own_mpi.hpp"

namespace georank::shim {
namespace {

void find_machine(const Options& options, const Survey& survey, Job::Root& root) {
  JobMachine found = load_job_machine(options, survey.nodes, survey.node_of_slot);
  for (const std::string& note : found.notes) log::info(note);
  root.machine = std::move(found.machine);
  if (options.ranks_per_node == 0 && !survey.inner_groups.empty()) {
    root.machine.inner_groups = survey.inner_groups;
    root.machine.inner_levels.assign(kLevelsInNode.begin(), kLevelsInNode.end());
  }
  SlotKinds kinds = find_kinds(survey.slots.traits, root.machine.node_of_slot);
  root.machine.kind_of_slot = std::move(kinds.of_slot);
  root.ties = std::move(kinds.ties);
  root.ties.variables = survey.slots.variables;
  root.summary.machine_source = found.source;
  root.summary.library = identify_own_mpi();
  if (survey.shared_memory_of_slot != root.machine.node_of_slot) {
    root.summary.library.sees_nodes = false;
  }
}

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
void open_store_and_logs(const Options& options, Job::Root& root) {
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
Plan choose_step(Options options, const Survey& survey, Job::Root& root) {
  options.mpi = root.summary.mpi;
  const int ranks = root.machine.slot_count();
  if (!options.profile.empty()) {
    root.keeper = std::make_unique<FileKeeper>(options.profile, root.command, ranks);
  }
  if (!options.mapping.empty()) {
    Mapping mapping = read_mapping(TextFile::read(options.mapping), ranks, ranks);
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
  }
  root.applied.emplace().guess = profiles[0].guess;
  return search_with(pattern_among(profiles), options.profile.empty() ? "store" : "profile",
                     root.summary);
}

}  // namespace

Plan make_plan(const Options& options, const Survey& survey, Job::Root& root) {
  root.command = Command::of_this_process();
  root.summary.program = root.command.program;
  root.summary.mpi = GEORANK_MPI;
  root.mapping = sequence(length(survey.node_of_slot));
  open_store_and_logs(options, root);
  // The logs need a machine even if the one that the settings describe is at fault.
  Options plain;
  plain.ranks_per_node = options.ranks_per_node;
  plain.network = NetworkSpec{};
  try {
    find_machine(options, survey, root);
    if (!survey.fault.empty()) reject(survey.fault);
    return choose_step(options, survey, root);
  } catch (const std::exception& error) {
    if (root.machine.network == nullptr) find_machine(plain, survey, root);
    return {Plan::Step::kGiveUp, {}, survey.fault.empty() ? error.what() : survey.fault};
  }
}

}  // namespace georank::shim
