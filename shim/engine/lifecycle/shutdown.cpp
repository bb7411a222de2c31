#include "shim/engine/lifecycle/shutdown.hpp"

#include <algorithm>

#include "core/base/log.hpp"
#include "core/logs/recorder.hpp"
#include "shim/engine/exchange/collective.hpp"
#include "shim/engine/exchange/wire_core.hpp"
#include "shim/engine/job/job.hpp"
#include "shim/engine/topology/declarations.hpp"
#include "shim/engine/traffic/call_sites.hpp"
#include "shim/engine/traffic/ledger.hpp"
#include "shim/engine/world/world.hpp"

namespace georank::shim {
namespace {

/// What each rank hands to the root.
struct RankLog {
  std::vector<TrafficRow> rows;
  std::vector<traffic::RawCallSite> call_sites;
  std::vector<Flow> declared;
  std::optional<PlacedGrid> grid;
  std::string moved_by;
};

template <class Archive>
void fields(Archive& archive, RankLog& log) {
  archive(log.rows, log.call_sites, log.declared, log.grid, log.moved_by);
}

template <class Item>
std::vector<Item> as_items(const std::string& bytes) {
  std::vector<Item> items(bytes.size() / sizeof(Item));
  if (!items.empty()) std::memcpy(items.data(), bytes.data(), bytes.size());
  return items;
}

/// Data that a rank fetched was sent by its target. Afterwards each rank has the rows of which it
/// is the source.
void return_rows_to_sources(const Collective& ranks, std::vector<TrafficRow>& rows) {
  std::ranges::sort(rows, {}, &TrafficRow::source);
  std::vector<int> sizes(ranks.size());
  for (const TrafficRow& row : rows) sizes[row.source] += sizeof row;
  rows = as_items<TrafficRow>(ranks.exchange(
      {reinterpret_cast<const char*>(rows.data()), rows.size() * sizeof(TrafficRow)}, sizes));
}

/// Where a constructor gave processes new roles, the slot that each would have had its role on.
Mapping gather_baseline(const Collective& slots, int role_slot) {
  Mapping baseline =
      as_items<int>(slots.gather(wire::pack(role_slot < 0 ? slots.rank() : role_slot)));
  auto sorted = baseline;
  std::ranges::sort(sorted);
  // Overlapping constructors leave no single answer.
  return sorted == sequence(length(sorted)) ? baseline : sequence(length(sorted));
}

class Gatherer {
 public:
  Gatherer(Job::Root& root, const Options& options, Mapping baseline)
      : root_(root),
        recorder_(
            {root.machine, root.mapping, std::move(baseline), options, root.profile_to_record},
            root.summary, root.folder ? &*root.folder : nullptr) {}

  void add(RankLog log) {
    if (!log.moved_by.empty()) root_.summary.route = log.moved_by;
    recorder_.add_rank(std::move(log.rows), log.declared, std::move(log.grid));
    call_sites_.add(log.call_sites);
  }

  void finish(const traffic::Totals& totals) {
    const auto names = traffic::function_names();
    CallTotals calls{
        {}, {totals.volumes.begin() + length(names), totals.volumes.end()}, call_sites_.resolve()};
    for (int function = 0; function < length(names); ++function) {
      if (totals.volumes[function].count > 0) {
        calls.functions.emplace_back(names[function], totals.volumes[function]);
      }
    }
    recorder_.finish(calls);
  }

 private:
  Job::Root& root_;
  Recorder recorder_;
  traffic::CallSiteMerger call_sites_;
};

void finish() {
  Job& state = job();
  state.is_active = false;
  const Collective slots(MPI_COMM_WORLD);
  const Collective ranks(world::substitute);
  traffic::Totals totals = traffic::finish(ranks.rank());
  topology::Declarations declared = topology::take_declarations();

  const auto is_fetched = [&](const TrafficRow& row) { return row.source != ranks.rank(); };
  const bool has_own_log = !totals.rows.empty() || state.options.callsites ||
                           !declared.edges.empty() || declared.grid || !declared.moved_by.empty();
  const auto [has_fetched, has_new_roles, has_logs, has_other_root] =
      slots.any(std::array{std::ranges::any_of(totals.rows, is_fetched), declared.role_slot >= 0,
                           has_own_log, slots.is_root() != ranks.is_root()});
  if (has_fetched) return_rows_to_sources(ranks, totals.rows);
  Mapping baseline = has_new_roles ? gather_baseline(slots, declared.role_slot)
                                   : sequence(state.root ? slots.size() : 0);
  slots.sum_at_root({&totals.volumes[0].count, 2 * totals.volumes.size()});

  std::optional<Gatherer> gatherer;
  const std::string bytes =
      wire::pack(RankLog{std::move(totals.rows), traffic::locate(totals.call_sites),
                         std::move(declared.edges), std::move(declared.grid), declared.moved_by});
  // Rows come in rank order, unless a mapping has taken rank 0 off the slot that writes the logs.
  const Collective senders(!has_logs        ? MPI_COMM_SELF
                           : has_other_root ? slots.comm()
                                            : ranks.comm());
  std::string failure = senders.collect(bytes, [&](int sender, std::string_view log) {
    if (!state.root) return;
    if (sender == 0) gatherer.emplace(*state.root, state.options, std::move(baseline));
    gatherer->add(wire::unpack<RankLog>(log));
  });
  try {
    if (gatherer && failure.empty()) gatherer->finish(totals);
  } catch (const std::exception& error) {
    failure = error.what();
  }
  if (!failure.empty()) log::warn("the logs are not complete: " + failure);
  // The others wait here, where they yield. In MPI_Finalize they would spin.
  int is_done = 1;
  slots.broadcast({&is_done, 1}, 0);
}

int finish_from_callback(MPI_Comm /*comm*/, int /*keyval*/, void* /*value*/, void* /*state*/) {
  finish_job();
  return MPI_SUCCESS;
}

}  // namespace

void finish_job() noexcept {
  if (job().is_active) on_behalf_of_program(finish);
}

void finish_job_in_finalize() {
  // MPI deletes these attributes in the reverse of the order in which they were set.
  int key = MPI_KEYVAL_INVALID;
  PMPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, finish_from_callback, &key, nullptr);
  PMPI_Comm_set_attr(MPI_COMM_SELF, key, nullptr);
  PMPI_Comm_free_keyval(&key);
}

}  // namespace georank::shim
