#include "core/files/nodes/fabric.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "core/base/limits.hpp"
#include "core/files/nodes/switch_graph.hpp"

namespace georank {
namespace {

bool is_part_of_switch(std::string_view description) {
  return lowercase(description).find("aggregation node") != std::string::npos;
}

/// An adapter is described as "HOST DEVICE" once its host has set that. Until then, and in a
/// switch's own aggregation node, the description is the vendor's.
std::string_view host_of_adapter(std::string_view description) {
  const auto parts = words(description);
  if (parts.empty()) return "";
  const std::string first = lowercase(parts[0]);
  const std::string whole = lowercase(description);
  constexpr std::array<std::string_view, 5> kVendors{"mellanox", "nvidia", "qlogic", "intel",
                                                     "localhost"};
  const bool is_vendors = std::ranges::count(kVendors, short_host_name(first)) > 0 ||
                          first.starts_with("hca-") || is_part_of_switch(description) ||
                          (first.starts_with("mt") && whole.find("mellanox") != std::string::npos);
  return is_vendors || parts[0].size() > limits::kNameLength ? "" : parts[0];
}

}  // namespace

int Fabric::device(char kind, std::string_view guid, std::string_view description, int line) {
  const auto [entry, is_new] = index_.try_emplace(concat(kind, lowercase(guid)), length(devices_));
  if (is_new) devices_.push_back({kind, std::string(guid), "", line, {}});
  if (devices_[entry->second].description.empty()) {
    devices_[entry->second].description = trim(description);
  }
  return entry->second;
}

void Fabric::link(int from, int to) {
  if (from == to) return;
  devices_[from].peers.push_back(to);
  devices_[to].peers.push_back(from);
}

HostTable Fabric::as_tree() const {
  // Unmanaged switches all have one description, so those go by their GUID.
  std::unordered_map<std::string_view, int> uses;
  for (const Device& entry : devices_) ++uses[entry.description];
  std::vector<Switch> switches;
  std::vector<int> switch_of_device(devices_.size(), -1);
  for (int index = 0; index < length(devices_); ++index) {
    const Device& entry = devices_[index];
    if (entry.kind != 'S') continue;
    const bool is_named = !entry.description.empty() && uses[entry.description] == 1;
    switch_of_device[index] = length(switches);
    switches.push_back({file_.at(entry.line), is_named ? entry.description : entry.guid, {}, {}});
  }

  // A host with several adapters is where the first by name is, so that all use the same rail.
  std::map<std::string, std::pair<std::string_view, int>> first_adapter;
  for (int index = 0; index < length(devices_); ++index) {
    const Device& entry = devices_[index];
    const auto host = entry.kind == 'H' ? host_of_adapter(entry.description) : "";
    for (const int peer : entry.peers) {
      const int target = switch_of_device[peer];
      if (target < 0) continue;
      if (entry.kind == 'S') switches[switch_of_device[index]].children.push_back(target);
      if (entry.kind == 'H' && !is_part_of_switch(entry.description)) {
        switches[target].hosts.push_back(entry.guid);
      }
      if (host.empty()) continue;
      auto& first =
          first_adapter.try_emplace(lowercase(host), entry.description, target).first->second;
      if (entry.description < first.first) first = {entry.description, target};
    }
  }
  if (first_adapter.empty()) {
    reject(file_.name, ": lists no hosts: no adapter on a switch is described by its host's name");
  }
  // Any adapter makes a switch a leaf, also one of a second rail or without a host's name.
  orient_links(switches);
  for (Switch& entry : switches) entry.hosts.clear();
  for (const auto& entry : first_adapter) {
    switches[entry.second.second].hosts.emplace_back(host_of_adapter(entry.second.first));
  }
  for (Switch& entry : switches) {
    std::ranges::stable_sort(entry.hosts, {}, &std::string::size);
  }
  return tree_of_switches(std::move(switches), file_.name);
}

}  // namespace georank
