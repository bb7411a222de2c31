#include <algorithm>
#include <cmath>
#include <limits>

#include "core/report/page/markup.hpp"
#include "core/report/page/page.hpp"

namespace georank::page {
namespace {

constexpr double kMargin = 80;
constexpr double kTop = 22;
constexpr int kLegendSteps = 3;

/// Colours by the logarithm of the volume, over one to three powers of ten.
struct Scale {
  explicit Scale(const RunReport& report) {
    double lightest = std::numeric_limits<double>::infinity();
    for (const View& view : report.views) {
      for (const double volume : view.matrix) {
        heaviest = std::max(heaviest, volume);
        if (volume > 0) lightest = std::min(lightest, volume);
      }
    }
    decades = std::clamp(std::log10(heaviest / lightest), 1.0, 3.0);
  }

  [[nodiscard]] std::string colour_of(double volume) const {
    const double depth = std::clamp(1 + std::log10(volume / heaviest) / decades, 0.0, 1.0);
    return concat("hsl(215,70%,", static_cast<int>(88 - 66 * depth), "%)");
  }

  double heaviest = 0;
  double decades = 1;
};

std::string name_of(const RunReport& report, int group) {
  const int first = group * report.nodes_per_group;
  if (report.nodes_per_group == 1) return report.machine.host(first);
  return concat(first, '-',
                std::min(first + report.nodes_per_group, report.machine.node_count()) - 1);
}

std::string draw_matrix(const RunReport& report, const View& view, const Scale& scale) {
  const int groups = report.groups;
  const int cell = std::min(40, 320 / groups);
  const double side = cell * groups;
  std::string shapes = rectangle({kMargin, kTop, side, side}, "#f6f8fb") +
                       upright_label(11, kTop + side / 2, "sending node") +
                       label(kMargin + side / 2, kTop + side + 30, "receiving node", "middle") +
                       label(kMargin + side + 12, kTop - 8, report.is_in_bytes ? "bytes" : "edges");
  for (int from = 0; from < groups; ++from) {
    const double y = kTop + from * cell;
    if (from % (14 / cell + 1) == 0) {
      shapes += label(kMargin - 4, y + cell / 2.0 + 4, clipped(name_of(report, from), 9), "end");
    }
    const std::string name = clipped(name_of(report, from), 9);
    if (from % (7 * length(clipped(name_of(report, groups - 1), 9)) / cell + 1) == 0) {
      shapes += label(kMargin + (from + 0.5) * cell, kTop + side + 14, name, "middle");
    }
    for (int to = 0; to < groups; ++to) {
      const double volume = view.matrix[from * groups + to];
      if (volume == 0) continue;
      const std::string hint =
          concat(report.amount(volume), ": ", name_of(report, from), " to ", name_of(report, to));
      shapes += rectangle({kMargin + to * cell, y, 1.0 * cell, 1.0 * cell}, scale.colour_of(volume),
                          hint);
    }
  }
  for (int step = 0; step <= kLegendSteps; ++step) {
    const double volume = scale.heaviest / std::pow(10, scale.decades * step / kLegendSteps);
    if (step > 0 && volume < 1) break;
    shapes += rectangle({kMargin + side + 12, kTop + 18 * step, 12, 12}, scale.colour_of(volume));
    shapes += label(kMargin + side + 28, kTop + 18 * step + 10, report.amount(volume));
  }
  return figure(view.title, kMargin + side + 90, std::max(side, 72.0) + kTop + 36, shapes);
}

}  // namespace

std::string draw_matrices(const RunReport& report) {
  const Scale scale(report);
  std::string figures;
  for (const View& view : report.views) figures += draw_matrix(report, view, scale);
  const std::string unit =
      report.nodes_per_group == 1 ? "node" : concat("group of ", report.nodes_per_group, " nodes");
  return element("h2", "Traffic between nodes") +
         element("p", concat("Rows send and columns receive. The diagonal stays inside one ", unit,
                             '.')) +
         element("div", figures, "class=row");
}

}  // namespace georank::page
