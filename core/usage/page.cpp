#include "core/report/page/page.hpp"

#include "core/base/dates.hpp"
#include "core/report/page/markup.hpp"
#include "core/usage/formats.hpp"

namespace georank {
namespace {

using namespace page;

constexpr std::size_t kMostBars = 15;
constexpr int kMostPeriods = 60;
constexpr Box kBars{190, 24, 560, 20};
constexpr const char* kBlue = "#1f63c4";
constexpr const char* kGrey = "#b9c2d0";
constexpr const char* kOrange = "#e39b3b";

struct Bar {
  std::string name;
  /// One amount for each colour, and the interval of the first if it has one.
  std::vector<double> parts;
  std::string text;
  std::pair<double, double> interval = {};
};

/// Bars of node-hours that run to the right, or to the left for a loss.
std::string draw_hours(const char* caption, const Legend& legend, const std::vector<Bar>& bars) {
  double least = 0;
  double most = 0;
  for (const Bar& bar : bars) {
    least = std::min(least, bar.interval.first);
    most = std::max(
        {most, bar.interval.second, std::accumulate(bar.parts.begin(), bar.parts.end(), 0.0)});
  }
  if (most <= least) return "";
  const auto at = [&](double hours) {
    return kBars.x + kBars.width * (hours - least) / (most - least);
  };
  const double base = kBars.y + kBars.height * length(bars);
  std::string shapes = draw_legend(kBars.x, legend) +
                       label(kBars.x + kBars.width / 2, base + 30, "node-hours", "middle");
  for (const double hours : {least, (least + most) / 2, most}) {
    shapes += rectangle({at(hours), kBars.y, 1, base - kBars.y}, "#d5dae3") +
              label(at(hours), base + 14, human_hours(hours), "middle");
  }
  double top = kBars.y;
  for (const Bar& bar : bars) {
    shapes += label(kBars.x - 8, top + 13, clipped(bar.name, 26), "end") +
              label(kBars.x + kBars.width + 8, top + 13, bar.text);
    double sum = 0;
    for (int part = 0; part < length(bar.parts); sum += bar.parts[part++]) {
      const auto [left, right] = std::minmax({at(sum), at(sum + bar.parts[part])});
      shapes += rectangle({left, top + 2, right - left, 14}, legend[part].second,
                          human_hours(bar.parts[part]));
    }
    shapes += rectangle(
        {at(bar.interval.first), top + 8, at(bar.interval.second) - at(bar.interval.first), 2},
        "#1c2430");
    top += kBars.height;
  }
  return element("div", figure(caption, kBars.x + kBars.width + 190, base + 36, shapes),
                 "class=row");
}

/// The bars of the rows that have most of `amount`.
template <class MakeBar>
std::vector<Bar> largest(const Usage& usage, double (*amount)(const UsageRow&),
                         const MakeBar& make) {
  std::vector<const UsageRow*> rows;
  for (const UsageRow& row : usage.rows) {
    if (amount(row) > 0) rows.push_back(&row);
  }
  std::ranges::stable_sort(rows, std::greater(), [&](const UsageRow* row) { return amount(*row); });
  std::vector<Bar> bars;
  for (const UsageRow* row : std::span(rows).first(std::min(rows.size(), kMostBars)))
    bars.push_back(make(*row));
  return bars;
}

std::string date_of(int day) { return utc_time(day * kSecondsOfDay).substr(0, 10); }

std::string draw_calendar(const std::map<int, double>& hours_by_day) {
  if (hours_by_day.size() < 2) return "";
  const int first = hours_by_day.begin()->first;
  const int days = (hours_by_day.rbegin()->first - first) / kMostPeriods + 1;
  std::vector<double> hours((hours_by_day.rbegin()->first - first) / days + 1);
  for (const auto& [day, amount] : hours_by_day) hours[(day - first) / days] += amount;
  const double most = std::max(std::ranges::max(hours), 1e-9);
  constexpr Box kPlot{70, 10, 820, 130};
  const double base = kPlot.y + kPlot.height;
  const double step = kPlot.width / length(hours);
  std::string shapes =
      upright_label(12, kPlot.y + kPlot.height / 2,
                    days == 1 ? "node-hours a day" : concat("node-hours in ", days, " days")) +
      label(kPlot.x + kPlot.width / 2, base + 34, "start of the job, in UTC", "middle");
  for (const double share : {0.0, 0.5, 1.0}) {
    shapes += rectangle({kPlot.x, base - share * kPlot.height, kPlot.width, 1}, "#d5dae3") +
              label(kPlot.x - 5, base - share * kPlot.height + 4, human_hours(share * most), "end");
  }
  for (int period = 0; period < length(hours); ++period) {
    const double height = hours[period] / most * kPlot.height;
    const std::string date = date_of(first + period * days);
    shapes += rectangle({kPlot.x + (period + 0.1) * step, base - height, 0.8 * step, height}, kGrey,
                        date + ": " + human_hours(hours[period]));
    if (period % (length(hours) / 8 + 1) == 0)
      shapes += label(kPlot.x + (period + 0.5) * step, base + 18, date, "middle");
  }
  return element("div",
                 figure("Node-hours over time", kPlot.x + kPlot.width + 50, base + 40, shapes),
                 "class=row");
}

}  // namespace

std::string usage_as_html(const Usage& usage) {
  std::string html = begin_page("georank: usage by " + usage.key);
  if (const auto& days = usage.hours_by_day; !days.empty()) {
    html += element("p", concat("Jobs that started from ", date_of(days.begin()->first), " to ",
                                date_of(days.rbegin()->first), '.'));
  }
  for (const std::string& line : describe_usage(usage))
    html += element("p", escaped(line), "class=lead");
  for (const std::string& line : describe_gaps(usage.gaps))
    html += element("p", escaped("georank has " + line + '.'));
  html += draw_hours("Where the node-hours went", {{"placed", kBlue}, {"not placed", kGrey}},
                     largest(
                         usage, [](const UsageRow& row) { return row.hours; },
                         [](const UsageRow& row) {
                           return Bar{shown_name(row.name),
                                      {row.placed_hours, row.hours - row.placed_hours},
                                      human_hours(row.hours)};
                         }));
  html +=
      draw_hours("What placing has saved", {{"measured", kBlue}, {"95% interval", "#1c2430"}},
                 largest(
                     usage,
                     [](const UsageRow& row) {
                       return std::abs(row.saved) + row.saved_most - row.saved_least;
                     },
                     [](const UsageRow& row) {
                       return Bar{shown_name(row.name),
                                  {row.saved},
                                  concat(human_hours(row.saved), " (", human_hours(row.saved_least),
                                         " to ", human_hours(row.saved_most), ')'),
                                  {row.saved_least, row.saved_most}};
                     }));
  html +=
      draw_hours("What placing could save", {{"by the model", kOrange}},
                 largest(
                     usage, [](const UsageRow& row) { return row.possible; },
                     [](const UsageRow& row) {
                       return Bar{shown_name(row.name), {row.possible}, human_hours(row.possible)};
                     }));
  std::vector<Bar> causes;
  for (const auto& [cause, hours] : usage.total.causes.ranked())
    causes.push_back({std::string(cause), {hours}, human_hours(hours)});
  html += draw_hours("Why jobs were not placed", {{"not placed", kGrey}}, causes);
  return html + draw_calendar(usage.hours_by_day) + as_table(list_usage(usage)) + "</html>\n";
}

}  // namespace georank
