#pragma once

#include <span>
#include <string>
#include <string_view>

namespace georank {

/// A library that goes by the launcher's numbers, or by the node, behind MPI's back.
struct Runtime {
  std::string_view name;
  /// It keeps a rank's data on its node. Else it numbers the processes itself.
  bool keeps_data_on_node = false;
  /// These are parted by spaces: how the names of its libraries begin, how those of the
  /// functions that start it do, and the Python modules that bring it.
  std::string_view libraries;
  std::string_view functions;
  std::string_view modules = {};

  [[nodiscard]] std::string describe() const;
  /// Why ranks must not move if it comes after MPI_Init. Profiles hold this text.
  [[nodiscard]] std::string obstacle() const;
};

std::span<const Runtime> known_runtimes();

inline constexpr int kNoRuntime = -1;
/// A group of a session that is made before MPI_Init has the launcher's order for good.
inline constexpr int kEarlySession = 0;

/// The number of the runtime that a loaded file is a library of, or that it shows to be in use by
/// referring to `symbol`. MPI's own libraries show nothing. Those that bind ranks most have the
/// lowest numbers.
int runtime_of_file(std::string_view file_name);
int runtime_of_symbol(std::string_view file_name, std::string_view symbol);
/// The same for a Python script, by what it imports at any point.
int runtime_of_script(std::string_view text);

/// The runtime whose obstacle this is, if it only numbers the processes. The launcher can then
/// place the ranks.
int numbering_runtime_of(std::string_view obstacle);

/// Whether a loaded file is a GPU's driver or runtime.
bool is_gpu_library(std::string_view file_name);

}  // namespace georank
