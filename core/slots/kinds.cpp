#include "core/slots/kinds.hpp"

#include <algorithm>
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
bool has_one_disk_at_most(std::span<const SlotTraits> slots) {
  std::set<std::uint32_t> disks;
  for (const SlotTraits& slot : slots) disks.insert(slot.disk);
  return disks.size() - disks.count(0) <= 1;
}

/// Slots that are not bound may use all of the cores that the job has on their node. Where those
/// are as many for each slot everywhere, it is no difference that one node has more of both.
bool have_equal_shares_of_cores(std::span<const SlotTraits> slots,
                                std::span<const int> node_of_slot) {
  std::map<std::pair<int, std::uint32_t>, std::int64_t> sharers;
  const auto sharers_of = [&](int slot) -> std::int64_t& {
    return sharers[{node_of_slot[slot], slots[slot].binding}];
  };
  for (int slot = 0; slot < length(slots); ++slot) ++sharers_of(slot);
  return std::ranges::all_of(sequence(length(slots)), [&](int slot) {
    return slots[slot].cores * sharers_of(0) == slots[0].cores * sharers_of(slot);
  });
}

/// Gives each amount of memory the smallest that it is close to.
std::map<std::uint32_t, std::uint32_t> classes_of_memory(std::span<const SlotTraits> slots) {
  std::map<std::uint32_t, std::uint32_t> classes;
  for (const SlotTraits& slot : slots) classes[slot.node_megabytes];
  std::uint32_t smallest = 0;
  for (auto& [megabytes, own] : classes) {
    if (megabytes > kSameMemory * smallest) smallest = megabytes;
    own = smallest;
  }
  return classes;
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
  sorter.split(Tie::kArguments, [&](int slot) { return slots[slot].arguments; });
  sorter.split(Tie::kFolder, [&](int slot) { return slots[slot].folder; });
  sorter.split(Tie::kFolderOnNode, [&](int slot) { return slots[slot].inode; });
  if (!has_one_disk_at_most(slots))
    sorter.split(Tie::kFolderOnNode, [&](int slot) { return slots[slot].disk; });
  sorter.split(Tie::kVariables, [&](int slot) { return slots[slot].variables; });
  if (!have_equal_shares_of_cores(slots, node_of_slot))
    sorter.split(Tie::kCores, [&](int slot) { return slots[slot].cores; });
  sorter.split(Tie::kGpus, [&](int slot) { return slots[slot].gpus; });
  const auto memory = classes_of_memory(slots);
  sorter.split(Tie::kNode, [&](int slot) {
    return std::uint64_t{slots[slot].processor} << 32 | memory.at(slots[slot].node_megabytes);
  });
  SlotKinds kinds = sorter.finish();
  kinds.ties.runtime = runtime;
  return kinds;
}

}  // namespace georank
