// The listings of iblinkinfo and opareport, which have a fabric's cables one by one.

#include <algorithm>

#include "core/files/nodes/fabric.hpp"
#include "core/files/nodes/nodes_file.hpp"

namespace georank {
namespace {

/// iblinkinfo names the far end of a cable only by its LID, so all devices go by theirs.
struct Cable {
  int line;
  std::string own_lid;
  std::string far_lid;
};

/// The LID is the word before the port, which ends at a bracket.
std::string lid_before_port(std::string_view text) {
  const auto parts = words(text.substr(0, text.find('[')), " \t\"");
  return parts.size() < 2 || !to_integer(parts.end()[-2]) ? "" : std::string(parts.end()[-2]);
}

std::string_view after_word(std::string_view text, std::string_view word) {
  return trim(text.substr(word.data() + word.size() - text.data()));
}

}  // namespace

bool is_iblinkinfo_line(std::string_view line) {
  return line.find("==(") != std::string_view::npos && line.find(")==>") != std::string_view::npos;
}

HostTable read_iblinkinfo(const TextFile& file) {
  Fabric fabric(file);
  std::unordered_map<std::string, int> device_of_lid;
  std::vector<Cable> cables;
  char kind = 0;
  std::string_view description;
  for_each_line(file.text, [&](int number, std::string_view line) {
    if (!is_iblinkinfo_line(line)) {
      const auto parts = words(line, " \t:");
      const std::string first = parts.size() < 2 ? "" : lowercase(parts[0]);
      if (first != "switch" && first != "ca" && first != "router") return;
      kind = first == "switch" ? 'S' : first == "ca" ? 'H' : 'R';
      const auto start = parts[1].starts_with("0x")
                             ? after_word(line, parts[1])
                             : trim(line.substr(parts[1].data() - line.data()));
      description = start.substr(0, start.rfind(':'));
      return;
    }
    if (kind == 0) {
      file.reject_line(number,
                       "a link comes before any Switch or CA line; run iblinkinfo without --line");
    }
    const std::string own_lid = lid_before_port(line);
    // A port that is down has no device at its far end.
    const std::string far_lid = lid_before_port(line.substr(line.find(")==>") + 4));
    if (own_lid.empty() || far_lid.empty()) return;
    device_of_lid[own_lid] = fabric.device(kind, "lid " + own_lid, description, number);
    cables.push_back({number, own_lid, far_lid});
  });
  for (const auto& [line, own_lid, far_lid] : cables) {
    if (!device_of_lid.contains(far_lid)) {
      file.reject_line(line, "no device has the LID ", far_lid, "; give iblinkinfo's whole output");
    }
    fabric.link(device_of_lid[own_lid], device_of_lid[far_lid]);
  }
  return fabric.as_tree();
}

bool is_opareport_line(std::string_view line) {
  const auto parts = words(line);
  return parts.size() > 3 && parts[0] == "<->" && parts[1].starts_with("0x");
}

HostTable read_opareport(const TextFile& file) {
  Fabric fabric(file);
  int first_end = -1;
  int last_line = 0;
  for_each_line(file.text, [&](int number, std::string_view line) {
    // The rate or an arrow, and then the GUID, the port, the type and the name.
    const auto parts = words(line);
    if (parts.size() < 2 || !parts[1].starts_with("0x")) return;
    const std::string type = parts.size() < 5 ? "" : lowercase(parts[3]);
    if ((type != "fi" && type != "sw") || (parts[0] == "<->") != (first_end >= 0)) {
      file.reject_line(number, "expected ", first_end < 0 ? "a rate" : "<->",
                       ", a GUID, a port, FI or SW, and a name");
    }
    const int end =
        fabric.device(type == "sw" ? 'S' : 'H', parts[1], after_word(line, parts[3]), number);
    if (first_end >= 0) fabric.link(first_end, end);
    first_end = first_end >= 0 ? -1 : end;
    last_line = number;
  });
  if (first_end >= 0) file.reject_line(last_line, "this link has no second end");
  return fabric.as_tree();
}

}  // namespace georank
