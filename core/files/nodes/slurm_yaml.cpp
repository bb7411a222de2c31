#include <algorithm>

#include "core/files/nodes/nodes_file.hpp"
#include "core/files/nodes/slurm_topology.hpp"
#include "core/io/yaml.hpp"
#include "core/settings/values.hpp"

namespace georank {
namespace {

/// Calls `add(origin, name, entry)` for each switch, block or ring in the list.
template <class Add>
void for_each_unit(const TextFile& file, const Yaml& list, std::string_view name_key,
                   const Add& add) {
  for (const Yaml& entry : list.children) {
    for (const Yaml& field : entry.children) {
      with_origin(file.at(field.line), [&] {
        values::choice(field.key, {name_key, "nodes", "children"});
      });
    }
    add(file.at(entry.line), entry[name_key].scalar, entry);
  }
}

std::vector<int> read_xyz(const TextFile& file, const Yaml& parent, std::string_view key,
                          int least) {
  std::vector<int> triple;
  for (const char* axis : {"x", "y", "z"}) {
    if (least == 0 && !parent[key][axis].exists()) {
      triple.push_back(0);
      continue;
    }
    triple.push_back(with_origin(concat(file.at(parent.line), ": ", key, ' ', axis), [&] {
      return values::integer(parent[key][axis].scalar, least, limits::kRouters);
    }));
  }
  if (least > 0 && product(triple) > limits::kRouters) {
    file.reject_line(parent.line, "is past the limit of ", limits::kRouters, " routers");
  }
  return triple;
}

void read_torus(const TextFile& file, const Yaml& torus, SlurmTopology& topology) {
  const auto region_of = [&](const Yaml& entry) {
    return SlurmTopology::Region{file.at(entry.line), read_xyz(file, entry, "anchor", 0),
                                 read_xyz(file, entry, "dims", 1), entry["nodes"].as_list()};
  };
  std::vector regions{region_of(torus)};
  for (const Yaml& region : torus["regions"].children) regions.push_back(region_of(region));
  const std::string& name = torus["name"].scalar;
  topology.add_torus(file.at(torus.line), name.empty() ? concat("line ", torus.line) : name,
                     regions[0].extents, regions);
}

const Yaml& choose_topology(const TextFile& file, const Yaml& root, std::string_view wanted) {
  // JSON output wraps the list in an object.
  const Yaml& list = root["topologies"].exists() ? root["topologies"] : root;
  if (list.children.empty()) file.reject_line(root.line, "expected a list of topologies");
  const std::span<const Yaml> topologies =
      list["topology"].exists() ? std::span(&list, 1) : std::span(list.children);
  if (wanted.empty()) {
    const auto marked = std::ranges::find_if(topologies, [](const Yaml& topology) {
      return values::to_switch(topology["cluster_default"].scalar).value_or(false);
    });
    return marked != topologies.end() ? *marked : topologies[0];
  }
  std::vector<std::string> names;
  const Yaml* in_other_case = nullptr;
  for (const Yaml& topology : topologies) {
    const std::string& name = topology["topology"].scalar;
    if (name == wanted) return topology;
    if (lowercase(name) == lowercase(wanted)) in_other_case = &topology;
    names.push_back(quote(name));
  }
  if (in_other_case != nullptr) return *in_other_case;
  reject("topology: ", file.name, " has no topology ", quote(wanted), ", only ", join(names, ", "));
}

}  // namespace

// `scontrol show topoconf` writes all five types for each topology, and leaves four of them empty.
HostTable read_slurm_yaml(const TextFile& file, std::string_view name) {
  const Yaml root = Yaml::parse(file);
  const Yaml& chosen = choose_topology(file, root, name);
  SlurmTopology topology;
  int units = 0;
  const auto list_of = [&](std::string_view type, std::string_view key) -> const Yaml& {
    units += length(chosen[type][key].children);
    return chosen[type][key];
  };
  for_each_unit(file, list_of("tree", "switches"), "switch",
                [&](const auto& origin, const auto& unit, const Yaml& entry) {
                  topology.add_switch(origin, unit, entry["nodes"].as_list(),
                                      entry["children"].as_list());
                });
  for_each_unit(file, list_of("block", "blocks"), "block",
                [&](const auto& origin, const auto& unit, const Yaml& entry) {
                  topology.add_block(origin, unit, entry["nodes"].as_list());
                });
  for_each_unit(file, list_of("ring", "rings"), "ring",
                [&](const auto& origin, const auto& unit, const Yaml& entry) {
                  topology.add_ring(origin, unit, entry["nodes"].as_list());
                });
  for (const Yaml& torus : list_of("torus3d", "toruses").children) {
    read_torus(file, torus, topology);
  }
  const Yaml& sizes = chosen["block"]["block_sizes"];
  const std::string size_list = sizes.as_list();
  topology.set_block_sizes(file.at(sizes.line), words(size_list, ", "));

  if (units > 0) return topology.finish(file.name);
  if (chosen["flat"].exists() && values::to_switch(chosen["flat"].scalar).value_or(true)) {
    HostTable flat{file.name, NetworkSpec{}, {}};
    flat.notes.push_back(concat("the topology ", quote(chosen["topology"].scalar), " of ",
                                file.name, " is flat; the setting topology chooses another"));
    return flat;
  }
  file.reject_line(chosen.line, "a topology needs one of tree, block, ring, torus3d and flat, ",
                   "and this one lists no hosts");
}

}  // namespace georank
