#include "core/machine/visible_gpus.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>
#include <optional>

#include "core/base/text.hpp"

namespace georank {
namespace {

namespace fs = std::filesystem;

/// A list of devices ends at its first entry that is none, such as -1 or NoDevFiles.
int count_listed(std::string_view list) {
  const auto is_device = [](std::string_view entry) {
    entry = trim(entry);
    return !entry.empty() && (std::isdigit(static_cast<unsigned char>(entry[0])) != 0 ||
                              entry.starts_with("GPU-") || entry.starts_with("MIG-"));
  };
  const auto entries = split(list, ",");
  return static_cast<int>(std::ranges::find_if_not(entries, is_device) - entries.begin());
}

/// Each vendor's variables narrow one another, and the first that is set has the last word. Slurm
/// sets those of all vendors and a wrapper then narrows its own, so the shortest list with a device
/// counts.
std::optional<int> count_by_variables() {
  std::optional<int> least;
  for (const auto& names : {std::vector{"HIP_VISIBLE_DEVICES", "CUDA_VISIBLE_DEVICES",
                                        "GPU_DEVICE_ORDINAL", "ROCR_VISIBLE_DEVICES"},
                            std::vector{"ZE_AFFINITY_MASK"}}) {
    const auto name = std::ranges::find_if(names, [](const char* n) { return std::getenv(n); });
    if (name == names.end()) continue;
    const int count = count_listed(std::getenv(*name));
    if (least.value_or(0) == 0 || (count > 0 && count < least)) least = count;
  }
  const char* const selector = std::getenv("ONEAPI_DEVICE_SELECTOR");
  if (const std::string_view text = selector != nullptr ? selector : ""; !text.empty()) {
    if (const int count = count_listed(text.substr(text.find(':') + 1)); count > 0) return count;
  }
  return least;
}

/// Counts by vendor, since a program uses one kind. A batch system hides other jobs' devices by
/// refusing access to them.
int count_device_files(const fs::path& root) {
  std::map<std::string, int> by_vendor;
  const auto for_each_usable = [](const fs::path& folder, std::string_view prefix,
                                  const auto& visit) {
    std::error_code error;
    for (fs::directory_iterator at(folder, error); !error && at != fs::end(at);
         at.increment(error)) {
      const std::string name = at->path().filename();
      if (name.starts_with(prefix) && to_integer(name.substr(prefix.size())).value_or(-1) >= 0 &&
          access(at->path().c_str(), R_OK | W_OK) == 0) {
        visit(name);
      }
    }
  };
  for_each_usable(root / "dev", "nvidia",
                  [&](const std::string& /*name*/) { ++by_vendor["nvidia"]; });
  for_each_usable(root / "dev/dri", "renderD", [&](const std::string& name) {
    constexpr std::string_view kAmd = "0x1002";
    constexpr std::string_view kIntel = "0x8086";
    std::string vendor;
    std::ifstream(root / "sys/class/drm" / name / "device/vendor") >> vendor;
    if (vendor == kAmd || vendor == kIntel) ++by_vendor[vendor];
  });
  int most = 0;
  for (const auto& [vendor, count] : by_vendor) most = std::max(most, count);
  return most;
}

}  // namespace

int count_visible_gpus(const std::string& root) {
  const auto listed = count_by_variables();
  return listed ? *listed : count_device_files(root);
}

}  // namespace georank
