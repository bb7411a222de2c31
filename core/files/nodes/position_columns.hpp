#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/machine/networks/network.hpp"

namespace georank {

/// A column of a table of hosts, other than the hosts' own.
struct Column {
  std::string header;
  /// One for each row, in lower case.
  std::vector<std::string> cells;
};

struct PositionColumns {
  /// The coordinates in order, or the switches from the top down.
  std::vector<int> chosen;
  /// Why each other column is left out.
  std::vector<std::string> notes;
};

/// Finds the columns that give a host's position, by their content and their names. Throws
/// InputError, naming a column, where that is ambiguous. `has_one_host_per_row` is false if some
/// row holds a hostlist.
PositionColumns position_columns(const std::vector<Column>& columns, bool has_one_host_per_row,
                                 const std::optional<NetworkSpec>& network);

}  // namespace georank
