#include "core/slots/kinds.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <utility>

#include "core/base/numbers.hpp"

namespace georank {
namespace {

/// Nodes of one make keep a little more or less of their memory for the system.
constexpr double kSameMemory = 1.05;

/// Splits the kinds, again and again, by one trait after another.
class Sorter {
 public:
  explicit Sorter(int slots) : kinds_{std::vector<int>(slots), {}} {}

  /// A tie is noted only if it parts slots that no earlier one has.
  void split(Tie tie, const std::function<std::uint64_t(int slot)>& trait) {
    std::map<std::pair<int, std::uint64_t>, int> numbers;
    for (int slot = 0; slot < length(kinds_.of_slot); ++slot) {
      int& kind = kinds_.of_slot[slot];
      kind = numbers.try_emplace({kind, trait(slot)}, length(numbers)).first->second;
    }
    if (length(numbers) > std::exchange(count_, length(numbers))) kinds_.ties.found.insert(tie);
  }

  SlotKinds finish() {
    if (count_ == 1) kinds_.of_slot.clear();
    return std::move(kinds_);
  }

 private:
  SlotKinds kinds_;
  int count_ = 1;
};

/// A folder on the disk of one node alone may be the one that this node serves to the others.
bool is_shared(std::span<const SlotTraits> slots, Place SlotTraits::*place) {
  std::set<std::uint32_t> disks;
  std::set<std::uint32_t> changes;
  for (const SlotTraits& slot : slots) {
    if ((slot.*place).disk == 0) continue;
    disks.insert((slot.*place).disk);
    changes.insert((slot.*place).changed);
  }
  return disks.size() <= 1 || (changes.size() == 1 && !changes.contains(0));
}

/// A launcher may copy the program to each node under a name of its own. Names that differ in any
/// other way may choose what the program does.
bool has_name_for_each_node(std::span<const SlotTraits> slots, std::span<const int> node_of_slot) {
  std::map<int, std::uint32_t> name_on_node;
  std::map<std::uint32_t, int> node_of_name;
  return std::ranges::all_of(sequence(length(slots)), [&](int slot) {
    const auto [node, name] = std::pair(node_of_slot[slot], slots[slot].name);
    return name_on_node.try_emplace(node, name).first->second == name &&
           node_of_name.try_emplace(name, node).first->second == node;
  });
}

/// Each slot's share of an amount that it has in common with those on its node of the same `key`.
template <class Amount>
std::vector<double> shares_of(std::span<const SlotTraits> slots, std::span<const int> node_of_slot,
                              Amount SlotTraits::*amount, std::uint32_t SlotTraits::*key) {
  std::map<std::pair<int, std::uint32_t>, int> sharers;
  for (int slot = 0; slot < length(slots); ++slot)
    ++sharers[{node_of_slot[slot], slots[slot].*key}];
  std::vector<double> shares(slots.size());
  for (int slot = 0; slot < length(slots); ++slot) {
    shares[slot] = 1.0 * slots[slot].*amount / sharers[{node_of_slot[slot], slots[slot].*key}];
  }
  return shares;
}

/// Slots that are not bound may use all of the cores that the job has on their node. Where those
/// are as many for each slot everywhere, it is no difference that one node has more of both. A
/// batch system rounds up to whole cores, so what is left over does not count.
bool have_equal_shares_of_cores(std::span<const SlotTraits> slots,
                                std::span<const int> node_of_slot) {
  const auto [least, most] =
      std::ranges::minmax(shares_of(slots, node_of_slot, &SlotTraits::cores, &SlotTraits::binding));
  return least == most || (least >= 1 && std::floor(least) == std::floor(most));
}

bool have_equal_shares_of_memory(std::span<const SlotTraits> slots,
                                 std::span<const int> node_of_slot) {
  constexpr auto kGranted = &SlotTraits::granted_megabytes;
  const auto [least, most] =
      std::ranges::minmax(shares_of(slots, node_of_slot, kGranted, kGranted));
  return most <= kSameMemory * least;
}

/// Gives each amount of memory the smallest that it is close to.
std::map<std::uint32_t, std::uint32_t> classes_of_memory(std::span<const SlotTraits> slots,
                                                         std::uint32_t SlotTraits::*amount) {
  std::map<std::uint32_t, std::uint32_t> classes;
  for (const SlotTraits& slot : slots) classes[slot.*amount];
  std::uint32_t smallest = 0;
  for (auto& [megabytes, own] : classes) {
    if (megabytes > kSameMemory * smallest) smallest = megabytes;
    own = smallest;
  }
  return classes;
}

/// Rank 0 never leaves slot 0, so that slot's input is no matter.
bool have_equal_input(std::span<const SlotTraits> slots) {
  return std::ranges::count(slots.subspan(1), slots.back().input, &SlotTraits::input) ==
         length(slots) - 1;
}

}  // namespace

SlotKinds find_kinds(std::span<const SlotTraits> slots, std::span<const int> node_of_slot) {
  if (slots.empty()) return {};
  Sorter sorter(length(slots));
  int runtime = kNoRuntime;
  sorter.split(Tie::kRuntime, [&](int slot) -> std::uint64_t {
    if (slots[slot].runtime == kNoRuntime) return 0;
    runtime = slots[slot].runtime;
    return known_runtimes()[runtime].keeps_data_on_node ? 2 * node_of_slot[slot] + 1 : 2 * slot + 2;
  });
  sorter.split(Tie::kProgram, [&](int slot) { return slots[slot].program; });
  // The contents have been read only if all sizes were equal.
  const bool is_one_program =
      std::ranges::count(slots, slots[0].program, &SlotTraits::program) == length(slots);
  if (!is_one_program || !has_name_for_each_node(slots, node_of_slot))
    sorter.split(Tie::kProgram, [&](int slot) { return slots[slot].name; });
  sorter.split(Tie::kArguments, [&](int slot) { return slots[slot].arguments; });
  sorter.split(Tie::kFolder, [&](int slot) { return slots[slot].folder; });
  const auto split_by = [&](Tie tie, Place SlotTraits::*place) {
    sorter.split(tie, [&](int slot) { return (slots[slot].*place).identity; });
    if (!is_shared(slots, place))
      sorter.split(tie, [&](int slot) { return (slots[slot].*place).disk; });
  };
  split_by(Tie::kFolderOnNode, &SlotTraits::at_folder);
  split_by(Tie::kPathOnNode, &SlotTraits::at_arguments);
  sorter.split(Tie::kVariables, [&](int slot) { return slots[slot].variables; });
  if (!have_equal_input(slots))
    sorter.split(Tie::kInput, [&](int slot) { return slots[slot].input; });
  if (!have_equal_shares_of_cores(slots, node_of_slot))
    sorter.split(Tie::kCores, [&](int slot) { return slots[slot].cores; });
  sorter.split(Tie::kGpus, [&](int slot) { return slots[slot].gpus; });
  const auto memory = classes_of_memory(slots, &SlotTraits::node_megabytes);
  sorter.split(Tie::kNode, [&](int slot) {
    return std::uint64_t{slots[slot].processor} << 32 | memory.at(slots[slot].node_megabytes);
  });
  sorter.split(Tie::kMemory, [&](int slot) { return slots[slot].memory_limits; });
  if (!have_equal_shares_of_memory(slots, node_of_slot)) {
    const auto grants = classes_of_memory(slots, &SlotTraits::granted_megabytes);
    sorter.split(Tie::kMemory, [&](int slot) { return grants.at(slots[slot].granted_megabytes); });
  }
  SlotKinds kinds = sorter.finish();
  kinds.ties.runtime = runtime;
  return kinds;
}

}  // namespace georank
