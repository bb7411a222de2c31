#include "shim/engine/lifecycle/shutdown.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <thread>

#include "core/base/log.hpp"
#include "shim/engine/exchange/priced_search.hpp"
#include "shim/engine/lifecycle/gatherer.hpp"
#include "shim/engine/lifecycle/own_amounts.hpp"
#include "shim/engine/lifecycle/snapshots.hpp"
#include "shim/engine/traffic/translation.hpp"

namespace georank::shim {
namespace {

/// Data that a rank fetched was sent by its target, with whose log it belongs. So each rank has two
/// keys: the first for what others have fetched from it, and the second for its log.
std::vector<Collective::Piece> pieces_of(RankLog log) {
  std::map<int, std::vector<TrafficRow>> fetched;
  std::erase_if(log.totals.rows, [&](const TrafficRow& row) {
    if (row.source != log.rank) fetched[row.source].push_back(row);
    return row.source != log.rank;
  });
  std::vector<Collective::Piece> pieces{{2 * log.rank + 1, wire::pack(log)}};
  for (const auto& [source, rows] : fetched) pieces.push_back({2 * source, wire::pack(rows)});
  return pieces;
}

/// Collective. Slot 0 gets a gatherer that holds every rank's log, or else a `failure`.
void gather_logs(const Collective& slots, std::optional<Gatherer>& gatherer, std::string& failure) {
  RankLog own = RankLog::so_far();
  std::vector<int> role_slots;
  if (!slots.all(own.declared.role_slot < 0)) {
    role_slots = wire::as_items<int>(slots.gather(wire::pack(own.declared.role_slot)));
  }
  std::vector<TrafficRow> fetched;
  failure = slots.collect(
      pieces_of(std::move(own)), 2 * slots.size(), [&](int key, std::string_view bytes) {
        if (key % 2 == 0) {
          std::ranges::copy(wire::unpack<std::vector<TrafficRow>>(bytes),
                            std::back_inserter(fetched));
          return;
        }
        if (!gatherer) gatherer.emplace(*job().root, job().options, std::move(role_slots), true);
        auto log = wire::unpack<RankLog>(bytes);
        std::ranges::copy(std::exchange(fetched, {}), std::back_inserter(log.totals.rows));
        gatherer->add(std::move(log));
      });
}

/// Collective. The ranks share the search for a forecast, if slot 0 has a pattern for one. Only its
/// `gpus` is read.
Choice forecast(const Collective& slots, const std::optional<Pattern>& pattern, int gpus) {
  struct Terms {
    int gpus;
    /// The fault may lie in the method's own settings.
    bool has_fault;
  };
  const auto& root = job().root;
  std::string bytes;
  if (pattern) {
    bytes =
        wire::pack(Terms{gpus, root->plan.hold == Hold::Cause::kFault}) + wire::pack(root->machine);
  }
  slots.broadcast(bytes);
  if (bytes.empty()) return {};
  const double start = PMPI_Wtime();
  const auto terms = wire::unpack<Terms>(bytes);
  Method method = terms.has_fault ? Method{} : job().options.method;
  method.gpus_per_node = terms.gpus;
  const auto machine = wire::unpack<Machine>(std::string_view(bytes).substr(sizeof terms));
  const Pattern none;
  SearchOutcome outcome = search_and_price(slots, pattern ? *pattern : none, machine, method);
  outcome.choice.seconds = PMPI_Wtime() - start;
  if (root && !outcome.failure.empty()) log::warn("there is no forecast: " + outcome.failure);
  return std::move(outcome.choice);
}

void finish() {
  job().is_active = false;
  traffic::disable();
  stop_measuring_work();
  end_snapshots();
  const Collective& slots = job().slots.value();
  // A node's adapters are read once all of its ranks have sent all that they will.
  slots.barrier();
  const double start = PMPI_Wtime();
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
  const Choice choice = forecast(slots, *pattern, gatherer ? gatherer->closing().next_gpus() : 0);
  at_slot_0([&] {
    Closing& closing = gatherer->closing();
    const std::string folder = closing.write(choice, PMPI_Wtime() - start);
    for (const std::string& line : closing.verdict(folder)) log::info(line);
  });
  if (!failure.empty()) log::warn("the logs are not complete: " + failure);
  traffic::end_translation();
  // The others wait here, where they yield. In MPI_Finalize they would spin.
  int is_done = 1;
  slots.broadcast({&is_done, 1}, 0);
  MPI_Comm comm = slots.comm();
  PMPI_Comm_free(&comm);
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
        const OwnThreadState own_state;
        auto& root = job().root;
        if (root && root->store_run && root->store_run->note_failure())
          log::info(describe_failure());
        // The launcher ends slot 0 as soon as another has failed.
        if (!root && !job().is_active) std::this_thread::sleep_for(std::chrono::milliseconds(500));
      },
      nullptr);
}

}  // namespace georank::shim
