#include "core/cost/scores.hpp"

#include <cmath>
#include <functional>

#include "core/base/text.hpp"

namespace georank {
namespace {

std::string right_aligned(const std::string& text, std::size_t width) {
  return std::string(width - std::min(width - 1, text.size()), ' ') + text;
}

std::string amount(double value) { return fixed(value, value == std::floor(value) ? 0 : 2); }

}  // namespace

std::string scores_as_table(const Scores& scores) {
  constexpr std::size_t kLabel = 28;
  constexpr std::size_t kColumn = 16;
  std::string text = concat(
      "pattern: ", scores.pattern, "\nmachine: ", scores.machine, "\n\n",
      right_aligned("default", kLabel + kColumn),
      scores.mapped ? right_aligned("mapped", kColumn) + right_aligned("change", 9) : "", '\n');
  const auto row = [&](std::string label, const auto& get, bool is_ratio = false) {
    const auto value = [&](const PricedMetrics& metrics) {
      return static_cast<double>(std::invoke(get, metrics));
    };
    const auto cell = [&](const PricedMetrics& metrics) {
      return right_aligned(is_ratio ? fixed(value(metrics), 4) : amount(value(metrics)), kColumn);
    };
    label.resize(kLabel, ' ');
    text += label + cell(scores.launcher);
    if (scores.mapped) {
      text += cell(*scores.mapped) +
              right_aligned(percent_change(value(scores.launcher), value(*scores.mapped)), 9);
    }
    text += '\n';
  };
  if (scores.is_in_bytes) {
    row(
        "cost in milliseconds",
        [](const PricedMetrics& metrics) { return 1e3 * metrics.cost.overlapped; }, true);
  }
  row("weighted hops per volume", &Metrics::average_weighted_hops, true);
  row("average hops", &Metrics::average_hops, true);
  row("hops", &Metrics::hops);
  row("weighted hops", &Metrics::weighted_hops);
  row("off-node edges", &Metrics::off_node_edges);
  row("off-node volume", &Metrics::off_node_volume);
  row("  at the worst node", &Metrics::worst_node_volume);
  if (scores.launcher.modelled_volume > 0) {
    row("  modelled from collectives", &Metrics::modelled_off_node_volume);
  }
  if (scores.launcher.messages > 0) row("off-node messages", &PricedMetrics::off_node_messages);
  for (std::size_t i = 0; i < scores.launcher.inner_levels.size(); ++i) {
    const std::string& name = scores.launcher.inner_levels[i].name;
    row(concat("off-", name, " edges"),
        [&](const PricedMetrics& metrics) { return metrics.inner_levels[i].crossing_edges; });
    row(concat("off-", name, " volume"),
        [&](const PricedMetrics& metrics) { return metrics.inner_levels[i].crossing_volume; });
  }
  const auto link_rows = [&](const char* label, double Metrics::*overall,
                             double LinkClassMetrics::*by_class) {
    row(label, overall);
    for (std::size_t i = 0; i < scores.launcher.links.size(); ++i) {
      row("  " + scores.launcher.links[i].name,
          [&](const PricedMetrics& metrics) { return metrics.links[i].*by_class; });
    }
  };
  link_rows("data on the worst link", &Metrics::max_data, &LinkClassMetrics::max_data);
  if (scores.launcher.max_latency != scores.launcher.max_data) {
    link_rows("latency of the worst link", &Metrics::max_latency, &LinkClassMetrics::max_latency);
  } else {
    row("latency of the worst link", &Metrics::max_latency);
  }
  return text;
}

}  // namespace georank
