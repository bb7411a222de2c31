#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "core/io/text_file.hpp"
#include "core/machine/host_table.hpp"

namespace georank {

/// The devices and cables of an InfiniBand or Omni-Path network, as a listing tells of them.
class Fabric {
 public:
  explicit Fabric(const TextFile& file) : file_(file) {}

  /// Finds or adds a device. `kind` is S for a switch, H for a host's adapter or R for a router.
  int device(char kind, std::string_view guid, std::string_view description, int line);
  void link(int from, int to);

  [[nodiscard]] HostTable as_tree() const;

 private:
  struct Device {
    char kind = 0;
    std::string guid;
    std::string description;
    int line = 0;
    std::vector<int> peers;
  };

  const TextFile& file_;
  std::vector<Device> devices_;
  std::unordered_map<std::string, int> index_;
};

}  // namespace georank
