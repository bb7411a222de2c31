#pragma once

#include <map>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/base/limits.hpp"
#include "core/files/nodes/switch_graph.hpp"

namespace georank {

/// Collects one of Slurm's topologies, from any of the forms in which it is written.
///
/// Each `origin` is a file and line, for messages. Lists of hosts and switches are hostlists.
class SlurmTopology {
 public:
  /// A box of a torus. Its hosts fill it with the first axis fastest.
  struct Region {
    std::string origin;
    std::vector<int> anchor;
    std::vector<int> extents;
    std::string hosts;
  };

  /// `level` is as scontrol gives it, or 0.
  void add_switch(const std::string& origin, std::string_view name, std::string_view hosts,
                  std::string_view children, int level = 0);

  void add_block(const std::string& origin, std::string_view name, std::string_view hosts);

  /// The sizes in nodes of a block and of the aggregates above it. Until this is called with a list
  /// that is not empty, aggregates have 2, 4, 8 and 16 blocks, as in Slurm.
  void set_block_sizes(const std::string& origin, const std::vector<std::string_view>& sizes);

  /// From now on, the only aggregates are those of add_aggregate().
  void expect_listed_aggregates() { aggregates_are_listed_ = true; }

  /// Aggregates of one `size` are one level.
  void add_aggregate(const std::string& origin, std::string_view blocks, int size);

  void add_ring(const std::string& origin, std::string_view name, std::string_view hosts);

  /// Returns the number of its hosts.
  int add_torus(const std::string& origin, std::string_view name, const std::vector<int>& extents,
                const std::vector<Region>& regions);

  HostTable finish(const std::string& source);

 private:
  enum class Kind { kNone, kTree, kBlock, kLattice };

  void define(const std::string& origin, std::string_view name, Kind kind);
  std::vector<std::string> expand(const std::string& origin, std::string_view list);
  void place_in_lattice(const std::string& origin, std::string host,
                        std::vector<std::string> labels);
  void link_switches();
  void aggregate_blocks(HostTable& table) const;

  Kind kind_ = Kind::kNone;
  std::unordered_map<std::string, std::string> origin_of_name_;
  /// Switches or blocks.
  std::vector<Switch> switches_;
  std::vector<std::string> child_lists_;
  std::vector<int> levels_;

  std::vector<int> block_sizes_;
  bool aggregates_are_listed_ = false;
  /// By size, the aggregate of each block that is in one.
  std::map<int, std::unordered_map<std::string, std::string>> aggregates_;

  HostTable lattices_;
  std::unordered_map<std::string, std::string> origin_of_host_;

  /// A host may be listed under more than one switch.
  int names_left_ = 2 * limits::kHosts;
};

}  // namespace georank
