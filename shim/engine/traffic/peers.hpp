#pragma once

#include <mpi.h>

#include <atomic>
#include <memory>
#include <optional>
#include <vector>

#include "shim/engine/traffic/flat_map.hpp"

namespace georank::shim::traffic {

/// What one thread knows of the processes of one communicator or window. It learns only of those
/// that it talks to. World ranks are the program's, and negative for a process of another job.
class Peers {
 public:
  explicit Peers(MPI_Comm comm);
  explicit Peers(MPI_Win window, std::nullptr_t /*tag*/) : window_(window) {}

  int world_rank(int rank) {
    std::optional<int>& known = world_ranks_[rank];
    if (!known) known = translate(rank);
    return *known;
  }

  [[nodiscard]] int own_rank() const { return own_rank_; }
  [[nodiscard]] int local_size() const { return local_size_; }
  /// Of the group that ranks refer to: the remote one of an intercommunicator.
  [[nodiscard]] int size() const { return size_; }

  /// The ranks to which a neighbourhood collective sends, in order.
  const std::vector<int>& neighbors();

  /// On a grid that is a part of the world, such as a row from MPI_Cart_sub, the world ranks of a
  /// few members who stand for all in learning. Else none.
  const std::vector<int>& partners();

 private:
  [[nodiscard]] int translate(int rank) const;

  MPI_Comm comm_ = MPI_COMM_NULL;
  MPI_Win window_ = MPI_WIN_NULL;
  int is_inter_ = 0;
  int own_rank_ = 0;
  int local_size_ = 0;
  int size_ = 0;
  FlatMap<std::optional<int>> world_ranks_;
  std::optional<std::vector<int>> neighbors_;
  std::optional<std::vector<int>> partners_;
};

/// Counts the frees of communicators and windows, after which MPI may use their handles again.
inline std::atomic<std::uint64_t> handle_epoch{0};

/// Called before a free, for the threads that will get the handle next, and after it, for whatever
/// the callbacks did meanwhile.
inline void forget_handles() { handle_epoch.fetch_add(1, std::memory_order_relaxed); }

/// One thread's Peers, by handle.
class Directory {
 public:
  Peers& of_comm(MPI_Comm comm) { return find(comms_, key_of(comm), comm); }
  Peers& of_window(MPI_Win window) { return find(windows_, key_of(window), window, nullptr); }

 private:
  using Table = FlatMap<std::unique_ptr<Peers>>;

  template <class... Arguments>
  Peers& find(Table& table, std::uint64_t key, Arguments... arguments) {
    if (epoch_ != handle_epoch.load(std::memory_order_relaxed)) start_over();
    auto& peers = table[key];
    if (peers == nullptr) peers = std::make_unique<Peers>(arguments...);
    return *peers;
  }

  void start_over();

  std::uint64_t epoch_ = 0;
  Table comms_;
  Table windows_;
};

}  // namespace georank::shim::traffic
