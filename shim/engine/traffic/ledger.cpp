#include "shim/engine/traffic/ledger.hpp"

#include <pthread.h>

#include <algorithm>
#include <deque>
#include <mutex>

#include "core/base/log.hpp"
#include "core/base/text.hpp"

namespace georank::shim::traffic {
namespace {

/// Every ledger. One whose thread has ended goes to the next new thread, so that their number
/// follows the threads that are alive at once.
struct Shelf {
  std::mutex mutex;
  std::deque<Ledger> ledgers;
  std::vector<Ledger*> unused;
  pthread_key_t at_thread_exit{};
};

Shelf& shelf() {
  static auto* const kInstance = new Shelf;
  return *kInstance;
}

void shelve(void* ledger) {
  const std::lock_guard lock(shelf().mutex);
  thread_ledger = nullptr;
  shelf().unused.push_back(static_cast<Ledger*>(ledger));
}

}  // namespace

void enable(bool call_sites, bool is_root) {
  pthread_key_create(&shelf().at_thread_exit, shelve);
  try {
    if (call_sites) prepare_unwinding();
    notes_call_sites = call_sites;
  } catch (const std::exception& error) {
    if (is_root) log::warn(concat("call sites are not recorded: ", error.what()));
  }
  mode = Mode::kCounting;
}

void set_paused(bool is_paused) {
  if (is_enabled()) mode = is_paused ? Mode::kPaused : Mode::kCounting;
}

Ledger& open_ledger() {
  Shelf& all = shelf();
  const std::lock_guard lock(all.mutex);
  if (all.unused.empty()) {
    all.unused.reserve(all.ledgers.size() + 1);
    all.unused.push_back(&all.ledgers.emplace_back());
  }
  thread_ledger = all.unused.back();
  all.unused.pop_back();
  pthread_setspecific(all.at_thread_exit, thread_ledger);
  return *thread_ledger;
}

Totals finish(int own_rank) {
  mode = Mode::kOff;
  Totals totals;
  FlatMap<Volume> pairs;
  const std::lock_guard lock(shelf().mutex);
  for (const Ledger& ledger : shelf().ledgers) {
    auto sum = totals.volumes.begin();
    for (const Volume& volume : ledger.calls) *sum++ += volume;
    for (const Volume& volume : ledger.sizes) *sum++ += volume;
    ledger.pairs.for_each([&](auto key, const Volume& volume) { pairs[key] += volume; });
    ledger.call_sites.for_each(
        [&](auto key, const Volume& volume) { totals.call_sites[key] += volume; });
  }
  pairs.for_each([&](std::uint64_t key, const Volume& volume) {
    TrafficRow row{own_rank, static_cast<int>(key >> 8),
                   static_cast<TrafficKind>((key & 0xff) >> 1), volume};
    if ((key & 1) != 0) std::swap(row.source, row.destination);
    totals.rows.push_back(row);
  });
  return totals;
}

}  // namespace georank::shim::traffic
