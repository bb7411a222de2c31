#include "core/machine/shared_parents.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <unordered_map>

#include "core/base/numbers.hpp"

namespace georank {
namespace {

struct Weight {
  int switches = 0;
  int hosts = 0;

  void add(const Weight& other) {
    switches += other.switches;
    hosts += other.hosts;
  }
  [[nodiscard]] bool outweighs(const Weight& other, bool wins_ties) const {
    return switches > other.switches ||
           (wins_ties && switches == other.switches && hosts >= other.hosts);
  }
};

/// The switches that have exactly the same parents.
struct Siblings {
  const std::vector<int>* parents = nullptr;
  Weight weight;
  int group = -1;
};

class Grouping {
 public:
  /// Joins the group that holds most of the parents, which gains those that no group holds yet.
  void place(Siblings& siblings) {
    std::map<int, int> parents_in_group;
    for (const int parent : *siblings.parents) {
      const auto holder = group_of_parent_.find(parent);
      if (holder != group_of_parent_.end()) ++parents_in_group[holder->second];
    }
    if (parents_in_group.empty()) {
      parents_in_group[length(own_)] = 0;
      merged_.push_back(length(own_));
      own_.emplace_back();
    }
    const int group = std::ranges::max_element(parents_in_group, {}, [](const auto& entry) {
                        return entry.second;
                      })->first;
    siblings.group = group;
    for (const int parent : *siblings.parents) group_of_parent_.try_emplace(parent, group);
    if (parents_in_group.size() == 1) own_[group].add(siblings.weight);
    for (const auto& entry : parents_in_group) {
      if (entry.first != group) bridges_[std::minmax(group, entry.first)].add(siblings.weight);
    }
  }

  void merge_bridged_groups(bool is_top) {
    for (const auto& [ends, weight] : bridges_) {
      if (weight.outweighs(own_[ends.first], is_top) ||
          weight.outweighs(own_[ends.second], is_top)) {
        const int into = representative(ends.first);
        merged_[representative(ends.second)] = into;
      }
    }
  }

  int representative(int group) {
    while (merged_[group] != group) group = merged_[group] = merged_[merged_[group]];
    return group;
  }

  [[nodiscard]] const std::map<int, int>& group_of_parent() const { return group_of_parent_; }

 private:
  std::map<int, int> group_of_parent_;
  /// For each group, the switches that link to no other group.
  std::vector<Weight> own_;
  std::map<std::pair<int, int>, Weight> bridges_;
  std::vector<int> merged_;
};

}  // namespace

ParentGroups group_by_shared_parents(const std::vector<Uplinks>& switches, bool is_top) {
  std::map<std::vector<int>, int> known;
  std::vector<Siblings> siblings;
  ParentGroups result;
  for (const Uplinks& entry : switches) {
    const auto [found, is_new] = known.try_emplace(entry.parents, length(siblings));
    if (is_new) siblings.push_back({&entry.parents, {}});
    siblings[found->second].weight.add({1, entry.hosts});
    result.group_of_switch.push_back(found->second);
  }

  // The most common sets of parents come first, so that they found the groups.
  auto order = sequence(length(siblings));
  std::ranges::stable_sort(order, {}, [&](int index) {
    const Siblings& entry = siblings[index];
    return std::tuple(-entry.weight.switches, is_top ? 0 : length(*entry.parents),
                      -entry.weight.hosts);
  });
  Grouping grouping;
  for (const int index : order) grouping.place(siblings[index]);
  grouping.merge_bridged_groups(is_top);

  std::unordered_map<int, int> number_of_group;
  for (int& entry : result.group_of_switch) {
    const int group = grouping.representative(siblings[entry].group);
    entry = number_of_group.try_emplace(group, length(number_of_group)).first->second;
  }
  for (const auto& [parent, group] : grouping.group_of_parent()) {
    result.group_of_parent[parent] = number_of_group[grouping.representative(group)];
  }
  return result;
}

}  // namespace georank
