#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace georank {

/// Some hosts, and what a hostfile says of the slots of each.
struct HostEntry {
  std::string hostlist;
  /// -1 if the line does not say.
  int slots = -1;
};

/// The entries on a line without its comment. Throws InputError if it is in no launcher's form.
std::vector<HostEntry> parse_hostfile_line(std::string_view line);

/// Throws InputError unless `text` is a whole number within the limit on slots.
int parse_slot_count(std::string_view text);

}  // namespace georank
