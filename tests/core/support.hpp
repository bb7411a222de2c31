#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <sstream>

#include "core/base/error.hpp"
#include "core/base/random.hpp"
#include "core/io/text_file.hpp"
#include "core/load/load.hpp"
#include "core/metrics/metrics.hpp"
#include "core/search/mapper.hpp"

namespace georank::test {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

/// From text such as "grid=4x4 network=torus:2x2".
inline Options options_of(std::string_view text) {
  Settings settings;
  for (const auto word : words(text)) {
    const auto parts = split(word, "=");
    settings[std::string(parts[0])] = {std::string(parts[1]), concat("--", parts[0])};
  }
  return parse_options(settings);
}

/// What `georank map` would work on.
struct Job {
  explicit Job(std::string_view settings) : options(options_of(settings)) {}

  [[nodiscard]] Mapping map() const { return compute_mapping(pattern, machine, options.method); }
  [[nodiscard]] Metrics mapped() const { return measure(pattern.graph, machine, map()); }
  [[nodiscard]] Metrics launched() const {
    return measure(pattern.graph, machine, default_mapping(pattern.size(), machine.slot_count()));
  }

  Options options;
  Pattern pattern = load_pattern(options);
  Machine machine = load_offline_machine(options, pattern.size());
};

inline TextFile file_of(std::string text) { return TextFile::decode("input", std::move(text)); }

/// The message of the InputError that `action` throws.
template <class Action>
std::string complaint(const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "nothing was refused";
}

inline std::vector<int> random_extents(Random& random, int most_axes, int most_extent) {
  std::vector<int> extents(1 + random.below(most_axes));
  for (int& extent : extents) extent = 1 + random.below(most_extent);
  return extents;
}

/// Nodes of uneven size at random places, with their slots in no order.
inline Machine random_machine(Random& random, NetworkKind kind, int slots) {
  NetworkSpec spec{kind, {}, {}};
  std::vector<int> radices = random_extents(random, 3, 5);
  if (spec.is_lattice()) spec.extents = radices;
  if (kind == NetworkKind::kDragonfly) radices.resize(2, 3);
  HostTable table{"random", spec, {}};
  const int nodes = 1 + random.below(slots);
  for (int node = 0; node < nodes; ++node) {
    HostPlace& place = table.places.emplace_back(HostPlace{concat('n', node), {}});
    for (const int radix : radices) place.labels.push_back(concat(random.below(radix)));
  }
  std::vector<int> node_of_slot = sequence(nodes);
  while (length(node_of_slot) < slots) node_of_slot.push_back(random.below(nodes));
  random.shuffle(node_of_slot);
  return make_machine(table, spec, node_of_slot);
}

inline Graph random_graph(Random& random, int size, int edges) {
  std::vector<Flow> flows(edges);
  for (Flow& flow : flows) flow = {random.below(size), random.below(size), 1.0 + random.below(9)};
  return Graph::directed(size, flows);
}

}  // namespace georank::test
