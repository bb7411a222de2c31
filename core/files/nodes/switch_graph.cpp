#include "core/files/nodes/switch_graph.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/machine/shared_parents.hpp"

namespace georank {
namespace {

/// One switch that lists a whole level, beside others that divide the level among them, stands
/// above those. It is taken out of the level. Returns whether there was one.
bool drop_catch_all(std::vector<Uplinks>& level) {
  std::map<int, int> children_of;
  for (const Uplinks& entry : level) {
    if (entry.parents.size() < 2) return false;
    for (const int parent : entry.parents) ++children_of[parent];
  }
  std::vector<int> with_all;
  bool has_pod = false;
  for (const auto& [parent, children] : children_of) {
    if (children == length(level)) {
      with_all.push_back(parent);
    } else if (children > 1) {
      has_pod = true;
    }
  }
  if (with_all.size() != 1 || !has_pod) return false;
  for (Uplinks& entry : level) std::erase(entry.parents, with_all[0]);
  return true;
}

class TreeBuilder {
 public:
  explicit TreeBuilder(std::vector<Switch> switches)
      : switches_(std::move(switches)), heights_(switches_.size(), -1), parents_(switches_.size()) {
    for (int index = 0; index < length(switches_); ++index) {
      height_of(index, 0);
      for (const int child : switches_[index].children) parents_[child].push_back(index);
    }
  }

  HostTable run(const std::string& source) {
    keep_each_host_once();
    std::vector<int> branch_of_switch(switches_.size(), -1);
    for (int index = 0; index < length(switches_); ++index) {
      if (heights_[index] > 0 || switches_[index].hosts.empty()) continue;
      branch_of_switch[index] = length(branches_);
      branches_.push_back({{index}, length(switches_[index].hosts)});
    }
    for (int height = 1; height < limits::kDimensions; ++height) {
      add_level(height, branch_of_switch);
    }

    HostTable table{source, NetworkSpec{NetworkKind::kTree, {}, {}}, {}};
    for (int index = 0; index < length(switches_); ++index) {
      if (switches_[index].hosts.empty()) continue;
      std::vector<std::string> path;
      for (int at = branch_of_switch[index]; at >= 0; at = branches_[at].parent) {
        path.insert(path.begin(), switches_[branches_[at].switches[0]].name);
      }
      for (std::string& host : switches_[index].hosts) {
        table.places.push_back({std::move(host), path, 0});
      }
    }
    if (table.places.empty()) reject(source, ": lists no hosts");
    return table;
  }

 private:
  /// A switch of the tree, which stands for one or more of the network. It is named after the
  /// first of them.
  struct Branch {
    std::vector<int> switches;
    int hosts = 0;
    int parent = -1;
  };

  int height_of(int index, int depth) {
    if (depth + std::max(heights_[index], 0) >= limits::kDimensions - 1) {
      reject(switches_[index].origin, ": the switch ", quote(switches_[index].name),
             " is in a tree past the limit of ", limits::kDimensions - 1, " levels");
    }
    if (heights_[index] < 0) {
      int height = 0;
      for (const int child : switches_[index].children) {
        height = std::max(height, 1 + height_of(child, depth + 1));
      }
      heights_[index] = height;
    }
    return heights_[index];
  }

  void keep_each_host_once() {
    auto order = sequence(length(switches_));
    std::ranges::stable_sort(order, {}, [&](int index) {
      return std::pair(heights_[index], switches_[index].hosts.size());
    });
    std::unordered_map<std::string, int> seen;
    for (const int index : order) {
      std::erase_if(switches_[index].hosts,
                    [&](const std::string& host) { return seen[lowercase(host)]++ > 0; });
    }
  }

  [[nodiscard]] std::vector<int> parents_at(const Branch& branch, int height) const {
    std::vector<int> parents;
    for (const int member : branch.switches) {
      for (const int parent : parents_[member]) {
        if (heights_[parent] == height) parents.push_back(parent);
      }
    }
    std::ranges::sort(parents);
    parents.erase(std::unique(parents.begin(), parents.end()), parents.end());
    return parents;
  }

  /// Makes the branches of this height, and hangs under them the lower ones that have no parent.
  void add_level(int height, std::vector<int>& branch_of_switch) {
    std::vector<int> children;
    std::vector<Uplinks> level;
    for (int index = 0; index < length(branches_); ++index) {
      if (branches_[index].parent >= 0) continue;
      auto parents = parents_at(branches_[index], height);
      if (parents.empty()) continue;
      children.push_back(index);
      level.push_back({std::move(parents), branches_[index].hosts});
    }
    const bool has_catch_all = drop_catch_all(level);
    const bool is_top = !has_catch_all && std::ranges::all_of(level, [&](const Uplinks& entry) {
      return parents_[entry.parents[0]].empty();
    });
    const auto [groups, group_of_parent] = group_by_shared_parents(level, is_top);
    const int first = length(branches_);
    for (int i = 0; i < length(level); ++i) {
      if (first + groups[i] == length(branches_)) branches_.emplace_back();
      branches_[children[i]].parent = first + groups[i];
      branches_[first + groups[i]].hosts += level[i].hosts;
    }
    for (const auto& [parent, group] : group_of_parent) {
      branch_of_switch[parent] = first + group;
      branches_[first + group].switches.push_back(parent);
    }

    for (int index = 0; index < length(switches_); ++index) {
      if (heights_[index] != height || switches_[index].hosts.empty()) continue;
      if (branch_of_switch[index] < 0) {
        branch_of_switch[index] = length(branches_);
        branches_.push_back({{index}});
      }
      branches_[branch_of_switch[index]].hosts += length(switches_[index].hosts);
    }
  }

  std::vector<Switch> switches_;
  std::vector<int> heights_;
  std::vector<std::vector<int>> parents_;
  std::vector<Branch> branches_;
};

}  // namespace

HostTable tree_of_switches(std::vector<Switch> switches, const std::string& source) {
  orient_links(switches);
  return TreeBuilder(std::move(switches)).run(source);
}

}  // namespace georank
