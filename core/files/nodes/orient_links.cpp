#include <algorithm>

#include "core/base/error.hpp"
#include "core/files/nodes/switch_graph.hpp"

namespace georank {
namespace {

using Neighbors = std::vector<std::vector<int>>;

bool lists(const Switch& entry, int child) {
  return std::ranges::binary_search(entry.children, child);
}

/// Peels off the switches that no one-way link leads to. Those that remain are in or below a cycle.
void reject_one_way_cycle(const std::vector<Switch>& switches) {
  const auto for_each_child = [&](int index, const auto& visit) {
    for (const int child : switches[index].children) {
      if (child == index || !lists(switches[child], index)) visit(child);
    }
  };
  const int count = length(switches);
  std::vector<int> parents(count);
  for (int index = 0; index < count; ++index) {
    for_each_child(index, [&](int child) { ++parents[child]; });
  }
  std::vector<int> peeled;
  for (int index = 0; index < count; ++index) {
    if (parents[index] == 0) peeled.push_back(index);
  }
  for (int next = 0; next < length(peeled); ++next) {
    for_each_child(peeled[next], [&](int child) {
      if (--parents[child] == 0) peeled.push_back(child);
    });
  }
  if (length(peeled) == count) return;

  std::vector<int> parent_of(count);
  int inside = 0;
  for (int index = 0; index < count; ++index) {
    if (parents[index] == 0) continue;
    inside = index;
    for_each_child(index, [&](int child) { parent_of[child] = index; });
  }
  for (int step = 0; step < count; ++step) inside = parent_of[inside];
  reject(switches[inside].origin, ": the switch ", quote(switches[inside].name), " is in a cycle");
}

/// A spine may hold a stray host, such as a manager. It has fewer hosts for each link than most of
/// its neighbours with hosts.
bool is_leaf(const std::vector<Switch>& switches, const Neighbors& neighbors, int index) {
  if (switches[index].hosts.empty()) return false;
  int with_hosts = 0;
  int denser = 0;
  for (const int other : neighbors[index]) {
    with_hosts += static_cast<int>(!switches[other].hosts.empty());
    denser += static_cast<int>(switches[other].hosts.size() * neighbors[index].size() >
                               switches[index].hosts.size() * neighbors[other].size());
  }
  return denser < 2 || 2 * denser <= with_hosts;
}

/// The distance of each switch from the nearest leaf, or -1 if it reaches none.
std::vector<int> distances_from_leaves(const std::vector<Switch>& switches,
                                       const Neighbors& neighbors) {
  std::vector<int> distance(switches.size(), -1);
  std::vector<int> queue;
  for (int index = 0; index < length(switches); ++index) {
    if (!is_leaf(switches, neighbors, index)) continue;
    distance[index] = 0;
    queue.push_back(index);
  }
  for (int next = 0; next < length(queue); ++next) {
    for (const int other : neighbors[queue[next]]) {
      if (distance[other] >= 0) continue;
      distance[other] = distance[queue[next]] + 1;
      queue.push_back(other);
    }
  }
  return distance;
}

}  // namespace

void orient_links(std::vector<Switch>& switches) {
  for (Switch& entry : switches) {
    std::ranges::sort(entry.children);
    entry.children.erase(std::unique(entry.children.begin(), entry.children.end()),
                         entry.children.end());
  }
  reject_one_way_cycle(switches);

  bool has_two_way_link = false;
  Neighbors neighbors(switches.size());
  for (int index = 0; index < length(switches); ++index) {
    for (const int child : switches[index].children) {
      neighbors[index].push_back(child);
      if (lists(switches[child], index)) {
        has_two_way_link = true;
      } else {
        neighbors[child].push_back(index);
      }
    }
  }
  if (!has_two_way_link) return;

  const auto distance = distances_from_leaves(switches, neighbors);
  for (int index = 0; index < length(switches); ++index) {
    std::erase_if(neighbors[index], [&](int other) { return distance[other] >= distance[index]; });
    switches[index].children = std::move(neighbors[index]);
  }
}

}  // namespace georank
