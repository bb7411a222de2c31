#include "shim/engine/lifecycle/startup.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <utility>

#include "core/base/log.hpp"
#include "core/base/text.hpp"
#include "core/run/planner.hpp"
#include "core/verdict/reasons.hpp"
#include "shim/engine/exchange/priced_search.hpp"
#include "shim/engine/exchange/wire_core.hpp"
#include "shim/engine/job/failure_hint.hpp"
#include "shim/engine/job/front.hpp"
#include "shim/engine/lifecycle/joining.hpp"
#include "shim/engine/lifecycle/open_session.hpp"
#include "shim/engine/lifecycle/own_amounts.hpp"
#include "shim/engine/lifecycle/own_cores.hpp"
#include "shim/engine/lifecycle/own_mpi.hpp"
#include "shim/engine/lifecycle/own_runtime.hpp"
#include "shim/engine/lifecycle/shutdown.hpp"
#include "shim/engine/lifecycle/snapshots.hpp"
#include "shim/engine/lifecycle/survey.hpp"
#include "shim/engine/probe/probing.hpp"
#include "shim/engine/traffic/ledger.hpp"
#include "shim/engine/traffic/translation.hpp"
#include "shim/engine/world/implementation.hpp"
#include "shim/engine/world/world.hpp"

namespace georank::shim {
namespace {

/// What slot 0 has decided at start-up, which it broadcasts to every rank.
struct Orders {
  Plan::Step step = Plan::Step::kWaitForConstructors;
  Way way = Way::kLeastCost;
  bool records = false;
  /// Each node is a whole host.
  bool reads_adapters = false;
  int gpus = 0;
  std::string packed_machine;
};

template <class Archive>
void fields(Archive& archive, Orders& orders) {
  archive(orders.step, orders.way, orders.records, orders.reads_adapters, orders.gpus,
          orders.packed_machine);
}

/// Gives every rank the root's settings. A launcher often passes variables to some nodes only, so a
/// rank that lacks one is no fault; one that has another value is.
Settings share_settings(const Collective& world, std::string& fault) {
  Settings own = settings_from_environment(kRun);
  std::vector<std::string> flat;
  for (const auto& [name, value] : own) flat.insert(flat.end(), {name, value.text, value.origin});
  std::string bytes = wire::pack(flat);
  if (world.agree(fingerprint(bytes))) return own;
  world.broadcast(bytes);
  flat = wire::unpack<std::vector<std::string>>(bytes);
  Settings shared;
  for (std::size_t i = 0; i < flat.size(); i += 3) shared[flat[i]] = {flat[i + 1], flat[i + 2]};

  for (const auto& [name, value] : own) {
    const auto root = shared.find(name);
    const bool is_only_about_logs =
        find_setting(name).group == "Output" || name == "mpi" || name == "exclude";
    if (is_only_about_logs || !fault.empty() ||
        (root != shared.end() && root->second.text == value.text)) {
      continue;
    }
    fault = concat(value.origin, " differs between ranks: it is ",
                   root == shared.end() ? "not set" : quote(root->second.text), " on rank 0 and ",
                   quote(value.text), " on rank ", world.rank());
  }
  return shared;
}

/// Collective. Keeps the launcher's order, or under `strict` ends the job. Only the root's `fault`
/// is read.
void give_up(const Collective& world, const std::string& fault) {
  Job& state = job();
  if (state.options.strict) {
    if (world.is_root()) log::error(fault);
    // Unlike MPI_Abort, an orderly end cannot lose the message.
    PMPI_Finalize();
    std::exit(1);
  }
  if (!state.root) return;
  log::warn(fault + "; the job runs in the launcher's order");
  state.root->plan.give_up(fault);
}

/// Collective. Remaps the world by the root's mapping, or gives up if the root has a `failure`.
void apply_mapping(const Collective& world, const std::string& failure) {
  enum Verdict { kFailed, kUnchanged, kMoved };
  auto& root = job().root;
  int verdict = kFailed;
  if (root && failure.empty()) verdict = root->plan.moves_ranks() ? kMoved : kUnchanged;
  if (verdict == kMoved) log::info(describe_start(root->plan.mapping, root->plan.source));
  if (root) root->begin();
  world.broadcast({&verdict, 1}, 0);
  if (verdict == kFailed) give_up(world, failure);
  if (verdict != kMoved) return;
  Mapping mapping = root ? root->plan.mapping : Mapping(world.size());
  world.broadcast(mapping, 0);
  note_that_ranks_moved();
  traffic::set_world_order(mapping);
  world::remap(traffic::world_rank_of_slot(world.rank()));
}

void search_and_apply(const Collective& world, const std::string& packed_machine) {
  const double start = PMPI_Wtime();
  auto& root = job().root;
  const Pattern none;
  SearchOutcome outcome =
      search_and_price(world, root ? root->plan.pattern : none,
                       wire::unpack<Machine>(packed_machine), job().options.method);
  if (root && outcome.failure.empty()) {
    outcome.choice.seconds = PMPI_Wtime() - start;
    root->plan.take(std::move(outcome.choice));
  }
  apply_mapping(world, outcome.failure);
}

/// Collective. Only the root has a planner. The time is no part of the run's.
void probe_if_wanted(const Collective& world, std::optional<Planner>& planner) {
  std::string bytes =
      planner && planner->wants_probe() ? wire::pack(job().root.value().machine) : "";
  world.broadcast(bytes);
  if (bytes.empty()) return;
  const traffic::Nanoseconds start = traffic::now();
  const auto probe = probe_network(world, wire::unpack<Machine>(bytes));
  job().start_time += traffic::now() - start;
  if (planner && probe) planner->take(*probe);
}

/// Begins to count, and arranges for the snapshots and for the logs at the end.
void start_logging(const Collective& world, const Orders& orders,
                   const std::vector<int>& node_of_slot) {
  const Options& options = job().options;
  if (options.traffic || options.callsites || orders.records) {
    traffic::enable(options.traffic, options.callsites, world.is_root());
    start_snapshots(world);
  }
  if (orders.records) watch_exit_status();
  finish_job_in_finalize();
  finish_job_despite_open_session();
  start_measuring_amounts();
  start_measuring_cores();
  if (orders.reads_adapters &&
      std::ranges::find(node_of_slot, node_of_slot[world.rank()]) - node_of_slot.begin() ==
          world.rank()) {
    job().adapters.emplace();
  }
}

void start() {
  Job& state = job();
  state.start_time = traffic::now();
  Collective& world = state.slots.emplace(join_slots());
  int thread_level = MPI_THREAD_SINGLE;
  PMPI_Query_thread(&thread_level);
  const std::string leave_setting = setting_that_lets_ranks_leave();
  state.runtime = find_own_runtime();
  const auto [is_threaded, may_lose_ranks, uses_gpu] = world.any(std::array{
      thread_level == MPI_THREAD_MULTIPLE, !leave_setting.empty(), has_loaded_gpu_library()});
  state.is_threaded = is_threaded;
  std::string fault = current_obstacle();
  const Settings settings = share_settings(world, fault);
  state.options = parse_options(settings, fault);
  log::set_level(state.options.log_level);
  if (may_lose_ranks) {
    // A store could never check what placing has done to such a job.
    state.options.store.clear();
    if (world.is_root()) log::warn(describe_leaving(leave_setting));
  }
  Survey survey = survey_job(world, state.options, fault, misspelt_variables());

  std::optional<Planner> planner;
  if (world.is_root()) {
    for (const std::string& remark : survey.remarks) log::warn(remark);
    survey.uses_gpu = uses_gpu;
    survey.mpi = implementation::name();
    survey.library = identify_own_mpi();
    planner.emplace(state.options, survey, state.root.emplace());
  }
  if (state.options.probes) probe_if_wanted(world, planner);

  std::string bytes;
  if (planner && state.root) {
    Run& root = *state.root;
    planner->finish();
    const Plan& plan = root.plan;
    if (plan.hold == Hold::Cause::kFault) fault = plan.hold.value().text;
    if (plan.step != Plan::Step::kGiveUp) {
      for (const std::string& message : idle_settings(settings, state.options)) log::warn(message);
    }
    if (plan.step != Plan::Step::kApply && plan.step != Plan::Step::kSearch) root.begin();
    bytes = wire::pack(Orders{plan.step, plan.way, root.is_recording(),
                              state.options.ranks_per_node == 0 && survey.has_node_for_each_host(),
                              plan.gpus, wire::pack(root.machine)});
  }
  world.broadcast(bytes);
  auto orders = wire::unpack<Orders>(bytes);
  const auto node_of_slot = wire::unpack<Machine>(orders.packed_machine).node_of_slot;
  world.follow_nodes(node_of_slot);
  state.options.method.gpus_per_node = orders.gpus;
  if (orders.way == Way::kWholeNodes) state.options.method.moves_whole_nodes = true;
  if (orders.step == Plan::Step::kGiveUp) give_up(world, fault);
  if (orders.step == Plan::Step::kApply) apply_mapping(world, "");
  if (orders.step == Plan::Step::kSearch) search_and_apply(world, orders.packed_machine);
  if (orders.step == Plan::Step::kWaitForConstructors && state.options.reorder != Reorder::kNone) {
    state.constructors_may_move = true;
    state.packed_machine = std::move(orders.packed_machine);
  }

  traffic::start_tracking_members();
  // Over TCP, a single message to a rank that has left hangs the job.
  if (!may_lose_ranks) start_logging(world, orders, node_of_slot);
  if (state.root) {
    state.root->startup_seconds =
        static_cast<double>(traffic::now() - state.start_time) / traffic::kSecond;
  }
  state.is_active = true;
}

/// With the preload set for a whole site, every serial use of an MPI program is such a job.
bool is_single_rank_without_output() {
  int size = 0;
  PMPI_Comm_size(MPI_COMM_WORLD, &size);
  return size == 1 && !settings_from_environment(kRun).contains("output");
}

/// A script is excluded by its own name or by its interpreter's.
bool is_excluded() {
  const Settings settings = settings_from_environment(kRun);
  if (!settings.contains("exclude")) return false;
  std::string ignored;
  const Options options = parse_options(settings, ignored);
  return options.excludes(program_invocation_short_name) ||
         options.excludes(Command::of_this_process().program);
}

}  // namespace

void start_job() noexcept {
  static bool has_run = false;
  if (std::exchange(has_run, true)) return;
  // Spawned children inherit variables that describe their parent's job.
  MPI_Comm parent = MPI_COMM_NULL;
  PMPI_Comm_get_parent(&parent);
  on_behalf_of_program([&] {
    const bool is_wanted = parent == MPI_COMM_NULL && !is_single_rank_without_output();
    const bool is_served = !implementation::has_long_fortran_integers();
    const bool is_whole = !is_wanted || call_the_roll(!is_excluded());
    if (!is_served || !is_whole) {
      front->stand_down(is_whole && is_wanted
                            ? "this MPI's Fortran integers have 8 bytes, which georank cannot read"
                            : nullptr);
    } else if (is_wanted) {
      start();
    }
  });
  if (parent != MPI_COMM_NULL) return;
  if (!world::is_substituted()) front->world_stays();
}

}  // namespace georank::shim
