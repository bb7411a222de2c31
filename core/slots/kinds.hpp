#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

#include "core/slots/traits.hpp"

namespace georank {

/// What keeps ranks from some of the slots.
enum class Tie {
  kRuntime,
  kProgram,
  kArguments,
  kFolder,
  kFolderOnNode,
  kPathOnNode,
  kVariables,
  kInput,
  kCores,
  kMemory,
  kGpus,
  kNode
};

struct Ties {
  std::set<Tie> found;
  int runtime = kNoRuntime;
  /// The names of those variables in which any slot differs from the first.
  std::vector<std::string> variables = {};

  [[nodiscard]] bool has_second_numbering() const {
    return runtime != kNoRuntime && !known_runtimes()[runtime].keeps_data_on_node;
  }
};

struct SlotKinds {
  /// Empty if all slots are alike.
  std::vector<int> of_slot;
  Ties ties;
};

/// Slots are of one kind only if their traits show them to be alike. A slot whose runtime numbers
/// the processes is a kind of its own, and one whose runtime keeps data on the node is alike only
/// with others there.
SlotKinds find_kinds(std::span<const SlotTraits> slots, std::span<const int> node_of_slot);

}  // namespace georank
