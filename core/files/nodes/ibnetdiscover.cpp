#include <algorithm>
#include <array>
#include <map>
#include <unordered_map>

#include "core/base/limits.hpp"
#include "core/files/nodes/nodes_file.hpp"
#include "core/files/nodes/switch_graph.hpp"

namespace georank {
namespace {

/// The text in the first pair of `mark`s, or nothing.
std::string_view between(std::string_view text, char mark) {
  const auto open = text.find(mark);
  const auto close = text.find(mark, open + 1);
  return close == std::string_view::npos ? "" : text.substr(open + 1, close - open - 1);
}

/// An adapter is described as "HOST DEVICE" once its host has set that. Until then, and in a
/// switch's own aggregation node, the description is the vendor's.
std::string_view host_of_adapter(std::string_view description) {
  const auto parts = words(description);
  if (parts.empty()) return "";
  const std::string first = lowercase(parts[0]);
  const std::string whole = lowercase(description);
  constexpr std::array<std::string_view, 5> kVendors{"mellanox", "nvidia", "qlogic", "intel",
                                                     "localhost"};
  const bool is_vendors = std::ranges::count(kVendors, short_host_name(first)) > 0 ||
                          first.starts_with("hca-") ||
                          whole.find("aggregation node") != std::string::npos ||
                          (first.starts_with("mt") && whole.find("mellanox") != std::string::npos);
  return is_vendors || parts[0].size() > limits::kNameLength ? "" : parts[0];
}

class IbnetdiscoverReader {
 public:
  explicit IbnetdiscoverReader(const TextFile& file) : file_(file) {}

  HostTable run() {
    for_each_line(file_.text, [&](int number, std::string_view line) {
      line_ = number;
      line = trim(line);
      const std::string first = lowercase(line.substr(0, line.find_first_of(" \t")));
      if (line.starts_with('[')) {
        read_port(line);
      } else if (is_ibnetdiscover_line(line) && line.find('"') != std::string_view::npos &&
                 first != "sw" && line.find('\'') > line.find('"')) {
        current_ = device(line);
      } else if (first == "sw" || first == "ca") {
        read_ports_row(line);
      }
    });
    return finish();
  }

 private:
  struct Device {
    /// S for a switch, H for a host's adapter, R for a router.
    char kind = 0;
    std::string guid;
    std::string description;
    int line = 0;
    std::vector<int> peers;
  };

  int device(char kind, std::string_view guid, std::string_view description) {
    const auto [entry, is_new] =
        index_.try_emplace(concat(kind, lowercase(guid)), length(devices_));
    if (is_new) devices_.push_back({kind, std::string(guid), "", line_, {}});
    if (devices_[entry->second].description.empty()) {
      devices_[entry->second].description = trim(description);
    }
    return entry->second;
  }

  /// A line names a device as "S-GUID" or "H-GUID", and describes it in the comment.
  int device(std::string_view line) {
    const auto comment = std::min(line.find('#'), line.size());
    const auto name = between(line.substr(0, comment), '"');
    if (name.size() < 3 || name[1] != '-') {
      file_.reject_line(line_, "expected a device such as \"S-0002c90200400e30\"");
    }
    return device(static_cast<char>(name[0] & ~0x20), name, between(line.substr(comment), '"'));
  }

  void link(int from, int to) {
    if (from == to) return;
    devices_[from].peers.push_back(to);
    devices_[to].peers.push_back(from);
  }

  void read_port(std::string_view line) {
    if (current_ < 0) file_.reject_line(line_, "a port comes before any Switch or Ca line");
    link(current_, device(line));
  }

  /// `ibnetdiscover --ports` writes "TYPE lid port GUID ... - TYPE lid port GUID ( 'A' - 'B' )".
  void read_ports_row(std::string_view line) {
    const auto fields = words(line.substr(0, line.find('(')));
    const auto dash = std::ranges::find(fields, "-");
    const auto descriptions = split(line, "'");
    if (dash - fields.begin() < 4 || fields.end() - dash < 5 || descriptions.size() < 5) return;
    const auto kind = [](std::string_view type) {
      return lowercase(type) == "sw" ? 'S' : lowercase(type) == "ca" ? 'H' : 'R';
    };
    const int from = device(kind(fields[0]), fields[3], descriptions[1]);
    link(from, device(kind(dash[1]), dash[4], descriptions[3]));
  }

  HostTable finish() {
    // Unmanaged switches all have one description, so those go by their GUID.
    std::unordered_map<std::string_view, int> uses;
    for (const Device& entry : devices_) ++uses[entry.description];
    std::vector<Switch> switches;
    std::vector<int> switch_of_device(devices_.size(), -1);
    for (int index = 0; index < length(devices_); ++index) {
      const Device& entry = devices_[index];
      if (entry.kind != 'S') continue;
      const bool is_named = !entry.description.empty() && uses[entry.description] == 1;
      switch_of_device[index] = length(switches);
      switches.push_back({file_.at(entry.line), is_named ? entry.description : entry.guid, {}, {}});
    }

    // A host with several adapters is where the first by name is, so that all use the same rail.
    std::map<std::string, std::pair<std::string_view, int>> first_adapter;
    for (int index = 0; index < length(devices_); ++index) {
      const Device& entry = devices_[index];
      const auto host = entry.kind == 'H' ? host_of_adapter(entry.description) : "";
      for (const int peer : entry.peers) {
        const int target = switch_of_device[peer];
        if (target < 0) continue;
        if (entry.kind == 'S') switches[switch_of_device[index]].children.push_back(target);
        if (host.empty()) continue;
        auto& first =
            first_adapter.try_emplace(lowercase(host), entry.description, target).first->second;
        if (entry.description < first.first) first = {entry.description, target};
      }
    }
    if (first_adapter.empty()) {
      reject(file_.name,
             ": lists no hosts: no adapter on a switch is described by its host's name");
    }
    for (const auto& entry : first_adapter) {
      switches[entry.second.second].hosts.emplace_back(host_of_adapter(entry.second.first));
    }
    for (Switch& entry : switches) {
      std::ranges::stable_sort(entry.hosts, {}, &std::string::size);
    }
    return tree_of_switches(std::move(switches), file_.name);
  }

  const TextFile& file_;
  int line_ = 0;
  int current_ = -1;
  std::vector<Device> devices_;
  std::unordered_map<std::string, int> index_;
};

}  // namespace

bool is_ibnetdiscover_line(std::string_view line) {
  const std::string lower = lowercase(line.substr(0, 64));
  const auto fields = words(lower);
  if (fields.empty()) return false;
  for (const char* key : {"vendid=", "sysimgguid=", "switchguid=", "caguid="}) {
    if (fields[0].starts_with(key)) return true;
  }
  if (fields.size() < 3 || !to_integer(fields[1])) return false;
  if (fields[0] == "switch" || fields[0] == "ca" || fields[0] == "hca" || fields[0] == "rt") {
    if (fields[2].size() > 3 && fields[2][0] == '"' && fields[2][2] == '-') return true;
  }
  return (fields[0] == "sw" || fields[0] == "ca") && fields.size() > 4 &&
         fields[3].starts_with("0x");
}

HostTable read_ibnetdiscover(const TextFile& file) { return IbnetdiscoverReader(file).run(); }

}  // namespace georank
