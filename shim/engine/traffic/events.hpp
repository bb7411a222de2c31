#pragma once

#include <mpi.h>

#include "shim/engine/traffic/call.hpp"
#include "shim/engine/world/world.hpp"

namespace georank::shim::traffic {

/// One value in the place of an array of them.
template <class Value>
struct Same {
  Value value;
  Value operator[](int /*index*/) const { return value; }
};
template <class Value>
Same(Value) -> Same<Value>;

inline Variant variant_of(bool is_in_place, MPI_Op operation) {
  for (MPI_Op own : {MPI_SUM, MPI_MAX, MPI_MIN, MPI_PROD, MPI_LAND, MPI_LOR, MPI_LXOR, MPI_BAND,
                     MPI_BOR, MPI_BXOR, MPI_MAXLOC, MPI_MINLOC}) {
    if (operation == own) return {is_in_place};
  }
  int commutes = 1;
  PMPI_Op_commutative(operation, &commutes);
  return {is_in_place, true, commutes == 0};
}

/// What each kind of call sends, told to a sink. Arguments that MPI ignores may hold junk, so each
/// is read only where it counts: no type of a zero count, no send side with MPI_IN_PLACE.
///
/// A collective's bytes are this rank's own block of data. The root, or else the first member, also
/// counts the call for its set of ranks, on behalf of all members.
template <class Sink>
class Events {
 public:
  explicit Events(Sink& sink) : sink_(sink) {}

  void nothing() {}

  /// Goes before the event of a reduction, whose algorithm may depend on these arguments.
  Events& reducing(const void* send_buffer, MPI_Op operation) {
    is_in_place_ = send_buffer == MPI_IN_PLACE;
    operation_ = operation;
    return *this;
  }

  void send(MPI_Count count, MPI_Datatype type, int destination, MPI_Comm comm) {
    if (destination == MPI_PROC_NULL) return;
    const int peer = comm == MPI_COMM_WORLD ? destination : members(comm).world_rank(destination);
    const Transfer message{peer, TrafficKind::kPointToPoint, bytes_of(count, type)};
    sink_.add(message, {count, destination, type, comm});
    sink_.bytes += message.bytes;
  }

  void start() {
    for (const auto& [request, plan] : sink_.ledger.starting) {
      if (plan == nullptr) continue;
      for (const Transfer& planned : plan->sending.transfers) sink_.add(planned);
      if (plan->sending.collective) sink_.add(*plan->sending.collective);
      sink_.bytes += plan->sending.bytes;
    }
  }

  void file_access(MPI_Count count, MPI_Datatype type) { sink_.bytes += bytes_of(count, type); }

  /// A collective without a root, to which every member passes as many bytes.
  void contribute(MPI_Count count, MPI_Datatype type, MPI_Comm comm) {
    const Members& group = members(comm);
    sink_.bytes += bytes_of(count, type);
    if (group.own_rank == 0) count_for(group.local_size, sink_.bytes * group.local_size, group, -1);
  }

  void rooted(MPI_Count count, MPI_Datatype type, int root, MPI_Comm comm) {
    const Members& group = members(comm);
    if (root == MPI_PROC_NULL) return;
    sink_.bytes += bytes_of(count, type);
    if (is_root(group, root)) {
      count_for(group.size, sink_.bytes * group.size, group, group.own_rank);
    }
  }

  /// Gathers, and scatters with their two sides exchanged. `all_counts` is the root's side.
  template <class Counts>
  void gather(const void* buffer, MPI_Count count, MPI_Datatype type, const Counts& all_counts,
              MPI_Datatype all_type, int root, MPI_Comm comm) {
    const Members& group = members(comm);
    if (root == MPI_PROC_NULL) return;
    if (root != MPI_ROOT) add_own_block(buffer, count, type, all_counts, all_type, group);
    if (is_root(group, root)) {
      count_for(group.size, bytes_of(sum(all_counts, group.size), all_type), group, group.own_rank);
    }
  }

  template <class Counts>
  void allgather(const void* buffer, MPI_Count count, MPI_Datatype type, const Counts& all_counts,
                 MPI_Datatype all_type, MPI_Comm comm) {
    const Members& group = members(comm);
    is_in_place_ = buffer == MPI_IN_PLACE;
    add_own_block(buffer, count, type, all_counts, all_type, group);
    if (group.own_rank != 0) return;
    // On an intercommunicator the counts are the other group's, so this block stands for the rest.
    count_for(group.local_size,
              group.is_inter ? sink_.bytes * group.local_size
                             : bytes_of(sum(all_counts, group.size), all_type),
              group, -1);
  }

  template <class Counts>
  void reduce_scatter(const Counts& counts, MPI_Datatype type, MPI_Comm comm) {
    contribute(sum(counts, members(comm).local_size), type, comm);
  }

  void alltoall(const void* buffer, MPI_Count count, MPI_Datatype type, MPI_Count receive_count,
                MPI_Datatype receive_type, MPI_Comm comm) {
    is_in_place_ = buffer == MPI_IN_PLACE;
    contribute((is_in_place_ ? receive_count : count) * members(comm).size,
               is_in_place_ ? receive_type : type, comm);
  }

  template <class Counts, class Types>
  void alltoallv(const void* buffer, const Counts& send_counts, const Types& send_types,
                 const Counts& receive_counts, const Types& receive_types, MPI_Comm comm) {
    const Counts& counts = buffer == MPI_IN_PLACE ? receive_counts : send_counts;
    const Types& types = buffer == MPI_IN_PLACE ? receive_types : send_types;
    const Members& group = members(comm);
    for (int rank = 0; rank < group.size; ++rank) {
      if (counts[rank] > 0) {
        transfer(
            {group.world_rank(rank), TrafficKind::kAlltoallv, bytes_of(counts[rank], types[rank])});
      }
    }
    count_own_part(group);
  }

  template <class Counts, class Types>
  void neighbors(const Counts& counts, const Types& types, MPI_Comm comm) {
    const Members& group = members(comm);
    int index = 0;
    for (const int rank : sink_.ledger.handles.neighbors(world::actual(comm), sink_.epoch)) {
      if (rank != MPI_PROC_NULL && counts[index] > 0) {
        transfer({group.world_rank(rank), TrafficKind::kNeighbor,
                  bytes_of(counts[index], types[index])});
      }
      ++index;
    }
    count_own_part(group);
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
  template <class Counts>
  static MPI_Count sum(const Counts& counts, int size) {
    MPI_Count total = 0;
    for (int rank = 0; rank < size; ++rank) total += counts[rank];
    return total;
  }
  template <class Count>
  static MPI_Count sum(const Same<Count>& counts, int size) {
    return MPI_Count{counts.value} * size;
  }

  static bool is_root(const Members& group, int root) {
    return group.is_inter ? root == MPI_ROOT : root == group.own_rank;
  }

  std::uint64_t bytes_of(MPI_Count count, MPI_Datatype type) {
    return count > 0 ? count * sink_.ledger.handles.type_size(type, sink_.epoch) : 0;
  }

  const Members& members(MPI_Comm comm) { return sink_.ledger.handles.of_comm(comm, sink_.epoch); }

  template <class Counts>
  void add_own_block(const void* buffer, MPI_Count count, MPI_Datatype type,
                     const Counts& all_counts, MPI_Datatype all_type, const Members& group) {
    sink_.bytes += buffer == MPI_IN_PLACE ? bytes_of(all_counts[group.own_rank], all_type)
                                          : bytes_of(count, type);
  }

  void count_for(std::uint64_t ranks, std::uint64_t bytes, const Members& group, int root) {
    const auto size_class = static_cast<int>(std::bit_width(bytes / ranks));
    sink_.add(CollectiveCall{group.is_kept && group.is_known ? &group : nullptr,
                             sink_.function,
                             root,
                             size_class,
                             {ranks, bytes},
                             variant_of(is_in_place_, operation_)});
  }

  /// For a collective whose pairs have been counted, and whose bytes no one member knows.
  void count_own_part(const Members& group) {
    if (group.is_known && group.is_kept)
      sink_.add(CollectiveCall{&group, sink_.function, -1, 0, {1, sink_.bytes}, {}, true});
  }

  void transfer(const Transfer& message) {
    sink_.add(message);
    sink_.bytes += message.bytes;
  }

  void access(MPI_Count count, MPI_Datatype type, int target, MPI_Win window, bool is_fetched) {
    if (target == MPI_PROC_NULL) return;
    const int peer = sink_.ledger.handles.of_window(window, sink_.epoch).world_rank(target);
    transfer({peer, TrafficKind::kOneSided, bytes_of(count, type), is_fetched});
  }

  Sink& sink_;
  bool is_in_place_ = false;
  MPI_Op operation_ = MPI_SUM;
};

}  // namespace georank::shim::traffic
