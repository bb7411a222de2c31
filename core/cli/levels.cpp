#include "core/cli/levels.hpp"

#include <algorithm>

#include "core/base/text.hpp"

namespace georank::cli {
namespace {

constexpr int kMostExamples = 3;

struct Level {
  int count = 0;
  std::vector<std::string> examples;
};

/// Switches of one name under different parents are different switches, but coordinates are not.
std::vector<Level> count_levels(const HostTable& table, bool has_coordinates) {
  std::vector<Level> levels;
  std::map<std::pair<int, std::string_view>, int> known;
  for (const HostPlace& place : table.places) {
    levels.resize(std::max(levels.size(), place.labels.size()));
    int parent = -1;
    for (int level = 0; level < length(place.labels); ++level) {
      const auto [entry, is_new] =
          known.try_emplace({has_coordinates ? level : parent, place.labels[level]}, length(known));
      parent = entry->second;
      if (is_new && levels[level].count++ < kMostExamples) {
        levels[level].examples.push_back(place.labels[level]);
      }
    }
  }
  return levels;
}

}  // namespace

std::vector<std::string> describe_levels(const HostTable& table,
                                         const std::optional<NetworkSpec>& network) {
  std::vector<std::string> lines;
  for (const auto& [name, spec] : table.lattices) lines.push_back(concat(name, ": ", spec.name()));
  if (!lines.empty()) return lines;
  const bool has_coordinates = network && network->is_lattice();
  const auto levels = count_levels(table, has_coordinates);
  for (int level = 0; level < length(levels); ++level) {
    const auto& [count, examples] = levels[level];
    const char* const noun = has_coordinates ? (count == 1 ? " coordinate" : " coordinates")
                                             : (count == 1 ? " switch" : " switches");
    lines.push_back(concat(level < length(table.level_names) ? table.level_names[level] + ": " : "",
                           count, noun, " (", join(examples, ", "),
                           count > kMostExamples ? ", ...)" : ")"));
  }
  return lines;
}

}  // namespace georank::cli
