#include <algorithm>
#include <map>
#include <unordered_map>

#include "core/base/text.hpp"
#include "core/files/nodes/switch_graph.hpp"

namespace georank {

void link_nested_switches(std::vector<Switch>& switches, const std::vector<int>& levels) {
  std::vector<bool> is_linked(switches.size());
  for (int index = 0; index < length(switches); ++index) {
    for (const int child : switches[index].children) is_linked[index] = is_linked[child] = true;
  }
  const auto extent = [&](int index) {
    return std::pair(switches[index].hosts.size(), levels[index]);
  };
  auto order = sequence(length(switches));
  std::ranges::stable_sort(order, {}, extent);
  std::unordered_map<std::string, int> highest_over;
  for (const int index : order) {
    if (is_linked[index]) continue;
    Switch& entry = switches[index];
    std::map<int, std::size_t> hosts_under;
    for (const std::string& host : entry.hosts) {
      ++hosts_under[highest_over.try_emplace(lowercase(host), index).first->second];
    }
    for (const auto& [other, hosts] : hosts_under) {
      if (hosts != switches[other].hosts.size() || extent(other) == extent(index)) continue;
      entry.children.push_back(other);
      for (const std::string& host : switches[other].hosts) highest_over[lowercase(host)] = index;
    }
  }
}

}  // namespace georank
