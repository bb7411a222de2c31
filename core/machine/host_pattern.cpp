#include "core/machine/host_pattern.hpp"

#include <algorithm>
#include <regex>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"

namespace georank {
namespace {

/// The matcher recurses once for each state, and a count in braces copies states.
constexpr double kMostStates = 4096;

double states_of(std::string_view pattern) {
  auto states = static_cast<double>(pattern.size());
  double copies = 1;
  for (std::size_t at = 1; at < pattern.size(); ++at) {
    if (pattern[at] != '{') continue;
    double count = 1;
    for (const auto bound : words(pattern.substr(at, pattern.find('}', at) - at), "{,")) {
      count = std::max(count, to_number(bound).value_or(kMostStates));
    }
    if (std::string_view(")}*+?").find(pattern[at - 1]) != std::string_view::npos) {
      copies *= count;
    } else {
      states += count;
    }
  }
  return states * copies;
}

/// Python's `(?P<rack>` and Perl's `(?<rack>` become plain groups.
std::string without_group_names(std::string pattern) {
  for (const std::string_view opening : {"(?P<", "(?<"}) {
    for (auto at = pattern.find(opening); at != std::string::npos;
         at = pattern.find(opening, at + 1)) {
      const auto close = pattern.find('>', at);
      if (close != std::string::npos) pattern.erase(at + 1, close - at);
    }
  }
  return pattern;
}

std::regex compile(const std::string& pattern) {
  if (length(pattern) > limits::kNameLength || states_of(pattern) > kMostStates) {
    reject(quote(pattern), " is too long, or repeats too much");
  }
  for (const char* look_around : {"(?=", "(?!", "(?<=", "(?<!"}) {
    if (pattern.find(look_around) != std::string::npos) {
      reject(quote(pattern), " has ", look_around, ", which is not supported");
    }
  }
  auto flags = std::regex::ECMAScript | std::regex::icase;
#ifdef __GLIBCXX__
  // Without backtracking, no pattern can take exponential time and so hang a job.
  flags |= std::regex_constants::__polynomial;
#endif
  try {
    std::regex expression(without_group_names(pattern), flags);
    if (expression.mark_count() == 0 || expression.mark_count() >= limits::kDimensions) {
      reject(quote(pattern), " needs from 1 to ", limits::kDimensions - 1,
             " groups, one for each level of switches, as in (r\\d+)(i\\d+)n\\d+");
    }
    return expression;
  } catch (const std::regex_error& error) {
    reject(quote(pattern), " is not a regular expression: ", error.what());
  }
}

/// Tries the whole name, then the name without its domain, and then any part of it.
bool read_groups(const std::regex& expression, const std::string& name,
                 std::vector<std::string>& groups) {
  if (name.empty() || length(name) > limits::kNameLength) return false;
  const std::string short_name = short_host_name(name);
  std::smatch match;
  if (!std::regex_match(name, match, expression) &&
      !std::regex_match(short_name, match, expression) &&
      !std::regex_search(name, match, expression)) {
    return false;
  }
  for (std::size_t group = 1; group < match.size(); ++group) {
    if (match[group].matched) groups.push_back(lowercase(match[group].str()));
  }
  return true;
}

}  // namespace

void check_host_pattern(const std::string& pattern) { compile(pattern); }

HostTable table_of_host_pattern(const std::string& pattern, const std::vector<std::string>& hosts,
                                const std::vector<std::string>& aliases) {
  const std::regex expression = with_origin("host-pattern", [&] { return compile(pattern); });
  HostTable table{"host-pattern", NetworkSpec{NetworkKind::kTree, {}, {}}, {}};
  for (int node = 0; node < length(hosts); ++node) {
    HostPlace& place = table.places.emplace_back(HostPlace{hosts[node], {}});
    if (!read_groups(expression, hosts[node], place.labels) &&
        (aliases.empty() || !read_groups(expression, aliases[node], place.labels))) {
      reject("host-pattern: ", quote(pattern), " does not match the host ", quote(hosts[node]));
    }
  }
  return table;
}

}  // namespace georank
