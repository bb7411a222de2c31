#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/base/limits.hpp"
#include "core/machine/host_table.hpp"

namespace georank {

/// Collects Slurm's switches or blocks, and makes a tree of them.
///
/// Slurm's switches need not form a tree. A host under several switches goes to the lowest, and of
/// those the first. The lowest parents of any switch are taken to be one switch.
class SlurmTree {
 public:
  /// `origin` is the file and line, for messages. The lists are hostlists.
  void add_switch(const std::string& origin, std::string_view name, std::string_view hosts,
                  std::string_view children);

  /// Groups the switches, which are blocks, into aggregates of these numbers of nodes.
  void set_block_sizes(const std::string& origin, const std::vector<std::string_view>& sizes);

  HostTable finish(const std::string& source);

 private:
  struct Switch {
    std::string origin;
    std::string name;
    std::vector<std::string> hosts;
    std::vector<std::string> child_names;
    std::vector<int> children;
    int height = -1;
    int parent = -1;
    /// The switch that this one has been merged into, or itself.
    int merged = 0;
  };

  void link_children();
  int height_of(int index, int depth);
  int representative(int index);
  void choose_parents();
  std::vector<std::string> path_to(int index);

  std::vector<Switch> switches_;
  std::vector<int> block_sizes_;
  /// scontrol lists each host again at every level.
  int names_left_ = 2 * limits::kHosts;
};

}  // namespace georank
