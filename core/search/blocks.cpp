#include "core/search/blocks.hpp"

#include <algorithm>
#include <map>

namespace georank {

Blocks::Blocks(const Pattern& job_pattern, const Machine& job_machine, int most_slots)
    : launched_(default_mapping(job_pattern.size(), job_machine.slot_count())),
      place_of_slot_(places_in_nodes(job_machine)) {
  std::vector<int> first_slots;
  std::vector<int> block_of_node(job_machine.node_count());
  for (int slot = 0; slot < job_machine.slot_count(); ++slot) {
    int& block = block_of_node[job_machine.node_of_slot[slot]];
    place_of_slot_[slot] %= most_slots;
    if (place_of_slot_[slot] == 0) {
      block = length(first_slots);
      first_slots.push_back(slot);
    }
    block_of_slot_.push_back(block);
  }
  const int blocks = length(first_slots);
  slots_of_block_ = Groups(block_of_slot_, blocks);
  machine = job_machine.subset(first_slots);
  machine.forget_inside_of_nodes();

  std::vector<int> block_of_rank = launched_;
  for (int& block : block_of_rank) block = block_of_slot_[block];
  pattern = job_pattern.contract(block_of_rank, blocks);

  std::map<std::vector<int>, int> class_of_kinds;
  const std::vector<int>& kind_of_slot = job_machine.kind_of_slot;
  for (int block = 0; block < blocks; ++block) {
    std::vector<int> kinds;
    for (const int slot : slots_of_block_[block]) {
      kinds.push_back(kind_of_slot.empty() ? 0 : kind_of_slot[slot]);
    }
    classes.of_rank.push_back(
        class_of_kinds.try_emplace(kinds, length(class_of_kinds)).first->second);
  }
  classes.count = length(class_of_kinds);
  classes.of_slot = classes.of_rank;
  classes.keeps_launcher_counts = true;
}

Mapping Blocks::expand(const Mapping& reduced) const {
  Mapping mapping = launched_;
  for (int& slot : mapping) {
    slot = slots_of_block_[reduced[block_of_slot_[slot]]][place_of_slot_[slot]];
  }
  return mapping;
}

}  // namespace georank
