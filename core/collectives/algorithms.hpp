#pragma once

#include <functional>

namespace georank {

/// The ways in which MPI libraries carry out collectives, by who sends how much to whom. "The
/// block" is the data that one member passes to the call.
enum class Algorithm {
  // Trees, whose every edge carries the block. The root is at place 0.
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

  /// The first member sends the block to the second.
  kFirstToSecond,
  /// Each member sends the block at distance 1, 2, 4 and so on, around a ring.
  kDissemination,
  /// Members exchange the block with each one whose place differs in one bit.
  kRecursiveDoublingScan,

  // Sums, whose block is the whole vector. A butterfly needs a power of two, so the first few
  // members pair up, and only the second of each pair takes part in it.
  /// The first of each such pair sends the block to the second.
  kPairUp,
  kRecursiveDoublingSum,
  /// Half of the vector goes to distance 1, a quarter to distance 2, and so on.
  kNearFirstReduceScatter,
  /// Half of the vector goes to the greatest distance, a quarter to half of that, and so on.
  kFarFirstReduceScatter,
  /// The parts that kNearFirstReduceScatter leaves go to the first member, the farthest first.
  kNearLastGather,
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

/// How many pairs form before a butterfly among `size` members.
int pairs_before_butterfly(int size);

/// Receives the places of a sender and a receiver, the volume in blocks, and its messages.
using VisitPair = std::function<void(int from, int to, double blocks, double messages)>;

/// Visits the messages of one call among `size` members, in a tree from the root outwards. There
/// are at most size * log(size) visits, except for kPairwiseAlltoall, which has every pair.
void for_each_message(Algorithm algorithm, int size, const VisitPair& visit);

}  // namespace georank
