#pragma once

#include <mpi.h>

#include <array>
#include <atomic>
#include <cstdint>
#include <vector>

#include "shim/engine/traffic/flat_map.hpp"
#include "shim/engine/traffic/members.hpp"

/// What counting needs to know of handles. A call is counted after it returns, by which time
/// another thread may have freed its datatype or communicator. So each free first leaves a note of
/// what the handle meant, and a call that began before the free reads the note in place of the
/// handle.
namespace georank::shim::traffic {

/// Counts the frees, and the errors that the program has handled. What a thread has cached of a
/// handle holds for one epoch.
inline std::atomic<std::uint64_t> handle_epoch{1};

/// Called once, before any of the below.
void start_tracking_handles();

/// Called before a handle is freed, with its address, which may be null.
void retire_type(const MPI_Datatype* type);
void retire_comm(const MPI_Comm* comm);
void retire_window(const MPI_Win* window);
/// Called after the free, since its callbacks may have used the handle again.
inline void forget_handles() { handle_epoch.fetch_add(1, std::memory_order_relaxed); }

/// One thread's cache. `epoch` is the one in which the call that is being counted began.
class HandleCache {
 public:
  std::uint64_t type_size(MPI_Datatype type, std::uint64_t epoch) {
    return cached(types_, type, epoch, look_up_type);
  }
  const Members& of_comm(MPI_Comm comm, std::uint64_t epoch) {
    return *cached(comms_, comm, epoch, look_up_comm);
  }
  const Members& of_window(MPI_Win window, std::uint64_t epoch) {
    return *cached(windows_, window, epoch, look_up_window);
  }
  /// The ranks to which a neighbourhood collective sends, in order.
  const std::vector<int>& neighbors(MPI_Comm comm, std::uint64_t epoch) {
    return cached(neighbors_, comm, epoch, look_up_neighbors);
  }

 private:
  static constexpr int kPlaceBits = 6;

  template <class Value>
  struct Entry {
    std::uint64_t key = 0;
    std::uint64_t epoch = 0;
    Value value{};
  };
  template <class Value>
  using Table = std::array<Entry<Value>, 1 << kPlaceBits>;

  template <class Value, class Handle>
  static const Value& cached(Table<Value>& table, Handle handle, std::uint64_t epoch,
                             Value (&look_up)(Handle, std::uint64_t)) {
    const std::uint64_t key = key_of(handle);
    Entry<Value>& entry = table[scattered(key) >> (64 - kPlaceBits)];
    if (entry.key != key || entry.epoch != epoch) [[unlikely]] {
      entry = {key, epoch, look_up(handle, epoch)};
    }
    return entry.value;
  }

  static std::uint64_t look_up_type(MPI_Datatype type, std::uint64_t epoch);
  static SharedMembers look_up_comm(MPI_Comm comm, std::uint64_t epoch);
  static SharedMembers look_up_window(MPI_Win window, std::uint64_t epoch);
  static std::vector<int> look_up_neighbors(MPI_Comm comm, std::uint64_t epoch);

  Table<std::uint64_t> types_;
  Table<SharedMembers> comms_;
  Table<SharedMembers> windows_;
  Table<std::vector<int>> neighbors_;
};

/// Thrown where a handle may be gone and has left no note. The call then goes uncounted.
struct HandleIsGone : std::exception {};

}  // namespace georank::shim::traffic
