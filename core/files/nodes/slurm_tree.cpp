#include "core/files/nodes/slurm_tree.hpp"

#include <algorithm>
#include <unordered_map>

#include "core/base/error.hpp"
#include "core/files/hostlist.hpp"
#include "core/settings/values.hpp"

namespace georank {

void SlurmTree::add_switch(const std::string& origin, std::string_view name, std::string_view hosts,
                           std::string_view children) {
  const auto expand = [&](std::string_view list) {
    auto names = with_origin(origin, [&] {
      return expand_hostlist(list == "(null)" ? "" : list, std::min(names_left_, limits::kHosts));
    });
    names_left_ -= length(names);
    return names;
  };
  if (name.empty()) reject(origin, ": a switch or block needs a name");
  switches_.push_back(
      {origin, std::string(name), expand(hosts), expand(children), {}, -1, -1, length(switches_)});
}

void SlurmTree::set_block_sizes(const std::string& origin,
                                const std::vector<std::string_view>& sizes) {
  block_sizes_.clear();
  for (const auto text : sizes) {
    const int size = with_origin(origin, [&] { return values::integer(text, 1, limits::kHosts); });
    if (!block_sizes_.empty() && (size <= block_sizes_.back() || size % block_sizes_.back() != 0)) {
      reject(origin, ": each block size must be a larger multiple of the one before");
    }
    block_sizes_.push_back(size);
  }
}

void SlurmTree::link_children() {
  std::unordered_map<std::string_view, int> index_of;
  for (int index = 0; index < length(switches_); ++index) {
    const Switch& entry = switches_[index];
    const auto [known, is_new] = index_of.try_emplace(entry.name, index);
    if (!is_new) {
      reject(entry.origin, ": ", quote(entry.name), " is already defined at ",
             switches_[known->second].origin);
    }
  }
  for (Switch& entry : switches_) {
    for (const std::string& name : entry.child_names) {
      const auto child = index_of.find(name);
      if (child == index_of.end()) {
        reject(entry.origin, ": the switch ", quote(name), " is not defined");
      }
      entry.children.push_back(child->second);
    }
  }
}

int SlurmTree::height_of(int index, int depth) {
  Switch& entry = switches_[index];
  if (depth + std::max(entry.height, 0) >= limits::kDimensions - 1) {
    reject(entry.origin, ": the switch ", quote(entry.name),
           " is in a cycle, or in a tree past the limit of ", limits::kDimensions - 1, " levels");
  }
  if (entry.height < 0) {
    int height = 0;
    for (const int child : entry.children) {
      height = std::max(height, 1 + height_of(child, depth + 1));
    }
    entry.height = height;
  }
  return entry.height;
}

int SlurmTree::representative(int index) {
  while (switches_[index].merged != index) {
    index = switches_[index].merged = switches_[switches_[index].merged].merged;
  }
  return index;
}

/// From the bottom up, so that a switch has been merged before its own parents are looked at.
void SlurmTree::choose_parents() {
  for (int index = 0; index < length(switches_); ++index) height_of(index, 0);
  auto order = sequence(length(switches_));
  std::ranges::stable_sort(order, {}, [&](int index) { return switches_[index].height; });
  for (const int index : order) {
    for (const int child : switches_[index].children) {
      int& parent = switches_[representative(child)].parent;
      if (parent < 0) parent = index;
      if (switches_[parent].height == switches_[index].height) {
        switches_[representative(index)].merged = representative(parent);
      }
    }
  }
}

std::vector<std::string> SlurmTree::path_to(int index) {
  std::vector<std::string> path;
  for (int at = index; at >= 0; at = switches_[representative(at)].parent) {
    path.push_back(switches_[representative(at)].name);
  }
  for (int level = 1; level < length(block_sizes_); ++level) {
    path.push_back(concat("blocks ", index / (block_sizes_[level] / block_sizes_[0])));
  }
  std::ranges::reverse(path);
  return path;
}

HostTable SlurmTree::finish(const std::string& source) {
  link_children();
  choose_parents();
  std::unordered_map<std::string_view, int> switch_of_host;
  for (int index = 0; index < length(switches_); ++index) {
    for (const std::string& host : switches_[index].hosts) {
      int& chosen = switch_of_host.try_emplace(host, index).first->second;
      if (switches_[index].height < switches_[chosen].height) chosen = index;
    }
  }
  HostTable table{source, NetworkSpec{NetworkKind::kTree, {}, {}}, {}};
  for (int index = 0; index < length(switches_); ++index) {
    const auto path = path_to(index);
    for (const std::string& host : switches_[index].hosts) {
      if (switch_of_host[host] != index) continue;
      switch_of_host[host] = -1;
      table.places.push_back({host, path, 0});
    }
  }
  if (table.places.empty()) reject(source, ": lists no hosts");
  return table;
}

}  // namespace georank
