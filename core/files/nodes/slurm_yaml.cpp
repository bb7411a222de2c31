#include <algorithm>

#include "core/files/hostlist.hpp"
#include "core/files/nodes/nodes_file.hpp"
#include "core/files/nodes/slurm_tree.hpp"
#include "core/files/nodes/yaml.hpp"
#include "core/settings/values.hpp"

namespace georank {
namespace {

/// Switches, blocks and rings are all groups of nodes. A ring's order is not used.
HostTable read_groups(const TextFile& file, const Yaml& list, std::string_view name_key,
                      const Yaml& sizes) {
  SlurmTree tree;
  for (const Yaml& entry : list.children) {
    for (const Yaml& field : entry.children) {
      with_origin(file.at(field.line), [&] {
        values::choice(field.key, {name_key, "nodes", "children"});
      });
    }
    tree.add_switch(file.at(entry.line), entry[name_key].scalar, entry["nodes"].as_list(),
                    entry["children"].as_list());
  }
  const std::string size_list = sizes.as_list();
  tree.set_block_sizes(file.at(sizes.line), words(size_list, ", "));
  return tree.finish(file.name);
}

std::vector<int> read_xyz(const TextFile& file, const Yaml& parent, std::string_view key,
                          int least) {
  std::vector<int> triple;
  for (const char* axis : {"x", "y", "z"}) {
    triple.push_back(with_origin(concat(file.at(parent.line), ": ", key, ' ', axis), [&] {
      return values::integer(parent[key][axis].scalar, least, limits::kRouters);
    }));
  }
  if (least > 0 && product(triple) > limits::kRouters) {
    file.reject_line(parent.line, "is past the limit of ", limits::kRouters, " routers");
  }
  return triple;
}

/// Nodes fill a region with x fastest.
void place_region(const TextFile& file, const Yaml& region, HostTable& table) {
  const auto size = read_xyz(file, region, "dims", 1);
  const auto anchor =
      region["anchor"].exists() ? read_xyz(file, region, "anchor", 0) : std::vector<int>(3);
  const auto hosts = with_origin(file.at(region.line), [&] {
    return expand_hostlist(region["nodes"].as_list(), limits::kHosts - length(table.places));
  });
  if (length(hosts) > product(size)) {
    file.reject_line(region.line, "has more nodes than its dims hold");
  }
  for (int i = 0; i < length(hosts); ++i) {
    table.places.push_back(
        {hosts[i],
         {concat(anchor[0] + i % size[0]), concat(anchor[1] + i / size[0] % size[1]),
          concat(anchor[2] + i / size[0] / size[1])},
         region.line});
  }
}

HostTable read_torus(const TextFile& file, const Yaml& topology) {
  const auto& toruses = topology["toruses"].children;
  if (toruses.size() != 1) {
    file.reject_line(topology.line, "needs exactly one torus; a nodes CSV can describe any one");
  }
  HostTable table{
      file.name, NetworkSpec{NetworkKind::kTorus, read_xyz(file, toruses[0], "dims", 1), {}}, {}};
  place_region(file, toruses[0], table);
  for (const Yaml& region : toruses[0]["regions"].children) place_region(file, region, table);
  if (table.places.empty()) reject(file.name, ": lists no hosts");
  return table;
}

}  // namespace

HostTable read_slurm_yaml(const TextFile& file) {
  const Yaml root = Yaml::parse(file);
  if (root.children.empty()) file.reject_line(root.line, "expected a list of topologies");
  const auto marked = std::ranges::find_if(root.children, [](const Yaml& topology) {
    return values::to_switch(topology["cluster_default"].scalar).value_or(false);
  });
  const Yaml& topology = marked != root.children.end() ? *marked : root.children[0];
  if (const Yaml& tree = topology["tree"]; tree.exists()) {
    return read_groups(file, tree["switches"], "switch", {});
  }
  if (const Yaml& ring = topology["ring"]; ring.exists()) {
    return read_groups(file, ring["rings"], "ring", {});
  }
  if (const Yaml& block = topology["block"]; block.exists()) {
    return read_groups(file, block["blocks"], "block", block["block_sizes"]);
  }
  if (topology["torus3d"].exists()) return read_torus(file, topology["torus3d"]);
  if (topology["flat"].exists()) return {file.name, NetworkSpec{}, {}};
  file.reject_line(topology.line, "a topology needs one of tree, block, ring, torus3d and flat");
}

}  // namespace georank
