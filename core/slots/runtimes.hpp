#pragma once

#include <span>
#include <string_view>

namespace georank {

/// A library that goes by the launcher's numbers, or by the node, behind MPI's back.
struct Runtime {
  std::string_view name;
  /// It keeps a rank's data on its node. Else it numbers the processes itself.
  bool keeps_data_on_node = false;
  /// These are parted by spaces: how the names of its libraries begin, and how those of the
  /// functions that start it do.
  std::string_view libraries;
  std::string_view functions;
};

std::span<const Runtime> known_runtimes();

inline constexpr int kNoRuntime = -1;

/// The number of the runtime that a loaded file is a library of, or that it shows to be in use by
/// referring to `symbol`. MPI's own libraries show nothing. Those that bind ranks most have the
/// lowest numbers.
int runtime_of_file(std::string_view file_name);
int runtime_of_symbol(std::string_view file_name, std::string_view symbol);

}  // namespace georank
