#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace georank {

std::uint32_t short_hash(std::string_view text);

/// What a slot finds under some paths, as hashes. Other slots compare it with their own.
struct Place {
  /// The inodes of folders, which a file server shows alike on every node, and the contents of
  /// files that may be the node's own.
  std::uint32_t identity = 0;
  /// The machine and the devices that hold the folders, or 0 if all are on known file servers.
  std::uint32_t disk = 0;
  /// When the folders last changed, or 0 if one is surely on the node's own disk. Where nodes agree
  /// in this too, they see the same folders.
  std::uint32_t changed = 0;

  static Place of_working_folder();
  /// Of the paths that a program's arguments name. One that is not there yet stands for its folder.
  static Place of_arguments(std::span<const std::string_view> arguments);
};

/// A hash of all of a file, which leaves the program's locks on it alone.
std::uint64_t hash_of_contents(const std::string& path);

}  // namespace georank
