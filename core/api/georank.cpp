#include "georank/georank.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/load/load.hpp"
#include "core/metrics/metrics.hpp"
#include "core/search/mapper.hpp"

namespace georank {
namespace {

Options options_of(const Request& request) {
  Settings settings;
  for (const auto& [name, text] : request.settings) {
    if ((find_setting(name).scopes & kMap) == 0) reject(name, " is not a setting of the mapper");
    settings[name] = {text, name};
  }
  return parse_options(settings);
}

Points points_of(const Request& request) {
  if (request.points.empty()) return {};
  Points points(0, length(request.points[0]));
  for (const auto& point : request.points) {
    const bool is_finite =
        std::ranges::all_of(point, [](double value) { return std::abs(value) < 1e100; });
    if (length(point) != points.dimensions || !is_finite) {
      reject("points: point ", points.size(), " is not finite, or not like the first");
    }
    points.push_back(point);
  }
  if (points.size() != request.ranks || points.dimensions > limits::kDimensions) {
    reject("points: there must be one for each rank, of 1 to ", limits::kDimensions,
           " coordinates");
  }
  return points;
}

Pattern pattern_of(const Request& request, const Options& options) {
  if (request.ranks == 0 && request.edges.empty() && request.points.empty()) {
    return load_pattern(options);
  }
  if (request.ranks < 1 || request.ranks > limits::kRanks) {
    reject("ranks: must be from 1 to ", limits::kRanks);
  }
  if (options.describes_pattern() || !options.profile.empty()) {
    reject("ranks: the settings give a pattern too");
  }
  std::vector<Flow> flows;
  for (const auto& [from, to, weight] : request.edges) {
    if (std::min(from, to) < 0 || std::max(from, to) >= request.ranks ||
        !(weight >= 0 && weight < 1e100)) {
      reject("edges: edge ", flows.size(), " has a rank or weight out of range");
    }
    flows.push_back({from, to, weight});
  }
  Points points = points_of(request);
  if (flows.empty() && !points.empty()) return Pattern::of_points(std::move(points));
  return pattern_for(options.method, Graph::undirected(request.ranks, flows), std::move(points));
}

Machine machine_of(const Request& request, const Options& options, int ranks) {
  const auto& node_of_slot = request.node_of_slot;
  if (node_of_slot.empty() && request.node_positions.empty()) {
    return load_offline_machine(options, ranks);
  }
  const int nodes =
      request.node_positions.empty() ? length(node_of_slot) : length(request.node_positions);
  if (node_of_slot.empty() || std::ranges::min(node_of_slot) < 0 ||
      std::ranges::max(node_of_slot) >= nodes) {
    reject("node_of_slot: must give each slot a node from 0 to ", nodes - 1);
  }
  HostTable table{"node_positions", std::nullopt, {}};
  for (const auto& position : request.node_positions) {
    HostPlace& place =
        table.places.emplace_back(HostPlace{concat("node", table.places.size()), {}});
    for (const int value : position) place.labels.push_back(concat(value));
  }
  const Machine machine = table.places.empty()
                              ? make_plain_machine(options.network.value_or(NetworkSpec{}),
                                                   std::ranges::max(node_of_slot) + 1, node_of_slot)
                              : make_machine(table, options.network, node_of_slot);
  // Nodes without a slot are no part of the job.
  return with_link_settings(machine.subset(sequence(machine.slot_count())), options);
}

template <class Action>
auto with_job(const Request& request, const Action& action) {
  try {
    const Options options = options_of(request);
    const Pattern pattern = pattern_of(request, options);
    return action(pattern, machine_of(request, options, pattern.size()), options.method);
  } catch (const InputError& error) {
    throw std::invalid_argument(error.what());
  }
}

}  // namespace

std::vector<int> map_ranks(const Request& request) {
  return with_job(request, [](const auto&... job) { return compute_mapping(job...); });
}

Score score_mapping(const Request& request, const std::vector<int>& mapping) {
  return with_job(
      request, [&](const Pattern& pattern, const Machine& machine, const Method& /*method*/) {
        const Mapping slots =
            mapping.empty() ? default_mapping(pattern.size(), machine.slot_count()) : mapping;
        if (length(slots) != pattern.size() || std::ranges::min(slots) < 0 ||
            std::ranges::max(slots) >= machine.slot_count()) {
          reject("mapping: must give each of ", pattern.size(), " ranks a slot from 0 to ",
                 machine.slot_count() - 1);
        }
        const Metrics metrics = measure(pattern, machine, slots);
        return Score{metrics.average_hops(),    metrics.weighted_hops, metrics.off_node_volume,
                     metrics.worst_node_volume, metrics.max_data,      metrics.max_latency};
      });
}

const char* version() { return GEORANK_VERSION; }

}  // namespace georank
