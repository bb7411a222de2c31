#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

namespace georank {

/// The bytes that this node's network adapters send from now on, for any process. It knows
/// InfiniBand and RoCE, EFA, Slingshot and Ethernet.
class AdapterCounters {
 public:
  /// `root` is put before each path in sysfs.
  explicit AdapterCounters(const std::string& root = "");

  /// Not set if there is no adapter, or if a counter has been reset or is full.
  [[nodiscard]] std::optional<double> bytes_since() const;

 private:
  void add(const std::string& path, int unit);

  struct Counter {
    std::int64_t start;
    int unit;
  };
  /// By their paths.
  std::map<std::string, Counter> counters_;
};

}  // namespace georank
