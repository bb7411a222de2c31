#pragma once

#include <mpi.h>

#include <cstdint>
#include <memory>
#include <vector>

#include "core/collectives/rank_set.hpp"

namespace georank::shim::traffic {

/// The processes of a communicator or window, as ranks in the program's world. All with the same
/// members in the same order share one of these, if it is kept.
struct Members {
  /// In place of the world rank of a process of another job, and of one that could not be told.
  static constexpr int kForeign = -1;
  static constexpr int kUnknown = -2;

  /// The same number on every member.
  std::uint64_t id = 0;
  int own_rank = 0;
  int local_size = 0;
  /// Of the group that ranks in calls refer to, which for an intercommunicator is the remote one.
  int size = 0;
  bool is_inter = false;
  bool is_known = true;
  bool has_foreigners = false;
  /// It lasts as long as the process, so collectives can be logged with it. Only the first few
  /// hundred sets do.
  bool is_kept = true;
  /// The local group and then any remote one. If they are evenly spaced, the list is empty and
  /// `line` tells them.
  std::vector<int> list;
  Progression line;

  [[nodiscard]] int world_rank(int rank) const {
    const int place = is_inter ? local_size + rank : rank;
    return list.empty() ? line.first + place * line.step : list[place];
  }

  /// The world ranks of the local group and then of any remote one.
  [[nodiscard]] std::vector<int> all() const;
};

/// Called once MPI has started and the world has its final order.
void start_tracking_members();

/// The first call for a communicator takes time in proportion to its size, unless it has inherited
/// its members. Later calls read an attribute. The handle must be valid throughout.
using SharedMembers = std::shared_ptr<const Members>;
const SharedMembers& shared_members_of(MPI_Comm comm);
const SharedMembers& shared_members_of_window(MPI_Win window);
inline const Members& members_of(MPI_Comm comm) { return *shared_members_of(comm); }

/// The kept sets in which this process is the first, and all are known and of this job.
std::vector<const Members*> sets_led_by_this_rank();

/// Spares a new communicator its translation, if it is as large as its parent and the parent's
/// members are known. Only for constructors that keep the parent's order.
void inherit_members(MPI_Comm parent, MPI_Comm made) noexcept;

}  // namespace georank::shim::traffic
