// The defaults of MPICH 4.0 to 5.0. The ch4 device decides which calls work node by node, and one
// table of algorithms then serves both the leaders and the other calls.

#include "core/collectives/choice.hpp"

namespace georank {
namespace {

using namespace stages;
using enum Algorithm;

constexpr double kShortBcast = 12 * kKiB;
constexpr double kLongBytes = 512 * kKiB;

Stages bcast_by_rank(const CallShape& call) {
  if (call.size < 8 || call.bytes <= kShortBcast) return from_root(kBinomialHalving);
  const bool doubles = call.is_power_of_two() && call.bytes <= kLongBytes;
  return scatter_then(doubles ? kRecursiveDoublingAllgather : kRingAllgather, call.size);
}

Stages by_rank(const CallShape& call) {
  const auto splits_vector = [&](double short_bytes) {
    return call.bytes > short_bytes && !call.variant.has_user_op && call.can_be_split();
  };
  switch (call.form.operation) {
    case Operation::kBarrier:
      return rootless(kDissemination);
    case Operation::kBcast:
      return bcast_by_rank(call);
    case Operation::kReduce:
      return splits_vector(2 * kKiB) ? rabenseifner_reduce() : to_root(kBinomialHalving);
    case Operation::kAllreduce:
      return splits_vector(call.form.is_blocking ? 8 : 2 * kKiB) ? rabenseifner_allreduce()
                                                                 : recursive_doubling_sum();
    case Operation::kReduceScatterBlock:
      // MPICH takes every nonblocking call to be short.
      if (!call.form.is_blocking) return recursive_halving(call.size);
      [[fallthrough]];
    case Operation::kReduceScatter:
      return call.bytes < kLongBytes ? recursive_halving(call.size) : rootless(kPairwiseAlltoall);
    case Operation::kGather:
      return to_root(kBinomialGather);
    case Operation::kGatherv:
      return to_root(kStar);
    case Operation::kScatter:
      return from_root(kBinomialGather);
    case Operation::kScatterv:
      return from_root(kStar);
    case Operation::kAllgather:
    case Operation::kAllgatherv: {
      const bool is_short =
          call.bytes * call.size < (call.is_power_of_two() ? kLongBytes : 80 * kKiB);
      return rootless(is_short ? kRecursiveDoublingAllgather : kRingAllgather);
    }
    case Operation::kAlltoall: {
      const bool is_short =
          call.size > 8 && call.bytes / call.size <= (call.form.is_blocking ? 256 : 2 * kKiB);
      return rootless(is_short && !call.variant.is_in_place ? kBruckAlltoall : kPairwiseAlltoall);
    }
    default:
      return rootless(kRecursiveDoublingScan);
  }
}

bool works_by_node(const CallShape& call) {
  if (!call.has_two_levels()) return false;
  switch (call.form.operation) {
    case Operation::kBarrier:
      return call.form.is_blocking;
    case Operation::kBcast:
      return !call.form.is_blocking || call.size < 8 ||
             call.bytes < (call.is_power_of_two() ? kLongBytes : kShortBcast);
    case Operation::kReduce:
      return !call.variant.is_noncommutative;
    case Operation::kAllreduce:
      return call.form.is_blocking && !call.variant.is_noncommutative;
    case Operation::kScan:
      return call.spread.is_consecutive;
    default:
      return false;
  }
}

}  // namespace

Stages mpich_choice(const CallShape& call) {
  if (!works_by_node(call)) return by_rank(call);
  const Operation operation = call.form.operation;
  const Stages between = by_rank(call.among_leaders());
  // Each leader passes the sum so far on to the next.
  if (operation == Operation::kScan) return by_node(call, between + rootless(kChain));
  if (operation != Operation::kReduce || !call.form.is_blocking || call.bytes <= 2 * kKiB) {
    return by_node(call, between);
  }
  // A long sum ends at the first member, which sends it to the root.
  return by_node(call, between) +
         seated(Seating::kRootAndFirst, reversed(rootless(kFirstToSecond)));
}

}  // namespace georank
