#include "shim/engine/lifecycle/shutdown.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <thread>

#include "core/base/log.hpp"
#include "shim/engine/exchange/priced_search.hpp"
#include "shim/engine/lifecycle/gatherer.hpp"
#include "shim/engine/lifecycle/own_amounts.hpp"
#include "shim/engine/lifecycle/snapshots.hpp"
#include "shim/engine/traffic/translation.hpp"
#include "shim/engine/world/world.hpp"

namespace georank::shim {
namespace {

/// Data that a rank fetched was sent by its target. Afterwards each rank has the rows of which it
/// is the source.
void return_rows_to_sources(const Collective& ranks, std::vector<TrafficRow>& rows) {
  std::ranges::sort(rows, {}, &TrafficRow::source);
  std::vector<int> sizes(ranks.size());
  for (const TrafficRow& row : rows) sizes[row.source] += sizeof row;
  rows = wire::as_items<TrafficRow>(ranks.exchange(
      {reinterpret_cast<const char*>(rows.data()), rows.size() * sizeof(TrafficRow)}, sizes));
}

/// Collective. Slot 0 gets a gatherer that holds every rank's log, or else a `failure`.
void gather_logs(const Collective& slots, std::optional<Gatherer>& gatherer, std::string& failure) {
  const Collective ranks(world::substitute);
  RankLog own = RankLog::so_far();
  const auto is_fetched = [&](const TrafficRow& row) { return row.source != ranks.rank(); };
  const auto [has_fetched, has_new_roles, has_other_root] =
      slots.any(std::array{std::ranges::any_of(own.totals.rows, is_fetched),
                           own.declared.role_slot >= 0, slots.is_root() != ranks.is_root()});
  if (has_fetched) return_rows_to_sources(ranks, own.totals.rows);
  std::vector<int> role_slots;
  if (has_new_roles) {
    role_slots = wire::as_items<int>(slots.gather(wire::pack(own.declared.role_slot)));
  }
  // Rows come in rank order, unless a mapping has taken rank 0 off the slot that writes the logs.
  const Collective senders(has_other_root ? slots.comm() : ranks.comm());
  failure = senders.collect(wire::pack(own), [&](int sender, std::string_view log) {
    if (sender == 0) gatherer.emplace(*job().root, job().options, std::move(role_slots), true);
    gatherer->add(wire::unpack<RankLog>(log));
  });
}

/// Collective. The ranks share the search for a forecast, if slot 0 has a pattern for one.
Choice forecast(const Collective& slots, const std::optional<Pattern>& pattern) {
  const auto& root = job().root;
  std::string bytes;
  if (pattern) {
    // The fault may lie in the method's own settings.
    bytes = wire::pack(root->summary.fault.empty()) + wire::pack(root->machine);
  }
  slots.broadcast(bytes);
  if (bytes.empty()) return {};
  Method method = wire::unpack<bool>(bytes) ? job().options.method : Method{};
  const auto machine = wire::unpack<Machine>(std::string_view(bytes).substr(sizeof(bool)));
  const Pattern none;
  SearchOutcome outcome = search_and_price_kinds(slots, pattern ? *pattern : none, machine, method);
  if (root && !outcome.failure.empty()) log::warn("there is no forecast: " + outcome.failure);
  return std::move(outcome.choice);
}

void finish() {
  job().is_active = false;
  traffic::disable();
  stop_measuring_work();
  end_snapshots();
  const Collective slots(MPI_COMM_WORLD);
  std::optional<Gatherer> gatherer;
  std::string failure;
  const auto at_slot_0 = [&](const auto& action) {
    try {
      if (gatherer && failure.empty()) action();
    } catch (const std::exception& error) {
      failure = error.what();
    }
  };
  gather_logs(slots, gatherer, failure);
  const std::optional<Pattern> none;
  const std::optional<Pattern>* pattern = &none;
  at_slot_0([&] { pattern = &gatherer->conclude(); });
  const Choice choice = forecast(slots, *pattern);
  at_slot_0([&] { gatherer->finish(choice); });
  if (!failure.empty()) log::warn("the logs are not complete: " + failure);
  traffic::end_translation();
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

void watch_exit_status() {
  static const pid_t kProcess = getpid();
  on_exit(
      [](int status, void* /*unused*/) {
        // A child that the program has forked runs this too.
        if (status == 0 || getpid() != kProcess) return;
        const OwnArithmetic arithmetic;
        const auto& root = job().root;
        if (root && root->keeper->note_failure()) log::info(describe_failure());
        // The launcher ends slot 0 as soon as another has failed.
        if (!root && !job().is_active) std::this_thread::sleep_for(std::chrono::milliseconds(500));
      },
      nullptr);
}

}  // namespace georank::shim
