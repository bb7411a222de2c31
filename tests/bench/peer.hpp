#pragma once

#include <ctime>
#include <filesystem>
#include <iostream>
#include <span>

#include "core/base/text.hpp"
#include "core/files/coords_file.hpp"
#include "core/load/load.hpp"
#include "core/refine/problem.hpp"

namespace georank::bench {

/// A case, read from the same flags that `georank map` takes.
struct Case {
  explicit Case(std::span<char*> words) : options(read_flags(words)) {}

  static Options read_flags(std::span<char*> words) {
    Settings settings;
    for (std::size_t i = 1; i + 1 < words.size(); i += 2) {
      settings[words[i] + 2] = {words[i + 1], words[i]};
    }
    return parse_options(settings);
  }

  /// The tasks' true points, which a graph's case may keep from georank. Empty if there are none.
  [[nodiscard]] Points true_points() const {
    if (!options.coords.empty()) return read_coords(TextFile::read(options.coords));
    if (std::filesystem::exists("true-coords.csv")) {
      return read_coords(TextFile::read("true-coords.csv"));
    }
    return pattern.points;
  }

  [[nodiscard]] double score(const Assignment& assignment) const {
    return problem.weighted_hops(pattern.graph, assignment) / pattern.graph.total_weight();
  }

  Options options;
  Pattern pattern = load_pattern(options);
  Machine machine = load_offline_machine(options, pattern.size());
  Problem problem{pattern, machine};
};

inline double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

/// One line for each attempt, so that those before a crash still count.
inline void print_result(double hops, double seconds) {
  std::cout << concat("result ", hops, ' ', seconds) << std::endl;
}

}  // namespace georank::bench
