#include "shim/engine/traffic/ledger.hpp"

#include <pthread.h>

#include <deque>
#include <mutex>

#include "core/base/log.hpp"
#include "core/base/random.hpp"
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

bool has_logs = false;

Shelf& shelf() {
  static auto* const kInstance = new Shelf;
  return *kInstance;
}

int bits_of(const Variant& variant) {
  return int{variant.is_in_place} | int{variant.has_user_op} << 1 |
         int{variant.is_noncommutative} << 2;
}

void shelve(void* ledger) {
  const std::lock_guard lock(shelf().mutex);
  thread_state().ledger = nullptr;
  shelf().unused.push_back(static_cast<Ledger*>(ledger));
}

Ledger* take_from_shelf() {
  Shelf& all = shelf();
  const std::lock_guard lock(all.mutex);
  if (all.unused.empty()) {
    all.unused.reserve(all.ledgers.size() + 1);
    all.unused.push_back(&all.ledgers.emplace_back());
  }
  Ledger* const ledger = all.unused.back();
  all.unused.pop_back();
  pthread_setspecific(all.at_thread_exit, ledger);
  return ledger;
}

}  // namespace

void Ledger::add(const CollectiveCall& call) {
  if (call.members == nullptr) unattributed_bytes += call.volume.bytes;
  if (call.members == nullptr || call.members->has_foreigners) return;
  const std::uint64_t details =
      std::uint64_t{static_cast<unsigned>(call.root)} << 32 |
      static_cast<unsigned>(call.function << 11 | bits_of(call.variant) << 8 | call.size_class);
  const std::uint64_t key = (call.members->id + Random(details).next()) >> 1;
  if (CollectiveCall* const known = collectives.find(key)) {
    known->volume += call.volume;
  } else {
    const std::lock_guard lock(growth);
    collectives[key] = call;
  }
}

void enable(bool traffic_is_logged, bool call_sites, bool is_root) {
  has_logs = traffic_is_logged || call_sites;
  pthread_key_create(&shelf().at_thread_exit, shelve);
  start_tracking_handles();
  find_fast_clock();
  // Before glibc 2.35, the first use of this by any thread takes the loader's lock.
  local_state.ledger = nullptr;
  first_thread = __builtin_thread_pointer();
  try {
    if (call_sites) prepare_unwinding();
    notes_call_sites = call_sites;
  } catch (const std::exception& error) {
    if (is_root) log::warn(concat("call sites are not recorded: ", error.what()));
  }
  mode = Mode::kCounting;
}

void disable() { mode = Mode::kOff; }

void set_paused(bool is_paused) {
  if (is_enabled() && has_logs) mode = is_paused ? Mode::kPaused : Mode::kCounting;
}

Ledger* open_ledger(Mode now) noexcept {
  try {
    Ledger*& own = thread_state().ledger;
    if (own == nullptr) own = take_from_shelf();
    if (now != Mode::kPaused) return own;
    if (own->while_paused == nullptr) {
      const std::lock_guard lock(own->growth);
      own->while_paused = std::make_unique<Ledger>();
    }
    return own->while_paused.get();
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

void for_each_ledger(const std::function<void(const Ledger&)>& visit) {
  const std::lock_guard lock(shelf().mutex);
  for (Ledger& ledger : shelf().ledgers) {
    const std::lock_guard growth(ledger.growth);
    std::unique_lock<std::mutex> paused;
    if (ledger.while_paused != nullptr) paused = std::unique_lock(ledger.while_paused->growth);
    visit(ledger);
  }
}

}  // namespace georank::shim::traffic
