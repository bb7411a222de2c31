#pragma once

#include <vector>

#include "core/machine/machine.hpp"

namespace georank {

/// A constraint on the ranks that share a node. Each rank has a class, such as the GPU that it will
/// choose, and each node takes a set number of ranks of each class.
struct RankClasses {
  /// With one class there is no constraint, and the lists may be empty.
  int count = 1;
  std::vector<int> of_rank;
  /// The class that each slot gets if its node has a rank of that class to spare.
  std::vector<int> of_slot;
  /// If set, each node takes as many ranks of each class as in the launcher's order. Otherwise it
  /// takes each class equally often, or within one, and the class of rank r must be r mod `count`.
  bool keeps_launcher_counts = false;

  [[nodiscard]] bool constrains() const { return count > 1; }
  [[nodiscard]] int of(int rank) const { return count > 1 ? of_rank[rank] : 0; }
};

/// For each slot, how many lower slots are on its node.
std::vector<int> places_in_nodes(const Machine& machine);

/// The classes of a job that fills `machine`: a rank's is its number mod `modulus`, and a slot's is
/// its place in its node mod `modulus`. A modulus below 2 gives no constraint.
RankClasses classes_by_remainder(const Machine& machine, int modulus);

/// Whether rank r on slot r meets the constraint.
bool allows_launcher_order(const RankClasses& classes, const Machine& machine);

/// Whether `mapping` gives every node each value of rank mod `modulus` equally often, or within
/// one.
bool spreads_remainders(const Mapping& mapping, const Machine& machine, int modulus);

/// For each site, how many ranks of each class it takes.
using Quotas = PointList<int>;

}  // namespace georank
