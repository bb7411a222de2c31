#pragma once

#include <string>

#include "core/machine/machine.hpp"
#include "core/settings/options.hpp"

namespace georank {

struct LauncherFile {
  std::string text;
  /// What the launcher will do less well with this file than by itself, if anything.
  std::string caution = {};
};

/// A mapping in the form that georank or a launcher reads. A rankfile shares `cores_per_node` among
/// each node's ranks. If that is 0, it takes this host's cores where this host is one of the nodes,
/// and else binds each rank to its whole node.
LauncherFile format_mapping(const Mapping& mapping, const Machine& machine, MappingFormat format,
                            int cores_per_node = 0);

}  // namespace georank
