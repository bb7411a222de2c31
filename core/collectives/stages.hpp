#pragma once

#include <bit>
#include <vector>

#include "core/collectives/algorithms.hpp"
#include "core/collectives/forms.hpp"

namespace georank {

/// Who runs a stage. A node's leader is its first member, or the root.
enum class Among { kAllMembers, kLeaders, kEachNode };

/// How members take the places of an algorithm.
enum class Seating {
  kInOrder,
  /// From the root on, around a ring.
  kFromRoot,
  /// The root and the first member change places.
  kRootSwapped,
  /// The root, and then the first member. It has just these two.
  kRootAndFirst,
  /// The two of each pair before a butterfly change places.
  kPairsSwapped,
};

/// One stage of a collective. Most take several, such as a scatter and then an allgather.
struct Stage {
  Algorithm algorithm = Algorithm::kStar;
  Seating seating = Seating::kInOrder;
  Among among = Among::kAllMembers;
  /// The data flows against the algorithm's direction, in a tree towards the root.
  bool is_reversed = false;
  /// The stage's block as a multiple of the call's.
  double scale = 1;

  // NOLINTNEXTLINE(modernize-use-nullptr): the 0 is in the comparison that the compiler writes
  auto operator<=>(const Stage&) const = default;
};

using Stages = std::vector<Stage>;

/// How a set's members lie on the nodes that MPI sees.
struct NodeSpread {
  int nodes = 1;
  /// Every node has as many members.
  bool is_even = true;
  /// Each node's members follow one another.
  bool is_consecutive = true;
};

/// All that an MPI looks at to choose an algorithm.
struct CallShape {
  CollectiveForm form;
  Variant variant;
  int size = 1;
  /// Of the block that each member passes.
  double bytes = 0;
  NodeSpread spread;

  [[nodiscard]] bool is_power_of_two() const {
    return std::has_single_bit(static_cast<unsigned>(size));
  }
  /// Whether there is anything to do both inside nodes and between them.
  [[nodiscard]] bool has_two_levels() const { return spread.nodes > 1 && spread.nodes < size; }
  [[nodiscard]] double members_of_node() const { return static_cast<double>(size) / spread.nodes; }
  /// Whether a vector of doubles has an element for each member of a butterfly.
  [[nodiscard]] bool can_be_split() const {
    return bytes >= 8.0 * (size - pairs_before_butterfly(size));
  }
  /// The call that the leaders make, with blocks of `scale` times these.
  [[nodiscard]] CallShape among_leaders(double scale = 1) const {
    return {form, variant, spread.nodes, scale * bytes, {}};
  }
};

/// The words in which the choices of the MPIs are written down.
namespace stages {

inline constexpr double kKiB = 1024;
inline constexpr double kMiB = 1024 * kKiB;

/// A stage that has no root, or whose root is the first member.
Stages rootless(Algorithm algorithm, double scale = 1);
Stages from_root(Algorithm algorithm, double scale = 1);
Stages to_root(Algorithm tree, double scale = 1);

Stages scaled(double scale, Stages stages);
Stages seated(Seating seating, Stages stages);
Stages reversed(Stages stages);

/// A butterfly, with the blocks that its pairs send before it and after it.
Stages butterfly(Algorithm algorithm, double blocks_before, double blocks_after);
Stages recursive_doubling_sum();
/// A reduce-scatter, and then the same exchanges backwards.
Stages rabenseifner_allreduce();
Stages rabenseifner_reduce();
Stages recursive_halving(int size);
Stages near_first_butterfly(int size);
Stages scatter_then(Algorithm allgather, int size);

/// `between_nodes` is run by the leaders. What happens inside each node follows from the operation.
Stages by_node(const CallShape& call, Stages between_nodes);

}  // namespace stages

Stages operator+(Stages first, const Stages& second);

}  // namespace georank
