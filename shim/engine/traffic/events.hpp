#pragma once

#include <mpi.h>

#include "shim/engine/traffic/ledger.hpp"

namespace georank::shim::traffic {

/// One value in the place of an array of them.
template <class Value>
struct Same {
  Value value;
  Value operator[](int /*index*/) const { return value; }
};
template <class Value>
Same(Value) -> Same<Value>;

/// What each kind of call sends, told to a sink. Arguments that MPI ignores may hold junk, so each
/// is read only where it counts: no type of a zero count, no send side with MPI_IN_PLACE.
template <class Sink>
class Events {
 public:
  explicit Events(Sink& sink) : sink_(sink) {}

  void nothing() {}

  void send(MPI_Count count, MPI_Datatype type, int destination, MPI_Comm comm) {
    if (destination == MPI_PROC_NULL) return;
    const int peer = comm == MPI_COMM_WORLD ? destination : peers_of(comm).world_rank(destination);
    transfer({peer, TrafficKind::kPointToPoint, bytes_of(count, type)});
  }

  template <class Requests>
  void start(int count, const Requests& requests) {
    for (int i = 0; i < count; ++i) {
      auto& plan = sink_.ledger.plans[key_of(requests[i])];
      if (plan == nullptr || plan->is_stale.load(std::memory_order_relaxed)) {
        plan = find_plan(requests[i]);
      }
      if (plan == nullptr) continue;
      for (const Transfer& planned : plan->transfers) sink_.add(planned);
      sink_.bytes += plan->bytes;
    }
  }

  /// A collective's bytes are this rank's own block of data.
  void contribute(MPI_Count count, MPI_Datatype type, MPI_Comm comm) {
    const std::uint64_t bytes = bytes_of(count, type);
    sink_.bytes += bytes;
    if (comm == MPI_COMM_WORLD || bytes == 0) return;
    const auto& partners = peers_of(comm).partners();
    for (const int peer : partners) {
      sink_.add({peer, TrafficKind::kCollective, (bytes - 1) / partners.size() + 1});
    }
  }

  void rooted(MPI_Count count, MPI_Datatype type, int root, MPI_Comm comm) {
    if (root != MPI_PROC_NULL) contribute(count, type, comm);
  }

  /// Gathers, and scatters with their two sides exchanged.
  template <class Counts>
  void gather(const void* buffer, MPI_Count count, MPI_Datatype type, const Counts& all_counts,
              MPI_Datatype all_type, int root, MPI_Comm comm) {
    if (root == MPI_PROC_NULL || root == MPI_ROOT) return;
    if (buffer == MPI_IN_PLACE) {
      contribute(all_counts[peers_of(comm).own_rank()], all_type, comm);
    } else {
      contribute(count, type, comm);
    }
  }

  template <class Counts>
  void reduce_scatter(const Counts& counts, MPI_Datatype type, MPI_Comm comm) {
    MPI_Count total = 0;
    for (int rank = peers_of(comm).local_size() - 1; rank >= 0; --rank) total += counts[rank];
    contribute(total, type, comm);
  }

  void alltoall(MPI_Count receive_count, MPI_Datatype receive_type, const void* buffer,
                MPI_Count count, MPI_Datatype type, MPI_Comm comm) {
    const bool is_in_place = buffer == MPI_IN_PLACE;
    contribute((is_in_place ? receive_count : count) * peers_of(comm).size(),
               is_in_place ? receive_type : type, comm);
  }

  template <class Counts, class Types>
  void alltoallv(const void* buffer, const Counts& send_counts, const Types& send_types,
                 const Counts& receive_counts, const Types& receive_types, MPI_Comm comm) {
    const Counts& counts = buffer == MPI_IN_PLACE ? receive_counts : send_counts;
    const Types& types = buffer == MPI_IN_PLACE ? receive_types : send_types;
    Peers& peers = peers_of(comm);
    for (int rank = 0; rank < peers.size(); ++rank) {
      if (counts[rank] > 0) {
        transfer(
            {peers.world_rank(rank), TrafficKind::kAlltoallv, bytes_of(counts[rank], types[rank])});
      }
    }
  }

  template <class Counts, class Types>
  void neighbors(const Counts& counts, const Types& types, MPI_Comm comm) {
    Peers& peers = peers_of(comm);
    int index = 0;
    for (const int rank : peers.neighbors()) {
      if (rank != MPI_PROC_NULL && counts[index] > 0) {
        transfer({peers.world_rank(rank), TrafficKind::kNeighbor,
                  bytes_of(counts[index], types[index])});
      }
      ++index;
    }
  }

  void put(MPI_Count count, MPI_Datatype type, int target, MPI_Win window) {
    access(count, type, target, window, false);
  }
  void get(MPI_Count count, MPI_Datatype type, int target, MPI_Win window) {
    access(count, type, target, window, true);
  }

  void fetch(MPI_Count count, MPI_Datatype type, MPI_Count result_count, MPI_Datatype result_type,
             int target, MPI_Op operation, MPI_Win window) {
    if (operation != MPI_NO_OP) put(count, type, target, window);
    get(result_count, result_type, target, window);
  }

 private:
  static std::uint64_t bytes_of(MPI_Count count, MPI_Datatype type) {
    if (count <= 0) return 0;
    MPI_Count size = 0;
    PMPI_Type_size_x(type, &size);
    return count * size;
  }

  Peers& peers_of(MPI_Comm comm) { return sink_.ledger.directory.of_comm(comm); }

  void transfer(const Transfer& message) {
    sink_.add(message);
    sink_.bytes += message.bytes;
  }

  void access(MPI_Count count, MPI_Datatype type, int target, MPI_Win window, bool is_fetched) {
    if (target == MPI_PROC_NULL) return;
    const int peer = sink_.ledger.directory.of_window(window).world_rank(target);
    transfer({peer, TrafficKind::kOneSided, bytes_of(count, type), is_fetched});
  }

  Sink& sink_;
};

}  // namespace georank::shim::traffic
