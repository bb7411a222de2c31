#include "core/machine/slurm_address.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/io/hostlist.hpp"
#include "core/machine/shared_parents.hpp"

namespace georank {
namespace {

using Parts = std::vector<std::string_view>;

/// The number of levels above the node, or 0 if there is no pattern to tell.
int levels_of(const NodeReport& node) {
  return static_cast<int>(std::ranges::count(node.slurm_pattern, '.'));
}

/// The parts of the address before the node's own name, which may have dots too.
Parts parts_above(const NodeReport& node, const std::string& slurm_name) {
  if (node.slurm_address.empty()) reject("host ", quote(node.host), " has none");
  Parts parts = split(node.slurm_address, ".");
  const std::string short_name = short_host_name(node.host);
  const int least = std::min(levels_of(node), length(parts) - 1);
  for (int above = length(parts) - 1; above >= least; --above) {
    const auto name =
        std::string_view(node.slurm_address).substr(parts[above].data() - parts[0].data());
    if (short_host_name(name) == short_name || (!slurm_name.empty() && name == slurm_name)) {
      parts.resize(above);
      return parts;
    }
  }
  reject("host ", quote(node.host), " has ", quote(node.slurm_address),
         ", which is another node's");
}

/// Joins the parts into names, of which one begins at each part that passes the test.
template <class Test>
std::vector<std::string> join_parts(const Parts& parts, const Test& begins_name) {
  std::vector<std::string> names;
  for (int i = 0; i < length(parts); ++i) {
    if (i == 0 || begins_name(i)) {
      names.emplace_back(parts[i]);
    } else {
      names.back() += concat('.', parts[i]);
    }
  }
  return names;
}

/// Slurm does not escape the dots in switch names, so a reading must be found that gives the
/// pattern's number of levels. Empty if there is none.
std::vector<std::string> names_of_levels(const Parts& parts, int levels) {
  if (levels == 0 || length(parts) <= levels) return {parts.begin(), parts.end()};
  if (levels == 1) return {join(parts, ".")};
  const auto is_word = [&](int i) {
    const auto part = parts[i].substr(0, parts[i].find(','));
    return part.find_first_not_of("0123456789[]-") != std::string_view::npos || part.empty();
  };
  const int each = length(parts) % levels == 0 ? length(parts) / levels : length(parts);
  for (auto& names :
       {join_parts(parts, [&](int i) { return parts[i] == parts[0]; }),
        join_parts(parts, [&](int i) { return parts[i - 1] == parts.back(); }),
        join_parts(parts, is_word), join_parts(parts, [&](int i) { return i % each == 0; })}) {
    if (length(names) == levels) return names;
  }
  return {};
}

/// Turns `ring:position` and `torus:x:y:z` into coordinates, if all nodes have them. The address
/// does not give the size, so each is taken as a mesh. Returns whether it did.
bool read_lattices(HostTable& table, const std::string& pattern) {
  constexpr int kMostExtent = 400;
  if (pattern.starts_with("switch") || pattern.starts_with("block")) return false;
  HostTable result{table.source, std::nullopt, {}};
  for (const HostPlace& place : table.places) {
    Parts parts = place.labels.size() == 1 ? split(place.labels[0], ":") : Parts();
    if (parts.size() != 2 && parts.size() != 4) return false;
    NetworkSpec& spec = result.lattices[std::string(parts[0])];
    spec.kind = NetworkKind::kMesh;
    if (spec.extents.empty()) spec.extents.resize(parts.size() - 1, 1);
    if (spec.extents.size() != parts.size() - 1) return false;
    for (int axis = 0; axis < length(spec.extents); ++axis) {
      const auto value = to_integer(parts[axis + 1]).value_or(-1);
      if (value < 0 || value >= kMostExtent) return false;
      spec.extents[axis] = std::max(spec.extents[axis], static_cast<int>(value) + 1);
    }
    result.places.push_back({place.host, {parts.begin(), parts.end()}, 0});
  }
  table = std::move(result);
  return true;
}

/// A leaf that holds every node, beside others that divide them, is a catch-all.
void drop_catch_all(std::vector<Uplinks>& leaves) {
  std::map<int, int> uses;
  for (const Uplinks& entry : leaves) {
    for (const int parent : entry.parents) ++uses[parent];
  }
  auto narrowed = leaves;
  for (Uplinks& entry : narrowed) {
    std::erase_if(entry.parents, [&](int parent) { return uses[parent] == length(leaves); });
    if (entry.parents.empty()) return;
  }
  leaves = std::move(narrowed);
}

/// A label is a hostlist of all the switches of its level that reach the node. Gives one label to
/// the siblings among them whose lists overlap. The places have equal labels above `level`.
void merge_overlapping_labels(const std::vector<HostPlace*>& places, int level) {
  const auto label_at = [](const HostPlace* place, int at) {
    return at < length(place->labels) ? std::string_view(place->labels[at]) : "";
  };
  std::map<std::pair<std::string_view, std::string_view>, int> known;
  std::unordered_map<std::string, int> switch_numbers;
  std::vector<Uplinks> children;
  std::vector<std::string> labels;
  std::vector<int> child_of_place;
  for (const HostPlace* place : places) {
    const auto [child, is_new] =
        known.try_emplace({label_at(place, level), label_at(place, level + 1)}, length(children));
    if (is_new) {
      labels.push_back(place->labels[level]);
      auto& parents = children.emplace_back().parents;
      constexpr int kMostParents = 1 << 16;
      for (const std::string& name : expand_hostlist(labels.back(), kMostParents)) {
        parents.push_back(switch_numbers.try_emplace(name, length(switch_numbers)).first->second);
      }
      if (parents.empty()) parents.push_back(-1);
      std::ranges::sort(parents);
      parents.erase(std::unique(parents.begin(), parents.end()), parents.end());
    }
    ++children[child->second].hosts;
    child_of_place.push_back(child->second);
  }
  if (level + 1 == length(places[0]->labels)) drop_catch_all(children);
  const auto groups = group_by_shared_parents(children, level == 0).group_of_switch;
  std::vector<std::string> label_of_group;
  for (int child = 0; child < length(children); ++child) {
    if (groups[child] == length(label_of_group)) label_of_group.push_back(labels[child]);
  }
  for (int i = 0; i < length(places); ++i) {
    places[i]->labels[level] = label_of_group[groups[child_of_place[i]]];
  }
}

void merge_levels(const std::vector<HostPlace*>& places, int level) {
  merge_overlapping_labels(places, level);
  std::map<std::string, std::vector<HostPlace*>> below;
  for (HostPlace* place : places) {
    if (level + 1 < length(place->labels)) below[place->labels[level]].push_back(place);
  }
  for (const auto& entry : below) merge_levels(entry.second, level + 1);
}

}  // namespace

std::vector<std::string> own_slurm_names(const std::vector<NodeReport>& nodes) {
  std::unordered_map<std::string_view, int> uses;
  for (const NodeReport& node : nodes) ++uses[node.slurm_node];
  std::vector<std::string> names;
  names.reserve(nodes.size());
  for (const NodeReport& node : nodes) {
    names.push_back(uses[node.slurm_node] == 1 ? node.slurm_node : "");
  }
  return names;
}

HostTable table_of_slurm_addresses(const std::vector<NodeReport>& nodes) {
  const auto slurm_names = own_slurm_names(nodes);
  HostTable table{"SLURM_TOPOLOGY_ADDR", NetworkSpec{NetworkKind::kTree, {}, {}}, {}};
  std::vector<std::string> whole_paths;
  for (int i = 0; i < length(nodes); ++i) {
    const Parts parts = parts_above(nodes[i], slurm_names[i]);
    auto labels = names_of_levels(parts, levels_of(nodes[i]));
    if (length(labels) >= limits::kDimensions) {
      reject("host ", quote(nodes[i].host), " has too many switches");
    }
    if (labels.empty() && !parts.empty() && table.notes.empty()) {
      table.notes.push_back(concat("the dots in ", quote(nodes[i].slurm_address),
                                   " hide where switch names end, so only the leaves are used; ",
                                   "the setting nodes can name the topology's file"));
    }
    std::erase(labels, "");
    table.places.push_back({nodes[i].host, std::move(labels), 0});
    whole_paths.push_back(join(parts, "."));
  }
  if (!table.notes.empty()) {
    for (int i = 0; i < length(nodes); ++i) table.places[i].labels = {whole_paths[i]};
  } else if (!read_lattices(table, nodes[0].slurm_pattern)) {
    std::vector<HostPlace*> places;
    for (HostPlace& place : table.places) {
      if (!place.labels.empty()) places.push_back(&place);
    }
    if (!places.empty()) merge_levels(places, 0);
  }
  return table;
}

}  // namespace georank
