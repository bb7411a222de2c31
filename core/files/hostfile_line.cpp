#include "core/files/hostfile_line.hpp"

#include <arpa/inet.h>

#include <algorithm>
#include <cctype>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/numbers.hpp"

namespace georank {
namespace {

/// Parts a line at blanks and at a table's delimiters, but not inside a hostlist's brackets or
/// around `=` and `:`.
std::vector<std::string> fields_of(std::string_view line) {
  std::vector<std::string> fields;
  bool in_brackets = false;
  bool is_parted = true;
  for (const char c : line) {
    if (c == '"' || c == '\'') continue;
    if (c == '[' || c == ']') in_brackets = c == '[';
    if (!in_brackets && std::string_view(" \t,;|").find(c) != std::string_view::npos) {
      is_parted = true;
      continue;
    }
    const auto binds = [](char mark) { return mark == '=' || mark == ':'; };
    const bool is_open =
        !fields.empty() && binds(fields.back().back()) && !fields.back().ends_with("::");
    if (fields.empty() || (is_parted && !binds(c) && !is_open)) {
      fields.emplace_back();
    }
    fields.back() += c;
    is_parted = false;
  }
  return fields;
}

/// It may end in a zone, as in `fe80::1%eth0`.
bool is_ipv6_address(std::string_view text) {
  in6_addr unused{};
  return inet_pton(AF_INET6, std::string(split(text, "%")[0]).c_str(), &unused) == 1;
}

/// From `n1`, `user@n1`, `n1:4`, `2001:db8::1` or `[2001:db8::1]:4`.
HostEntry parse_host(std::string_view field) {
  const auto address = field.substr(field.find('@') + 1);
  if (is_ipv6_address(address)) return {std::string(address), -1};
  if (const auto parts = split(address, "[]"); parts.size() == 3 && parts[0].empty() &&
                                               is_ipv6_address(parts[1]) &&
                                               (parts[2].empty() || parts[2][0] == ':')) {
    return {std::string(parts[1]), parts[2].empty() ? -1 : parse_slot_count(parts[2].substr(1))};
  }
  const auto parts = split(field, ":");
  const auto hostlist = parts[0].substr(parts[0].find('@') + 1);
  const auto is_allowed = [](unsigned char c) {
    return (c < 0x80 && std::isalnum(c) != 0) ||
           std::string_view("._-[], ").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (hostlist.empty() || !std::ranges::all_of(hostlist, is_allowed)) {
    reject(quote(field), " is not a host name");
  }
  return {std::string(hostlist), parts.size() > 1 ? parse_slot_count(parts[1]) : -1};
}

/// Open MPI takes the greatest number of slots for the number, if that is not given. The other
/// keys of Open MPI and Hydra say nothing of slots.
void read_option(const std::string& field, HostEntry& entry) {
  const auto equals = field.find('=');
  std::string key = lowercase(field.substr(0, equals));
  std::erase_if(key, [](char c) { return c == '_' || c == '-'; });
  const auto is_any = [&](std::string_view keys) {
    return std::ranges::count(words(keys), key) > 0;
  };
  if (is_any("slots count cpu cpus ncpus np")) {
    entry.slots = parse_slot_count(field.substr(equals + 1));
  } else if (is_any("maxslots slotsmax maxcount countmax maxcpu cpumax")) {
    const int most = parse_slot_count(field.substr(equals + 1));
    if (entry.slots < 0) entry.slots = most;
  } else if (!is_any("binding ifhn user username port sockets cores boards corespersocket "
                     "socketsperboard")) {
    reject(quote(field), " is not known in a hostfile; slots=N gives the slots");
  }
}

}  // namespace

int parse_slot_count(std::string_view text) {
  const auto count = to_whole_number(text);
  if (!count || *count < 0 || *count > limits::kRanks) {
    reject(quote(text), " is not a number of slots from 0 to ", limits::kRanks);
  }
  return static_cast<int>(*count);
}

std::vector<HostEntry> parse_hostfile_line(std::string_view line) {
  auto fields = fields_of(line);
  // Grid Engine writes the host, its slots, its queue and a range of processors.
  if (fields.size() > 2 && to_integer(fields[1]) && fields[2].find('@') != std::string::npos) {
    fields.resize(2);
  }
  std::vector<HostEntry> entries;
  bool is_in_binding = false;
  for (const std::string& field : fields) {
    const bool is_count = to_number(field).has_value();
    // Hydra's `binding=user:0,1` has a list of its own.
    if (is_count && is_in_binding) continue;
    is_in_binding = field.starts_with("binding=");
    if (entries.empty() || (!is_count && field.find('=') == std::string::npos)) {
      if (is_count && fields.size() > 1) reject("expected a host name, found ", quote(field));
      entries.push_back(parse_host(field));
    } else if (!is_count) {
      read_option(field, entries.back());
    } else if (entries.back().slots < 0) {
      entries.back().slots = parse_slot_count(field);
    } else {
      reject(quote(field), " is a second number of slots");
    }
  }
  const bool has_plain_word = std::ranges::any_of(entries, [](const HostEntry& entry) {
    return entry.slots < 0 && entry.hostlist.find_first_of("0123456789") == std::string::npos;
  });
  if (entries.size() > 1 && has_plain_word && line.find(':') == std::string_view::npos) {
    reject(quote(trim(line)), " is not a host and its slots; give each host a line of its own");
  }
  return entries;
}

}  // namespace georank
