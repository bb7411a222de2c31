#include "shim/engine/traffic/handles.hpp"

#include <chrono>
#include <mutex>
#include <unordered_map>

#include "shim/engine/traffic/neighborhood.hpp"

namespace georank::shim::traffic {
namespace {

/// Only under MPI_THREAD_MULTIPLE can a free overlap a call.
bool calls_overlap = false;

/// The notes that freed handles of one type have left.
template <class Handle, class Value>
class Notes {
 public:
  Notes(Handle null, Value (*ask)(Handle)) : null_(null), ask_(ask) {}

  void retire(const Handle* handle) noexcept {
    if (!calls_overlap || handle == nullptr || !is_handle(*handle)) return forget_handles();
    const auto lock = try_lock();
    const std::uint64_t epoch = handle_epoch.fetch_add(1, std::memory_order_relaxed);
    if (!lock) return;
    if (notes_.size() >= kMostNotes) forget_before(epoch);
    try {
      notes_[*handle] = {epoch, ask_(*handle)};
    } catch (const std::bad_alloc&) {
      forget_before(epoch + 1);
    }
  }

  /// While the lock is held no free can begin, so a handle without a later note is still valid.
  Value look_up(Handle handle, std::uint64_t epoch) {
    if (!is_handle(handle)) throw HandleIsGone();
    if (!calls_overlap) return ask_(handle);
    const auto lock = try_lock();
    if (!lock) throw HandleIsGone();
    const auto note = notes_.find(handle);
    if (note != notes_.end() && note->second.epoch >= epoch) return note->second.value;
    if (epoch < oldest_epoch_) throw HandleIsGone();
    return ask_(handle);
  }

 private:
  static constexpr std::size_t kMostNotes = 1 << 16;

  struct Note {
    /// The one that the free ended.
    std::uint64_t epoch;
    Value value;
  };

  [[nodiscard]] bool is_handle(Handle handle) const {
    return handle != null_ && handle != Handle{};
  }

  /// MPI is called under this lock, and MPI may call the program back under a lock of its own. A
  /// limit on the wait turns that deadlock into one lost count.
  std::unique_lock<std::timed_mutex> try_lock() {
    if (mutex_.try_lock()) return {mutex_, std::adopt_lock};
    return {mutex_, std::chrono::seconds(5)};
  }

  void forget_before(std::uint64_t epoch) {
    notes_.clear();
    oldest_epoch_ = epoch;
  }

  Handle null_;
  Value (*ask_)(Handle);
  std::timed_mutex mutex_;
  std::unordered_map<Handle, Note> notes_;
  std::uint64_t oldest_epoch_ = 0;
};

struct AllNotes {
  Notes<MPI_Datatype, std::uint64_t> types{MPI_DATATYPE_NULL, [](MPI_Datatype type) {
                                             MPI_Count size = 0;
                                             PMPI_Type_size_x(type, &size);
                                             return static_cast<std::uint64_t>(size);
                                           }};
  Notes<MPI_Comm, SharedMembers> comms{MPI_COMM_NULL,
                                       [](MPI_Comm comm) { return shared_members_of(comm); }};
  Notes<MPI_Win, SharedMembers> windows{
      MPI_WIN_NULL, [](MPI_Win window) { return shared_members_of_window(window); }};
};

AllNotes* notes = nullptr;

}  // namespace

void start_tracking_handles() {
  int level = MPI_THREAD_SINGLE;
  PMPI_Query_thread(&level);
  calls_overlap = level == MPI_THREAD_MULTIPLE;
  notes = new AllNotes;
}

void retire_type(const MPI_Datatype* type) { notes->types.retire(type); }
void retire_comm(const MPI_Comm* comm) { notes->comms.retire(comm); }
void retire_window(const MPI_Win* window) { notes->windows.retire(window); }

std::uint64_t HandleCache::look_up_type(MPI_Datatype type, std::uint64_t epoch) {
  return notes->types.look_up(type, epoch);
}

SharedMembers HandleCache::look_up_comm(MPI_Comm comm, std::uint64_t epoch) {
  return notes->comms.look_up(comm, epoch);
}

SharedMembers HandleCache::look_up_window(MPI_Win window, std::uint64_t epoch) {
  return notes->windows.look_up(window, epoch);
}

// A free is itself collective, so it cannot overlap a collective on the same communicator.
std::vector<int> HandleCache::look_up_neighbors(MPI_Comm comm, std::uint64_t /*epoch*/) {
  return Neighborhood::of(comm).destinations;
}

}  // namespace georank::shim::traffic
