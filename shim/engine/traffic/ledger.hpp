#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <functional>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "shim/engine/traffic/call_sites.hpp"
#include "shim/engine/traffic/handles.hpp"
#include "shim/engine/traffic/plans.hpp"
#include "shim/engine/traffic/stopwatch.hpp"

/// Counting. Each thread has a ledger of its own, so the usual call takes no lock and allocates
/// nothing.
namespace georank::shim::traffic {

/// The wrapped functions, by number. Generated.
std::span<const char* const> function_names();

struct FunctionCount {
  Volume volume;
  Stopwatch::Account account;
};

/// Once `due_time` has passed, `due_work` is called from a wrapper of a function that communicates.
inline std::atomic<Nanoseconds> due_time{INT64_MAX};
inline void (*due_work)() noexcept = nullptr;

/// The arguments of a send, and where in the ledger it was counted.
struct KnownSend {
  MPI_Count count = 0;
  int destination = 0;
  MPI_Datatype type{};
  MPI_Comm comm{};
  /// Of the handles. It is 0 for no send.
  std::uint64_t epoch = 0;
  std::uint64_t bytes = 0;
  Volume* of_size = nullptr;
  Volume* of_pair = nullptr;
};

/// A snapshot reads the ledgers of running threads. It holds `growth`, so no table moves under it,
/// and it may miss the calls of that instant.
struct Ledger {
  Stopwatch stopwatch;
  /// A snapshot is due, to be taken in the thread's next call that communicates.
  bool has_work_due = false;
  std::vector<FunctionCount> functions = std::vector<FunctionCount>(function_names().size());
  std::array<Volume, kSizeClasses> sizes{};
  /// By peer, kind and direction.
  FlatMap<Volume> pairs;
  FlatMap<CollectiveCall> collectives;
  CallSiteVolumes call_sites;
  std::uint64_t unattributed_bytes = 0;
  std::mutex growth;
  /// Counts the thread's calls while MPI_Pcontrol has paused the logs. Null until then.
  std::unique_ptr<Ledger> while_paused;

  HandleCache handles;
  std::array<KnownSend, 64> known_sends{};
  FlatMap<std::shared_ptr<RequestPlan>> plans;
  /// The requests of the current MPI_Start or MPI_Startall, as they were before it.
  std::vector<std::pair<MPI_Request, const RequestPlan*>> starting;

  template <class Value>
  Value& entry(FlatMap<Value>& table, std::uint64_t key) {
    if (Value* const known = table.find(key)) [[likely]] {
      return *known;
    }
    return new_entry(table, key);
  }

  template <class Value>
  [[gnu::noinline]] Value& new_entry(FlatMap<Value>& table, std::uint64_t key) {
    const std::lock_guard lock(growth);
    if (table.moves_at_next_key()) known_sends = {};
    return table[key];
  }

  void stop_clock(int function, const Stopwatch::Start& start) {
    if (stopwatch.stop(start, functions[function].account)) {
      has_work_due = stopwatch.last_end() >= due_time.load(std::memory_order_relaxed);
    }
  }

  void do_due_work() {
    if (has_work_due) [[unlikely]] {
      has_work_due = false;
      due_work();
    }
  }

  KnownSend& known_send(MPI_Count count, int destination) {
    // The neighbours in a grid are a power of two apart.
    return known_sends[static_cast<std::uint32_t>(destination + (count << 16)) * 0x9e3779b9 >> 26];
  }

  /// Returns the pair's entry, or null.
  Volume* add(const Transfer& transfer) {
    sizes[std::bit_width(transfer.bytes)].add(transfer.bytes);
    if (transfer.peer == Members::kUnknown) unattributed_bytes += transfer.bytes;
    if (transfer.peer < 0) return nullptr;
    Volume& pair = entry(pairs, std::uint64_t{static_cast<unsigned>(transfer.peer)} << 8 |
                                    static_cast<unsigned>(transfer.kind) << 1 |
                                    (transfer.is_fetched ? 1U : 0U));
    pair.add(transfer.bytes);
    return &pair;
  }

  void add(const CollectiveCall& call);
};

enum class Mode { kOff, kPaused, kCounting };
inline std::atomic<Mode> mode{Mode::kOff};
inline bool notes_call_sites = false;

/// All that a wrapper needs of its thread.
struct ThreadState {
  static constexpr int kNoFunction = -1;
  static constexpr int kSeenInC = -2;

  Ledger* ledger = nullptr;
  /// The function whose Fortran wrapper this thread is in, or one of the above.
  int fortran_function = kNoFunction;
  /// The epoch that began when one of the program's error handlers last ran in this thread.
  std::uint64_t error_epoch = 0;
};
inline constinit thread_local ThreadState local_state;

/// In a library that is loaded late, each use of a thread's own variable costs a call. So the
/// thread that started MPI, which in most programs makes every call, has its state in a plain
/// variable.
inline ThreadState first_thread_state;
inline std::atomic<void*> first_thread{nullptr};

inline ThreadState& thread_state() {
  if (__builtin_thread_pointer() == first_thread.load(std::memory_order_relaxed)) [[likely]] {
    return first_thread_state;
  }
  return local_state;
}

inline bool is_enabled() { return mode.load(std::memory_order_relaxed) != Mode::kOff; }

/// `is_root` is for the one warning if call sites cannot be had.
void enable(bool traffic_is_logged, bool call_sites, bool is_root);
void disable();
/// Without logs there is nothing to pause, and a profile is learned from all of the traffic.
void set_paused(bool is_paused);

/// The calling thread's ledger for this mode, or null if there is no memory for one.
Ledger* open_ledger(Mode now) noexcept;

/// Visits the ledger of every thread, present and past, while its tables and those of its
/// `while_paused` cannot grow.
void for_each_ledger(const std::function<void(const Ledger&)>& visit);

}  // namespace georank::shim::traffic
