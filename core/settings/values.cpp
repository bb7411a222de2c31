#include "core/settings/values.hpp"

#include <pwd.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/numbers.hpp"

namespace georank::values {
namespace {

/// The items of a list such as 8x4x2, (8, 4, 2) or 8 4 2. An empty item stays, to be refused.
std::vector<std::string> list_items(std::string_view text, std::string_view separators) {
  text = trim(text);
  const bool is_wrapped = (text.starts_with('(') && text.ends_with(')')) ||
                          (text.starts_with('[') && text.ends_with(']'));
  std::string plain(is_wrapped ? text.substr(1, text.size() - 2) : text);
  constexpr std::string_view kTimes = "\xc3\x97";
  for (auto at = plain.find(kTimes); at != std::string::npos; at = plain.find(kTimes, at)) {
    plain.replace(at, kTimes.size(), "x");
  }
  const bool has_separator = plain.find_first_of(separators) != std::string::npos;
  std::vector<std::string> items;
  for (const auto item : has_separator ? split(plain, separators) : words(plain)) {
    items.emplace_back(trim(item));
  }
  if (items.empty()) items.emplace_back();
  return items;
}

}  // namespace

std::string path(std::string_view text) {
  const std::string first(text.substr(0, text.find('/')));
  const bool is_own_home = first == "~" || first == "$HOME" || first == "${HOME}";
  if (!is_own_home && !first.starts_with('~')) return std::string(text);
  const char* home = is_own_home ? std::getenv("HOME") : nullptr;
  passwd user{};
  std::vector<char> buffer(1 << 14);
  if (home == nullptr || home[0] == '\0') {
    passwd* found = nullptr;
    is_own_home ? getpwuid_r(geteuid(), &user, buffer.data(), buffer.size(), &found)
                : getpwnam_r(first.c_str() + 1, &user, buffer.data(), buffer.size(), &found);
    // The shell too leaves a name alone that is no user's.
    if (found == nullptr && !is_own_home) return std::string(text);
    if (found == nullptr) reject(quote(text), " needs HOME to be set");
    home = user.pw_dir;
  }
  return concat(home, text.substr(first.size()));
}

int choice(std::string_view text, std::initializer_list<std::string_view> choices) {
  const auto* const found = std::ranges::find(choices, lowercase(trim(text)));
  if (found == choices.end()) reject(quote(text), " is not one of ", join(choices, ", "));
  return static_cast<int>(found - choices.begin());
}

std::optional<bool> to_switch(std::string_view text) {
  constexpr std::array<std::string_view, 8> kWords{"off",   "on",   "0",  "1",
                                                   "false", "true", "no", "yes"};
  const auto* const found = std::ranges::find(kWords, lowercase(trim(text)));
  if (found == kWords.end()) return std::nullopt;
  return (found - kWords.begin()) % 2 == 1;
}

bool on_or_off(std::string_view text) {
  const auto value = to_switch(text);
  if (!value) reject(quote(text), " is neither on (1) nor off (0)");
  return *value;
}

std::vector<bool> switches(std::string_view text) {
  std::vector<bool> result;
  for (const std::string& item : list_items(text, ",;xX")) result.push_back(on_or_off(item));
  return result;
}

int integer(std::string_view text, int least, int most) {
  const auto value = to_integer(text);
  if (!value || *value < least || *value > most) {
    reject(quote(text), " is not a whole number from ", least, " to ", most);
  }
  return static_cast<int>(*value);
}

double positive_number(std::string_view text, double most) {
  const auto value = to_number(text);
  if (!value || *value <= 0 || *value > most) {
    reject(quote(text), " is not a number above 0 and up to ", most);
  }
  return *value;
}

double percentage(std::string_view text) {
  const auto value = to_number(text.ends_with('%') ? text.substr(0, text.size() - 1) : text);
  if (!value || *value < 0 || *value > 100) {
    reject(quote(text), " is not a percentage from 0 to 100");
  }
  return *value;
}

std::vector<int> extents(std::string_view text, int most, int least) {
  std::vector<int> result;
  for (const std::string& item : list_items(text, "xX,;*")) {
    const auto value = to_integer(item);
    if (!value || *value < least) reject(quote(text), " is not a list of sizes such as 8x4x2");
    result.push_back(static_cast<int>(std::min<std::int64_t>(*value, most + 1)));
  }
  if (length(result) > limits::kDimensions) {
    reject(quote(text), " is past the limit of ", limits::kDimensions, " axes");
  }
  auto given = result;
  std::erase(given, 0);
  if (product(given) > most) reject(quote(text), " is past the limit of ", most, " in all");
  return result;
}

NetworkSpec network(std::string_view text) {
  const auto colon = text.find(':');
  NetworkSpec spec;
  spec.kind = static_cast<NetworkKind>(
      choice(text.substr(0, colon), {"flat", "tree", "dragonfly", "mesh", "torus"}));
  if (spec.is_lattice() != (colon != std::string_view::npos)) {
    reject(quote(text),
           spec.is_lattice() ? " needs its sizes, as in torus:25x16x24" : " takes no sizes");
  }
  if (spec.is_lattice()) spec.extents = extents(text.substr(colon + 1), limits::kRouters);
  return spec;
}

Bandwidths bandwidths(std::string_view text) {
  Bandwidths result;
  for (const auto axis : split(text, "/")) {
    result.emplace_back();
    for (const auto link : split(axis, ",")) result.back().push_back(positive_number(link, 1e15));
  }
  return result;
}

}  // namespace georank::values
