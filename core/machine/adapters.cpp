#include "core/machine/adapters.hpp"

#include <algorithm>
#include <filesystem>
#include <vector>

#include "core/base/text.hpp"
#include "core/io/kernel_file.hpp"

namespace georank {
namespace {

namespace fs = std::filesystem;

/// As `type` has it for Ethernet. Loopback, IP over InfiniBand and tunnels have others.
constexpr int kEthernetType = 1;

std::vector<fs::path> things_in(const fs::path& folder) {
  std::vector<fs::path> paths;
  std::error_code error;
  for (fs::directory_iterator at(folder, error); !error && at != fs::end(at); at.increment(error)) {
    paths.push_back(at->path());
  }
  return paths;
}

/// Slingshot's counters end in @ and a time.
std::optional<std::int64_t> read_counter(const std::string& path) {
  const std::string text = read_kernel_file(path, 100);
  return to_integer(trim(std::string_view(text).substr(0, text.find_first_of("@\n"))));
}

/// A bond, a bridge or a VLAN passes its bytes on to a device that counts them again. So does a
/// container's end of a bridge.
bool is_last_device(const fs::path& device) {
  std::error_code ignored;
  const auto leads_on = [](const fs::path& path) {
    const std::string name = path.filename();
    return name.starts_with("lower_") || name == "bridge";
  };
  return fs::exists(device / "device", ignored) ||
         (!fs::exists(device / "brport", ignored) &&
          std::ranges::none_of(things_in(device), leads_on));
}

}  // namespace

AdapterCounters::AdapterCounters(const std::string& root) {
  for (const fs::path& adapter : things_in(root + "/sys/class/infiniband")) {
    for (const fs::path& port : things_in(adapter / "ports")) {
      const std::size_t known = counters_.size();
      // The first is in words of four bytes. EFA has only the second.
      add(port / "counters/port_xmit_data", 4);
      if (counters_.size() == known) add(port / "hw_counters/tx_bytes", 1);
    }
  }
  const std::size_t without_slingshot = counters_.size();
  for (const fs::path& adapter : things_in(root + "/sys/class/cxi")) {
    add(adapter / "device/telemetry/hni_sts_tx_ok_octets", 1);
  }
  const bool has_slingshot = counters_.size() > without_slingshot;
  for (const fs::path& device : things_in(root + "/sys/class/net")) {
    const bool is_counted = has_slingshot && device.filename().native().starts_with("hsn");
    if (!is_counted && read_counter(device / "type") == kEthernetType && is_last_device(device)) {
      add(device / "statistics/tx_bytes", 1);
    }
  }
}

void AdapterCounters::add(const std::string& path, int unit) {
  if (const auto start = read_counter(path)) counters_[path] = {*start, unit};
}

std::optional<double> AdapterCounters::bytes_since() const {
  if (counters_.empty()) return std::nullopt;
  double bytes = 0;
  for (const auto& [path, counter] : counters_) {
    const auto now = read_counter(path);
    // Old InfiniBand counters have 32 bits, and stay at their highest value.
    if (!now || *now < counter.start || *now == UINT32_MAX) return std::nullopt;
    bytes += counter.unit * static_cast<double>(*now - counter.start);
  }
  return bytes;
}

}  // namespace georank
