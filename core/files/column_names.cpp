#include "core/files/column_names.hpp"

#include <algorithm>
#include <array>

#include "core/io/table.hpp"

namespace georank {
namespace {

using enum ColumnRole;

/// The first row with a word of the header decides, so "switch port" is no switch and "spine
/// switch" is a spine.
constexpr auto kWordsOfRoles = std::to_array<std::pair<ColumnRole, std::string_view>>({
    {kAttribute,
     "note notes comment comments remark remarks description port ports slot slots unit u ru "
     "elevation "
     "cpu cpus cores threads sockets gpu gpus gres memory mem ram disk state status partition "
     "partitions queue os kernel bios firmware version model vendor arch type role feature "
     "features weight owner date speed count age uptime roles"},
    {kLeaf, "leaf tor edge"},
    {kCore, "root top core superspine"},
    {kSpine, "spine"},
    {kPod, "pod group island cell aggregation agg"},
    {kRoom, "site cluster datacenter hall room zone row"},
    {kSwitch, "switch sw router"},
    {kRack, "rack cabinet cab block"},
    {kChassis, "chassis enclosure subblock"},
    {kSomeLevel, "level lvl l tier layer"},
    {kCoordinate, "coord coordinate dim axis"},
});

}  // namespace

ColumnRole role_of_column(std::string_view header) {
  const std::string name = column_name(header);
  if (name.empty()) return trim(header).empty() || trim(header) == "#" ? kAttribute : kUnknown;
  if (name.size() == 1) return kCoordinate;
  auto parts = words(name, " 0123456789");
  for (auto& part : parts) {
    for (const std::string_view ending : {"name", "guid", "id", "switch"}) {
      if (part.size() > ending.size() + 1 && part.ends_with(ending)) {
        part.remove_suffix(ending.size());
      }
    }
  }
  const auto has_any = [&](std::string_view list) {
    const auto known = words(list);
    return std::ranges::find_first_of(parts, known) != parts.end();
  };
  // "rack position" is the host's place in its rack.
  if (parts.size() > 1 && has_any("position pos") && has_any("rack chassis cabinet")) {
    return kAttribute;
  }
  if (has_any("ip address addr mac serial asset") && !has_any("switch sw leaf tor spine router")) {
    return kAttribute;
  }
  if (name == "top of rack") return kLeaf;
  for (const auto& [role, list] : kWordsOfRoles) {
    if (has_any(list)) return role;
  }
  return kUnknown;
}

int rank_as_host_column(std::string_view header) {
  constexpr std::array<std::string_view, 11> kNames{"host",     "hostname", "hosts", "hostnames",
                                                    "hostlist", "nodename", "node",  "nodes",
                                                    "nodelist", "name",     "fqdn"};
  if (header.size() > 40) return -1;
  std::string name = column_name(header);
  std::erase(name, ' ');
  const auto* const found = std::ranges::find(kNames, name);
  return found == kNames.end() ? -1 : static_cast<int>(found - kNames.begin());
}

}  // namespace georank
