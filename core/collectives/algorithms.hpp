#pragma once

#include <functional>

namespace georank {

/// The ways in which MPI libraries carry out collectives, by who sends how much to whom. "The
/// block" is the data that one member passes to the call.
enum class Algorithm {
  // Trees, whose every edge carries the block. Places count from the root.
  kStar,
  kChain,
  kBinaryTree,
  /// A member's parent is its place without the highest bit.
  kBinomialDoubling,
  /// A member's parent is its place without the lowest bit.
  kBinomialHalving,
  /// A member's parent is its place without the lowest digit in base 4.
  kFourNomial,
  /// As kBinomialHalving, but an edge carries the blocks of all members below it.
  kBinomialGather,

  // Sums, whose block is the whole vector.
  kRecursiveDoublingSum,
  /// Half of the vector goes to distance 1, a quarter to distance 2, and so on.
  kNearFirstReduceScatter,
  /// Half of the vector goes to the greatest distance, a quarter to half of that, and so on.
  kFarFirstReduceScatter,
  kRingReduceScatter,

  // Every member ends up with all blocks.
  kRecursiveDoublingAllgather,
  kBruckAllgather,
  kRingAllgather,
  kNeighborAllgather,

  // The block holds a part for every member.
  kBruckAlltoall,
  kPairwiseAlltoall,
};

inline bool is_tree(Algorithm algorithm) { return algorithm <= Algorithm::kBinomialGather; }

/// Receives the places of a sender and a receiver in their communicator, and the volume in blocks.
using VisitPair = std::function<void(int from, int to, double blocks)>;

/// Visits the messages of one call among `size` members, in a tree from the root outwards. There
/// are at most size * log(size) of them, except for kPairwiseAlltoall, which has every pair.
void for_each_message(Algorithm algorithm, int size, int root, const VisitPair& visit);

}  // namespace georank
