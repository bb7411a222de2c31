#include <algorithm>

#include "core/report/page/markup.hpp"
#include "core/report/page/page.hpp"

namespace georank::page {
namespace {

constexpr Box kPlot{80, 24, 372, 130};
constexpr int kMostBars = 48;

struct Chart {
  std::string caption;
  std::string axis;
  std::vector<std::string> ticks;
  /// For each view, a value at each tick.
  std::vector<std::vector<double>> series;
};

std::string draw_bars(const RunReport& report, const Chart& chart) {
  double top = 1;
  for (const auto& values : chart.series) top = std::max(top, std::ranges::max(values));
  const double base = kPlot.y + kPlot.height;
  std::string shapes = label(kPlot.x + kPlot.width / 2, base + 30, chart.axis, "middle") +
                       upright_label(11, kPlot.y + kPlot.height / 2,
                                     report.is_in_bytes ? "bytes" : "edges of the grid");
  Legend legend;
  for (const double share : {0.0, 0.5, 1.0}) {
    shapes += rectangle({kPlot.x, base - share * kPlot.height, kPlot.width, 1}, "#d5dae3");
    shapes +=
        label(kPlot.x - 5, base - share * kPlot.height + 4, report.amount(share * top), "end");
  }
  const int ticks = length(chart.ticks);
  const double step = kPlot.width / ticks;
  const double bar = std::min(0.8 * step / length(chart.series), 40.0);
  for (int view = 0; view < length(chart.series); ++view) {
    const char* const colour = view + 1 == length(chart.series) ? "#1f63c4" : "#e39b3b";
    legend.emplace_back(report.views[view].title, colour);
    for (int tick = 0; tick < ticks; ++tick) {
      const double middle = kPlot.x + (tick + 0.5) * step;
      const double height = chart.series[view][tick] / top * kPlot.height;
      shapes += rectangle(
          {middle + (view - length(chart.series) / 2.0) * bar, base - height, bar, height}, colour,
          concat(chart.ticks[tick], ": ", report.amount(chart.series[view][tick])));
      if (view == 0 && tick % (ticks / 9 + 1) == 0) {
        shapes += label(middle, base + 14, chart.ticks[tick], "middle");
      }
    }
  }
  return figure(chart.caption, kPlot.x + kPlot.width + 10, base + 36,
                shapes + draw_legend(kPlot.x, legend));
}

Chart hop_histogram(const RunReport& report) {
  int bars = 2;
  for (const View& view : report.views) bars = std::max(bars, length(view.volume_by_hops));
  Chart chart{"Traffic by distance", "hops", {}, {}};
  for (int hops = 0; hops < std::min(bars, kMostBars); ++hops) chart.ticks.push_back(concat(hops));
  if (bars > kMostBars) chart.ticks.back() += '+';
  for (const View& view : report.views) {
    auto& values = chart.series.emplace_back(chart.ticks.size());
    for (int hops = 0; hops < length(view.volume_by_hops); ++hops) {
      values[std::min(hops, kMostBars - 1)] += view.volume_by_hops[hops];
    }
  }
  return chart;
}

Chart link_loads(const RunReport& report) {
  int links = 1;
  for (const View& view : report.views) links = std::max(links, length(view.link_loads));
  const int bars = std::min(links, kMostBars);
  Chart chart{"Link loads", "directed links, the busiest first", {}, {}};
  chart.series.resize(report.views.size());
  for (int bar = 0; bar < bars; ++bar) {
    const int link = share_begin(links, bars, bar);
    chart.ticks.push_back(concat(link + 1));
    for (int view = 0; view < length(report.views); ++view) {
      const auto& loads = report.views[view].link_loads;
      chart.series[view].push_back(link < length(loads) ? loads[link] : 0);
    }
  }
  return chart;
}

}  // namespace

std::string draw_charts(const RunReport& report) {
  return element("h2", "On the network") +
         element("div",
                 draw_bars(report, hop_histogram(report)) + draw_bars(report, link_loads(report)),
                 "class=row");
}

}  // namespace georank::page
