// The thresholds follow the defaults of Open MPI 4.1 (coll/tuned and coll/libnbc) and of MPICH 4.0.
// Narrow bands of size in their tables are left out. Open MPI 5 can work node by node, but gives up
// part of that when ranks are not consecutive, so it is taken to behave as 4.1 does.

#include "core/collectives/algorithm_choice.hpp"

namespace georank {
namespace {

using enum Algorithm;
using Stages = std::vector<Stage>;

constexpr double kKiB = 1024;
constexpr double kMiB = 1024 * kKiB;

Stages plain(Algorithm algorithm, double scale = 1) { return {{algorithm, scale}}; }
Stages inward(Algorithm tree, double scale = 1) { return {{tree, scale, true}}; }

Stages operator+(Stages first, const Stages& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Rabenseifner's sum is a reduce-scatter, and then the same exchanges backwards.
Stages rabenseifner() { return plain(kNearFirstReduceScatter, 2); }

Stages scatter_then_allgather(int size) {
  return plain(kBinomialGather, 1.0 / size) + plain(kRecursiveDoublingAllgather, 1.0 / size);
}

Stages reduce_scatter_then_gather(int size) {
  return plain(kNearFirstReduceScatter) + inward(kBinomialGather, 1.0 / size);
}

Stages open_mpi_bcast(int size, double bytes) {
  if (size < 4) return plain(kStar);
  if (size < 8) {
    return plain(bytes < 2 * kKiB   ? kBinaryTree
                 : bytes < 8 * kKiB ? kBinomialDoubling
                 : bytes < kMiB     ? kStar
                                    : kChain);
  }
  if (size < 16) {
    return plain(bytes < 4 * kKiB    ? kFourNomial
                 : bytes < 16 * kKiB ? kBinaryTree
                 : bytes < 32 * kKiB ? kBinomialDoubling
                                     : kStar);
  }
  if (size < 32) {
    if (bytes >= kMiB) return scatter_then_allgather(size);
    return plain(bytes < 4 * kKiB ? kFourNomial : kBinomialDoubling);
  }
  if (size < 64 && bytes < 2 * kKiB) return plain(kBinomialDoubling);
  if (size >= 128 && size < 256 && bytes < 64 * kKiB) return plain(kBinaryTree);
  return size >= 1024 && bytes >= 256 * kKiB ? scatter_then_allgather(size) : plain(kFourNomial);
}

Stages open_mpi_reduce(int size, double bytes) {
  if (size < 4) return inward(bytes < 256 * kKiB ? kStar : kChain);
  if (size < 8) {
    return inward(bytes < 4 * kKiB    ? kBinaryTree
                  : bytes < 64 * kKiB ? kChain
                  : bytes < kMiB      ? kBinomialHalving
                                      : kStar);
  }
  return inward(size < 32 && bytes < (size < 16 ? 8 : 4) * kKiB ? kBinaryTree : kBinomialHalving);
}

Stages open_mpi_allreduce(int size, double bytes) {
  if (size < 4 && bytes >= 16 * kKiB && bytes < 256 * kKiB) return plain(kRingReduceScatter, 2);
  const double long_bytes = size < 16    ? 8 * kKiB
                            : size < 32  ? 4 * kKiB
                            : size < 64  ? 128
                            : size < 256 ? 256 * kKiB
                            : size < 512 ? 4 * kKiB
                                         : 16 * kKiB;
  if (bytes >= long_bytes) return rabenseifner();
  if (size >= 128 && bytes < (size < 256 ? 128 : size < 512 ? 4 : 2) * kKiB) {
    return open_mpi_reduce(size, bytes) + open_mpi_bcast(size, bytes);
  }
  return plain(kRecursiveDoublingSum);
}

Stages open_mpi_allgather(int size, double bytes) {
  if (size < 32 || bytes < (size < 512 ? 1 : 4) * kKiB) return plain(kRecursiveDoublingAllgather);
  return plain(size < 512 && bytes >= 64 * kKiB ? kRingAllgather : kNeighborAllgather);
}

Stages open_mpi_allgatherv(int size, double bytes) {
  if (size > 2 && size < 128 && bytes < (size >= 8 && size < 16 ? 1024 : 192)) {
    return inward(kStar) + (size < 8 ? plain(kBinaryTree, size) : plain(kFourNomial, size));
  }
  if (size < 8 && bytes < 16 * kKiB) return plain(kNeighborAllgather);
  const double long_bytes = (size < 32 ? 256 : size < 64 ? 8 : 4) * kKiB;
  return plain(bytes < long_bytes || (size >= 8 && size < 16) ? kBruckAllgather : kRingAllgather);
}

Stages open_mpi_blocking(Operation operation, int size, double bytes) {
  switch (operation) {
    case Operation::kBcast:
      return open_mpi_bcast(size, bytes);
    case Operation::kReduce:
      return open_mpi_reduce(size, bytes);
    case Operation::kAllreduce:
      return open_mpi_allreduce(size, bytes);
    case Operation::kReduceScatter:
      if (size < 64 && bytes >= (size < 32 ? 256 : 512) * kKiB) return plain(kRingReduceScatter);
      [[fallthrough]];
    case Operation::kReduceScatterBlock:
      return plain(size < 32 ? kFarFirstReduceScatter : kNearFirstReduceScatter);
    case Operation::kGather:
      return inward(size < 8 && bytes >= kKiB ? kStar : kBinomialGather);
    case Operation::kScatter:
      return plain(bytes < (size < 64 ? 1 : 0.5) * kKiB ? kBinomialGather : kStar);
    case Operation::kAllgather:
      return open_mpi_allgather(size, bytes);
    case Operation::kAllgatherv:
      return open_mpi_allgatherv(size, bytes);
    case Operation::kAlltoall:
      return plain(size >= 16 && bytes / size < (size < 64 ? 512 : 1024) ? kBruckAlltoall
                                                                         : kPairwiseAlltoall);
    default:
      return plain(kChain);
  }
}

Stages open_mpi_nonblocking(Operation operation, int size, double bytes) {
  const bool is_long = bytes >= 64 * kKiB;
  switch (operation) {
    case Operation::kBcast:
      return plain(size <= 4 ? kStar : is_long ? kChain : kBinomialDoubling);
    case Operation::kReduce:
      return size > 2 && bytes >= 8.0 * size ? reduce_scatter_then_gather(size)
                                             : inward(kBinomialHalving);
    case Operation::kAllreduce:
      return size >= 4 && is_long ? rabenseifner()
                                  : inward(kBinomialHalving) + plain(kBinomialDoubling);
    case Operation::kReduceScatter:
    case Operation::kReduceScatterBlock:
      return inward(kBinomialHalving) + plain(kStar, 1.0 / size);
    case Operation::kGather:
      return inward(kStar);
    case Operation::kScatter:
      return plain(kStar);
    case Operation::kAllgather:
    case Operation::kAllgatherv:
      return plain(kPairwiseAlltoall, size);
    case Operation::kAlltoall:
      return plain(kPairwiseAlltoall);
    default:
      return plain(kChain);
  }
}

Stages by_node(Stages stages) {
  for (Stage& stage : stages) stage.is_by_node = true;
  return stages;
}

/// A long broadcast or reduction between nodes is split into two stages. They bring each node the
/// same bytes as a tree does, so the tree stands for them.
Stages mpich(Operation operation, int size, double bytes) {
  switch (operation) {
    case Operation::kBcast:
      return by_node(plain(kBinomialHalving));
    case Operation::kReduce:
      return by_node(inward(kBinomialHalving));
    case Operation::kAllreduce:
      return by_node(bytes <= 2 * kKiB ? plain(kRecursiveDoublingSum) : rabenseifner());
    case Operation::kReduceScatter:
    case Operation::kReduceScatterBlock:
      return plain(bytes < 512 * kKiB ? kFarFirstReduceScatter : kPairwiseAlltoall);
    case Operation::kGather:
      return inward(kBinomialGather);
    case Operation::kScatter:
      return plain(kBinomialGather);
    case Operation::kAllgather:
    case Operation::kAllgatherv: {
      const bool is_power_of_two = (size & (size - 1)) == 0;
      return plain(bytes * size < (is_power_of_two ? 512 : 80) * kKiB ? kRecursiveDoublingAllgather
                                                                      : kRingAllgather);
    }
    case Operation::kAlltoall:
      return plain(size >= 8 && bytes / size <= 256 ? kBruckAlltoall : kPairwiseAlltoall);
    default:
      return plain(kRecursiveDoublingSum);
  }
}

}  // namespace

std::vector<Stage> choose_stages(MpiFamily mpi, CollectiveForm form, int size, double block_bytes) {
  if (form.operation == Operation::kOther) return {};
  if (form.operation == Operation::kGatherv) return inward(kStar);
  if (form.operation == Operation::kScatterv) return plain(kStar);
  if (mpi == MpiFamily::kMpich) return mpich(form.operation, size, block_bytes);
  return form.is_blocking ? open_mpi_blocking(form.operation, size, block_bytes)
                          : open_mpi_nonblocking(form.operation, size, block_bytes);
}

}  // namespace georank
