// The defaults of Open MPI: coll/tuned for blocking calls and coll/libnbc for the others, which are
// the same in 4.1 and 5.0, and from 5.0 on coll/han. Narrow bands of size are left out.

#include "core/collectives/choice.hpp"

namespace georank {
namespace {

using namespace stages;
using enum Algorithm;

/// Open MPI's pairs first exchange halves, and the first of each pair goes on.
Stages with_halves_exchanged(Stages stages) {
  return seated(Seating::kPairsSwapped, std::move(stages) + reversed(rootless(kPairUp, 0.5)));
}

Stages tuned_barrier(int size) {
  if (size >= 4 && size < 8) return to_root(kStar) + from_root(kStar);
  if (size < 64) return seated(Seating::kPairsSwapped, recursive_doubling_sum());
  const bool is_tree = (size >= 256 && size < 512) || (size >= 1024 && size < 4096);
  return is_tree ? to_root(kBinomialHalving) + from_root(kBinomialHalving)
                 : rootless(kDissemination);
}

Stages tuned_bcast(int size, double bytes) {
  if (size < 4) return from_root(kStar);
  if (size < 8) {
    return from_root(bytes < 2 * kKiB   ? kBinaryTree
                     : bytes < 8 * kKiB ? kBinomialDoubling
                     : bytes < kMiB     ? kStar
                                        : kChain);
  }
  if (size < 16) {
    if (bytes >= 8 && bytes < 64) return from_root(kBinaryTree);
    return from_root(bytes < 4 * kKiB    ? kFourNomial
                     : bytes < 16 * kKiB ? kBinaryTree
                     : bytes < 32 * kKiB ? kBinomialDoubling
                                         : kStar);
  }
  const double long_bytes = size < 32 ? kMiB : size < 2048 ? 512 * kKiB : 256 * kKiB;
  if ((size < 32 || size >= 1024) && bytes >= long_bytes) {
    return scatter_then(kRecursiveDoublingAllgather, size);
  }
  if (size < 32) return from_root(bytes < 4 * kKiB ? kFourNomial : kBinomialDoubling);
  if (size < 64 && bytes < 2 * kKiB) return from_root(kBinomialDoubling);
  return from_root(size >= 128 && size < 256 && bytes < 64 * kKiB ? kBinaryTree : kFourNomial);
}

Stages tuned_reduce(int size, double bytes) {
  if (size < 4) return to_root(bytes < 256 * kKiB ? kStar : kChain);
  if (size < 8) {
    return to_root(bytes < 4 * kKiB    ? kBinaryTree
                   : bytes < 64 * kKiB ? kChain
                   : bytes < kMiB      ? kBinomialHalving
                                       : kStar);
  }
  return to_root(size < 32 && bytes < (size < 16 ? 8 : 4) * kKiB ? kBinaryTree : kBinomialHalving);
}

Stages tuned_allreduce(const CallShape& call) {
  const int size = call.size;
  const double bytes = call.bytes;
  if (size >= 128 && bytes < (size < 256 ? 128 : size < 512 ? 4 : 2) * kKiB) {
    return tuned_reduce(size, bytes) + tuned_bcast(size, bytes);
  }
  if (call.variant.is_noncommutative) return recursive_doubling_sum();
  if (size < 4 && bytes >= 16 * kKiB && bytes < 256 * kKiB) {
    return rootless(kRingReduceScatter) + rootless(kRingReduceScatter);
  }
  const double long_bytes = size < 16    ? 8 * kKiB
                            : size < 32  ? 4 * kKiB
                            : size < 64  ? 128
                            : size < 256 ? 256 * kKiB
                            : size < 512 ? 4 * kKiB
                                         : 16 * kKiB;
  return bytes >= long_bytes && call.can_be_split()
             ? with_halves_exchanged(rabenseifner_allreduce())
             : recursive_doubling_sum();
}

Stages tuned_gather(int size, double bytes) {
  return to_root(size < 8 && bytes >= kKiB ? kStar : kBinomialGather);
}

Stages tuned_scatter(int size, double bytes) {
  const double long_bytes = size < 4 ? 0 : size < 8 ? 8 * kKiB : size < 32 ? 16 * kKiB : 512;
  return from_root(bytes < long_bytes ? kBinomialGather : kStar);
}

Stages tuned_reduce_scatter(int size, double bytes) {
  if (size < 4 || (size < 64 && bytes >= (size < 32 ? 256 : 512) * kKiB))
    return rootless(kRingReduceScatter);
  return size < 32 || bytes < 2 * kKiB ? recursive_halving(size) : near_first_butterfly(size);
}

/// The choice goes by the part that each member gets.
Stages tuned_reduce_scatter_block(int size, double bytes) {
  const double part = bytes / size;
  const bool goes_through_first = size < 32 ? part >= 512 * kKiB || (size >= 16 && part < 32)
                                            : part < 16 || (part >= 64 * kKiB && part < 256 * kKiB);
  if (goes_through_first)
    return tuned_reduce(size, bytes) + scaled(1.0 / size, tuned_scatter(size, part));
  return size < 4 || size >= 32 || (size < 16 && part >= 32 && part < 128)
             ? near_first_butterfly(size)
             : recursive_halving(size);
}

Stages tuned_allgather(const CallShape& call) {
  const int size = call.size;
  // The choice goes by the send count, which programs set to 0 in place.
  const double bytes = call.variant.is_in_place ? 0 : call.bytes;
  const double long_bytes = size < 64     ? kKiB
                            : size < 256  ? 512
                            : size < 512  ? kKiB
                            : size < 1024 ? 2 * kKiB
                                          : 4 * kKiB;
  if (size < 32 || bytes < long_bytes) return rootless(kRecursiveDoublingAllgather);
  return rootless(size < 512 && bytes >= (size < 128 ? 64 : 128) * kKiB ? kRingAllgather
                                                                        : kNeighborAllgather);
}

Stages tuned_allgatherv(int size, double bytes) {
  const double short_bytes = size >= 8 && size < 16 ? 1024 : size >= 16 && size < 32 ? 128 : 256;
  if (size > 2 && size < 128 && bytes < short_bytes) {
    return to_root(kStar) + scaled(size, tuned_bcast(size, size * bytes));
  }
  if (size < 8 && bytes < 16 * kKiB) return rootless(kNeighborAllgather);
  const double long_bytes = (size < 32                   ? 256
                             : size < 64                 ? 8
                             : size < 128 || size >= 512 ? 4
                                                         : 1) *
                            kKiB;
  return rootless(bytes < long_bytes || (size >= 8 && size < 16) ? kBruckAllgather
                                                                 : kRingAllgather);
}

Stages tuned(const CallShape& call) {
  const int size = call.size;
  const double bytes = call.bytes;
  switch (call.form.operation) {
    case Operation::kBarrier:
      return tuned_barrier(size);
    case Operation::kBcast:
      return tuned_bcast(size, bytes);
    case Operation::kReduce:
      return tuned_reduce(size, bytes);
    case Operation::kAllreduce:
      return tuned_allreduce(call);
    case Operation::kReduceScatter:
      return tuned_reduce_scatter(size, bytes);
    case Operation::kReduceScatterBlock:
      return tuned_reduce_scatter_block(size, bytes);
    case Operation::kGather:
      return tuned_gather(size, bytes);
    case Operation::kGatherv:
      return to_root(kStar);
    case Operation::kScatter:
      return tuned_scatter(size, bytes);
    case Operation::kScatterv:
      return from_root(kStar);
    case Operation::kAllgather:
      return tuned_allgather(call);
    case Operation::kAllgatherv:
      return tuned_allgatherv(size, bytes);
    case Operation::kAlltoall: {
      const bool is_short = size >= 16 && bytes / size < (size < 64 ? 512 : 1024);
      return rootless(is_short && !call.variant.is_in_place ? kBruckAlltoall : kPairwiseAlltoall);
    }
    default:
      return rootless(kChain);
  }
}

Stages libnbc_bcast(int size) {
  return seated(Seating::kRootSwapped, rootless(size <= 4 ? kStar : kBinomialDoubling));
}

Stages libnbc_binomial_reduce() { return seated(Seating::kRootSwapped, to_root(kBinomialHalving)); }

Stages libnbc_reduce(const CallShape& call) {
  return call.size > 2 && call.can_be_split() ? with_halves_exchanged(rabenseifner_reduce())
                                              : libnbc_binomial_reduce();
}

Stages libnbc(const CallShape& call) {
  switch (call.form.operation) {
    case Operation::kBarrier:
      return rootless(kDissemination);
    case Operation::kBcast:
      return libnbc_bcast(call.size);
    case Operation::kReduce:
      return libnbc_reduce(call);
    case Operation::kAllreduce:
      if (call.size < 4 || call.bytes < 64 * kKiB || call.variant.is_in_place ||
          call.variant.is_noncommutative) {
        return libnbc_binomial_reduce() + rootless(kBinomialDoubling);
      }
      return with_halves_exchanged(rabenseifner_allreduce());
    case Operation::kReduceScatter:
    case Operation::kReduceScatterBlock:
      return libnbc_binomial_reduce() + rootless(kStar, 1.0 / call.size);
    case Operation::kGather:
    case Operation::kGatherv:
      return to_root(kStar);
    case Operation::kScatter:
    case Operation::kScatterv:
      return from_root(kStar);
    case Operation::kAllgather:
    case Operation::kAllgatherv:
      return rootless(kPairwiseAlltoall, call.size);
    case Operation::kAlltoall:
      return rootless(kPairwiseAlltoall);
    default:
      return rootless(kChain);
  }
}

/// What han's leaders run, or nothing where it leaves the call to tuned.
Stages han_between_nodes(const CallShape& call) {
  const Operation operation = call.form.operation;
  const bool needs_even_nodes =
      operation != Operation::kBarrier && operation != Operation::kAllreduce;
  if (call.variant.is_noncommutative || (needs_even_nodes && !call.spread.is_even)) return {};
  const CallShape leaders = call.among_leaders();
  switch (operation) {
    case Operation::kBarrier:
      return tuned(leaders);
    case Operation::kBcast:
      return libnbc_bcast(leaders.size);
    case Operation::kReduce:
      return libnbc_reduce(leaders);
    case Operation::kAllreduce:
      return libnbc_reduce(leaders) + libnbc_bcast(leaders.size);
    case Operation::kGather:
    case Operation::kScatter:
    case Operation::kAllgather:
      return scaled(call.members_of_node(), tuned(call.among_leaders(call.members_of_node())));
    default:
      return {};
  }
}

}  // namespace

Stages open_mpi_4_choice(const CallShape& call) {
  return call.form.is_blocking ? tuned(call) : libnbc(call);
}

Stages open_mpi_5_choice(const CallShape& call) {
  Stages between =
      call.form.is_blocking && call.has_two_levels() ? han_between_nodes(call) : Stages{};
  return between.empty() ? open_mpi_4_choice(call) : by_node(call, std::move(between));
}

}  // namespace georank
