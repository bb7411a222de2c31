#include "core/files/nodes/slurm_topology.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/io/hostlist.hpp"
#include "core/settings/values.hpp"

namespace georank {
namespace {

/// The size in blocks of Slurm's largest aggregate, unless BlockSizes says otherwise.
constexpr int kLargestDefaultAggregate = 16;

constexpr int kMostLinks = 8 * limits::kHosts;

/// scontrol writes "(null)" for an empty list.
std::string_view without_placeholder(std::string_view list) { return list == "(null)" ? "" : list; }

/// "ALL" has gone through the tree as a host, and stands for those that the file does not name.
HostTable with_place_for_others(HostTable table) {
  const auto all = std::ranges::find(table.places, "ALL", &HostPlace::host);
  if (all == table.places.end()) return table;
  table.labels_of_others = all->labels;
  table.notes.push_back("any host that is not named is under " + quote(all->labels.back()));
  table.places.erase(all);
  return table;
}

}  // namespace

void SlurmTopology::define(const std::string& origin, std::string_view name, Kind kind) {
  if (name.empty()) reject(origin, ": a switch, block, ring or torus needs a name");
  if (kind_ != Kind::kNone && kind_ != kind) {
    reject(origin, ": one topology has either switches, or blocks, or rings and toruses");
  }
  kind_ = kind;
  const auto [known, is_new] = origin_of_name_.try_emplace(std::string(name), origin);
  if (!is_new) reject(origin, ": ", quote(name), " is already defined at ", known->second);
}

std::vector<std::string> SlurmTopology::expand(const std::string& origin, std::string_view list) {
  auto names = with_origin(origin, [&] {
    return expand_hostlist(without_placeholder(list), std::min(names_left_, limits::kHosts));
  });
  names_left_ -= length(names);
  return names;
}

void SlurmTopology::add_switch(const std::string& origin, std::string_view name,
                               std::string_view hosts, std::string_view children, int level) {
  define(origin, name, Kind::kTree);
  levels_.push_back(level);
  switches_.push_back({origin, std::string(name), expand(origin, hosts), {}});
  child_lists_.emplace_back(children == "ALL" ? "" : without_placeholder(children));
}

void SlurmTopology::add_block(const std::string& origin, std::string_view name,
                              std::string_view hosts) {
  define(origin, name, Kind::kBlock);
  switches_.push_back({origin, std::string(name), expand(origin, hosts), {}});
}

void SlurmTopology::set_block_sizes(const std::string& origin,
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

void SlurmTopology::add_aggregate(const std::string& origin, std::string_view blocks, int size) {
  aggregates_are_listed_ = true;
  const auto names = expand(origin, blocks);
  for (const std::string& name : names) {
    aggregates_[size > 0 ? size : length(names)][name] = concat(names.front(), "..", names.back());
  }
  if (length(aggregates_) >= limits::kDimensions) {
    reject(origin, ": is past the limit of ", limits::kDimensions - 1, " levels");
  }
}

void SlurmTopology::place_in_lattice(const std::string& origin, std::string host,
                                     std::vector<std::string> labels) {
  const auto [known, is_new] = origin_of_host_.try_emplace(lowercase(host), origin);
  if (!is_new) reject(origin, ": host ", quote(host), " is already listed at ", known->second);
  lattices_.places.push_back({std::move(host), std::move(labels), 0});
}

void SlurmTopology::add_ring(const std::string& origin, std::string_view name,
                             std::string_view hosts) {
  define(origin, name, Kind::kLattice);
  auto names = expand(origin, hosts);
  if (names.empty()) return;
  lattices_.lattices[std::string(name)] = {NetworkKind::kTorus, {length(names)}, {}};
  for (int i = 0; i < length(names); ++i) {
    place_in_lattice(origin, std::move(names[i]), {std::string(name), concat(i)});
  }
}

int SlurmTopology::add_torus(const std::string& origin, std::string_view name,
                             const std::vector<int>& extents, const std::vector<Region>& regions) {
  define(origin, name, Kind::kLattice);
  lattices_.lattices[std::string(name)] = {NetworkKind::kTorus, extents, {}};
  const int before = length(lattices_.places);
  for (const Region& region : regions) {
    auto names = expand(region.origin, region.hosts);
    if (length(names) > product(region.extents)) {
      reject(region.origin, ": has more nodes than its dims hold");
    }
    for (int axis = 0; axis < length(extents); ++axis) {
      if (region.anchor[axis] + region.extents[axis] > extents[axis]) {
        reject(region.origin, ": the region does not fit in the torus ", quote(name));
      }
    }
    for (int i = 0; i < length(names); ++i) {
      std::vector<std::string> labels{std::string(name)};
      for (int axis = 0, rest = i; axis < length(extents); rest /= region.extents[axis++]) {
        labels.push_back(concat(region.anchor[axis] + rest % region.extents[axis]));
      }
      place_in_lattice(region.origin, std::move(names[i]), std::move(labels));
    }
  }
  return length(lattices_.places) - before;
}

void SlurmTopology::link_switches() {
  std::unordered_map<std::string_view, int> index_of;
  for (int index = 0; index < length(switches_); ++index) index_of[switches_[index].name] = index;
  int links = 0;
  for (int index = 0; index < length(child_lists_); ++index) {
    Switch& entry = switches_[index];
    const auto names =
        with_origin(entry.origin, [&] { return expand_hostlist(child_lists_[index]); });
    for (const std::string& name : names) {
      const auto child = index_of.find(name);
      if (child == index_of.end()) {
        reject(entry.origin, ": the switch ", quote(name), " is not defined");
      }
      entry.children.push_back(child->second);
    }
    links += length(names);
    if (links > kMostLinks) reject(entry.origin, ": is past the limit of ", kMostLinks, " links");
  }
}

/// Every host gets every level. A block that is in no aggregate of some level stands alone there.
void SlurmTopology::aggregate_blocks(HostTable& table) const {
  std::vector<int> blocks_in_aggregate;
  for (int level = 1; level < length(block_sizes_); ++level) {
    blocks_in_aggregate.push_back(block_sizes_[level] / block_sizes_[0]);
  }
  if (block_sizes_.empty() && !aggregates_are_listed_) {
    for (int size = 2; size <= kLargestDefaultAggregate && size < length(switches_); size *= 2) {
      blocks_in_aggregate.push_back(size);
    }
  }
  std::unordered_map<std::string_view, std::vector<std::string>> path_of_block;
  for (int index = 0; index < length(switches_); ++index) {
    const std::string& name = switches_[index].name;
    std::vector<std::string> path{name};
    for (const int size : blocks_in_aggregate) path.push_back(concat("blocks ", index / size));
    for (const auto& level : aggregates_) {
      const auto found = level.second.find(name);
      path.push_back(found != level.second.end() ? found->second : path.back());
    }
    path_of_block[name].assign(path.rbegin(), path.rend());
  }
  for (HostPlace& place : table.places) place.labels = path_of_block.at(place.labels[0]);
}

HostTable SlurmTopology::finish(const std::string& source) {
  if (kind_ == Kind::kLattice) {
    if (lattices_.places.empty()) reject(source, ": lists no hosts");
    lattices_.source = source;
    return std::move(lattices_);
  }
  link_switches();
  if (kind_ == Kind::kTree) link_nested_switches(switches_, levels_);
  HostTable table = tree_of_switches(switches_, source);
  if (kind_ == Kind::kBlock) aggregate_blocks(table);
  return with_place_for_others(std::move(table));
}

}  // namespace georank
