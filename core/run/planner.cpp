#include "core/run/planner.hpp"

#include "core/base/dates.hpp"
#include "core/base/log.hpp"
#include "core/base/names.hpp"
#include "core/base/random.hpp"
#include "core/files/launcher_mapping.hpp"
#include "core/store/networks.hpp"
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

void search_with(Pattern pattern, const char* source, Plan& plan) {
  plan.step = Plan::Step::kSearch;
  plan.source = source;
  plan.pattern_words = pattern.describe();
  plan.pattern = std::move(pattern);
}

/// A hash of all that a search goes by, but for the pattern. The paper's method gets none.
std::uint64_t search_key(const Run& run, const Method& method, int gpus) {
  if (!method.is_auto) return 0;
  const Machine& machine = run.machine;
  std::string text =
      concat(GEORANK_VERSION, ' ', run.mpi, ' ', static_cast<int>(run.library.release),
             run.library.sees_nodes, run.library.is_untuned_intel ? "intel" : "",
             run.library.unsure.to_string(), ' ', method.effort, ' ', method.least_gain, ' ', gpus,
             ' ', method.moves_whole_nodes, machine.spec.name());
  for (const bool wraps : machine.spec.wrap) text += wraps ? 'w' : '-';
  for (const auto& axis : machine.spec.bandwidths) text += join(axis, ",") + '/';
  for (const Price& price : machine.prices.of_level) {
    text += concat(exact(price.message), ' ', exact(price.byte), ' ', exact(price.wait), ' ');
  }
  for (const auto* list : {&machine.node_of_slot, &machine.kind_of_slot, &machine.positions.values,
                           &machine.inner_groups.values}) {
    text.append(reinterpret_cast<const char*>(list->data()), list->size() * sizeof(int)) += '/';
  }
  return stable_hash(text) | 1;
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
  // A job that is only being watched must find nothing new in its working folder.
  const bool is_watched = options.placing != Placing::kAuto || !options.spool.empty();
  if (is_watched && options.output.empty() && parent.empty()) return;
  try {
    root.folder.emplace(options.output, root.command.program, parent, guard);
  } catch (const std::exception& error) {
    warn_unless_stalled(error, "", "; this run leaves no logs");
  }
}

}  // namespace

Planner::Planner(const Options& options, const Survey& survey, Run& root)
    : options_(options), survey_(survey), root_(root), fault_(survey.fault) {
  root.command = Command::of_this_process();
  root.mpi = survey.mpi;
  root.given_gpus = options.method.gpus_per_node;
  root.visible_gpus = survey.visible_gpus;
  root.plan.gpus = root.gpu_rule(true);
  root.plan.mapping = sequence(length(survey.node_of_slot));
  root.job.id = record_of_this_process().id;
  root.job.job = identify_job();
  open_store_and_logs(options, root);
  if (!options.spool.empty()) {
    root.spool.emplace(options.spool, root.store ? root.store->guard() : FileGuard::for_job());
  }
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
  auto network = recall_network(*root_.store, machine.hosts, root_.mpi);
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
  MeasuredNetwork& network =
      root_.network.emplace(MeasuredNetwork{probe.as_table(hosts), time_now(), root_.mpi});
  apply_measurement(network.table, options_, found_);
  log::debug("the probe has measured " + describe(probe.timings));
  network.table.notes = describe_findings(probe, found_.machine, found_.source);
  std::ranges::copy(network.table.notes, std::back_inserter(root_.plan.notes));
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
  root_.machine_source = found_.source;
  root_.library = survey_.library;
  if (survey_.shared_memory_of_slot != machine.node_of_slot) root_.library.sees_nodes = false;
}

void Planner::follow(Way way) {
  // A price of 0 would leave no proportion between a message and the wait for it.
  constexpr double kNextToNothing = 1e-6;
  root_.plan.way = way;
  if (way != Way::kFewestBytes) return;
  Prices& prices = root_.machine.prices;
  prices.far_hop = 0;
  for (Price& price : prices.of_level) {
    price.message *= kNextToNothing;
    price.wait *= kNextToNothing;
  }
}

std::vector<Profile> Planner::ask_store() {
  const Method& method = options_.method;
  RunRecord job = record_of_this_process();
  job.id = root_.job.id;
  job.sample.ranks = root_.machine.slot_count();
  job.nodes = root_.machine.node_count();
  job.is_emulated = options_.ranks_per_node > 0;
  job.is_in_blocks = std::ranges::is_sorted(root_.machine.slots_by_node());
  job.search_key = search_key(root_, method, root_.plan.gpus);
  job.is_of_trial = options_.trial.has_value();
  job.placing = options_.placing;
  job.skips_small_savings = options_.skips_small_savings();
  std::error_code ignored;
  StoreRun& store = root_.store_run.emplace(root_.store.value(), root_.command,
                                            std::filesystem::current_path(ignored), job,
                                            options_.control, root_.pruner.has_value());
  auto [order, profiles, last] = store.recall();
  Plan& plan = root_.plan;
  RunRecord& record = store.record();
  root_.job.saving = order.saving;
  // A control is of no use unless its time is kept.
  if (store.is_recording()) record.control_chance = order.control_chance;
  record.is_control = Random(record.id).fraction() < record.control_chance;
  plan.hold = record.is_control ? Hold{Hold::Cause::kControl} : order.hold;
  if (!options_.trial) follow(order.way);
  if (plan.way != Way::kLeastCost) record.search_key = 0;
  if (plan.hold == Hold::Cause::kNoGain) plan.source = "store";
  if (plan.hold == Hold::Cause::kDeathCheck) {
    log::info(describe(Hold{Hold::Cause::kDeathCheck}) +
              ", so this one keeps the launcher's order");
  }
  if (const RunRecord* const baseline = store.baseline()) plan.recorded_seconds = baseline->seconds;
  return plan.hold ? std::vector<Profile>{} : std::move(profiles);
}

void Planner::choose_step() {
  Plan& plan = root_.plan;
  const int ranks = root_.machine.slot_count();
  if (options_.trial) follow(*options_.trial);
  if (!options_.profile.empty())
    root_.profile_keeper.emplace(options_.profile, root_.command, ranks);
  if (!options_.mapping.empty()) {
    Mapping mapping = read_any_mapping(TextFile::read(options_.mapping), ranks, root_.machine);
    check_programs(mapping, survey_.program_of_slot, options_.mapping);
    if (mapping[0] != 0) {
      log::info(concat(options_.mapping,
                       " moves rank 0 off the first process, which alone gets standard input"));
    }
    plan.step = Plan::Step::kApply;
    plan.source = "mapping";
    plan.mapping = std::move(mapping);
    return;
  }
  if (options_.describes_pattern()) {
    Options own = options_;
    own.mpi = root_.mpi;
    const char* const source = own.grid ? "grid" : own.graph.empty() ? "coords" : "graph";
    return search_with(load_pattern(own, ranks), source, plan);
  }
  if (!root_.profile_keeper && !root_.store) {
    plan.hold = hold_of_stage(options_.placing, false);
    if (plan.hold) plan.step = Plan::Step::kKeepOrder;
    return;
  }
  plan.step = Plan::Step::kKeepOrder;
  std::vector<Profile> profiles =
      root_.profile_keeper ? root_.profile_keeper->recall() : ask_store();
  if (profiles.empty()) return;
  // Collectives will run as this job's MPI runs them, whichever MPI recorded them.
  for (Profile& profile : profiles) profile.library = root_.library;
  if (root_.profile_keeper && profiles.size() == 1 && profiles[0].is_complete) {
    plan.recorded_seconds = profiles[0].seconds;
    plan.recorded_wires = profiles[0].wires;
  }
  plan.gpus =
      root_.gpu_rule(survey_.uses_gpu || std::ranges::any_of(profiles, &Profile::may_use_gpu));
  plan.applied.emplace().guess = profiles[0].guess;
  search_with(pattern_among(profiles), root_.profile_keeper ? "profile" : "store", plan);
}

void Planner::finish() {
  settle_machine();
  try {
    if (fault_.empty()) return choose_step();
  } catch (const std::exception& error) {
    fault_ = error.what();
  }
  root_.plan.give_up(fault_);
}

}  // namespace georank
