#include "core/report/page/page.hpp"

#include "core/report/page/markup.hpp"
#include "core/verdict/verdict.hpp"

namespace georank::page {
namespace {

constexpr std::string_view kHead = R"(<!DOCTYPE html>
<html lang=en><meta charset=utf-8><meta name=viewport content="width=device-width">
<meta http-equiv=Content-Security-Policy content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel=icon href="data:,">
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; background: #fff; max-width: 980px;
       margin: 1.5em auto; padding: 0 1em; overflow-wrap: anywhere; }
h1 { font-size: 1.5em; margin: 0; }
h2 { font-size: 1.15em; margin: 1.3em 0 .2em; }
p { margin: .2em 0; color: #4a5566; }
.row { display: flex; flex-wrap: wrap; gap: .6em 1.5em; margin-top: .5em; }
.card { flex: 1 1 12em; background: #f1f4f9; border-radius: 6px; padding: .5em .9em; }
.card b { display: block; font-size: 1.15em; }
figure { flex: 1 1 20em; margin: 0; min-width: 0; }
figcaption { font-weight: 600; }
svg { max-width: 100%; font-size: 11px; }
text { fill: #4a5566; }
rect { shape-rendering: crispEdges; }
table { border-collapse: collapse; }
th, td { padding: .15em 1.4em .15em 0; text-align: left; border-bottom: 1px solid #e3e7ee; }
.number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; }
</style>
)";

std::string as_table(const Listing& listing) {
  std::string rows;
  for (const auto& row : listing.rows) {
    std::string cells;
    for (int i = 0; i < length(row); ++i) {
      cells += element(rows.empty() ? "th" : "td", escaped(row[i], 200),
                       i < listing.text_columns ? "" : "class=number");
    }
    rows += element("tr", cells);
  }
  return element("h2", listing.title) + element("table", rows);
}

std::string draw_cards(const Findings& findings) {
  const auto card = [&](const char* name, const auto& get, const auto& format) {
    const double before = std::invoke(get, findings.views.front().metrics);
    const double after = std::invoke(get, findings.views.back().metrics);
    if (findings.views.size() == 1) {
      return element("div", name + element("b", format(after)), "class=card");
    }
    return element("div",
                   concat(name, ", ", percent_change(before, after),
                          element("b", format(before) + " &rarr; " + format(after))),
                   "class=card");
  };
  const auto amount = [&](double volume) { return findings.amount(volume); };
  return element("div",
                 card("Off-node traffic", &Metrics::off_node_volume, amount) +
                     card("Average hops", &Metrics::average_weighted_hops,
                          [](double hops) { return fixed(hops, 3); }) +
                     card("Busiest link", &Metrics::max_data, amount),
                 "class=row");
}

}  // namespace

std::string findings_as_html(const Findings& findings) {
  const Summary& summary = findings.summary;
  const std::string title = "georank: " + escaped(summary.program);
  std::string html = concat(kHead, element("title", title), element("h1", title));
  auto lines = heading_lines(summary);
  const auto add_lines = [&](const std::vector<std::string>& more) {
    lines.insert(lines.end(), more.begin(), more.end());
  };
  // The cards tell the figures, unless there is a forecast among them.
  if (findings.views.empty() || summary.predicted) add_lines(traffic_lines(summary));
  add_lines(source_lines(summary));
  add_lines(time_lines(summary));
  if (!summary.fault.empty()) lines.push_back("Fault: " + summary.fault);
  lines.push_back("Next: " + next_step(summary));
  for (const std::string& line : lines) html += element("p", escaped(line));
  if (!findings.views.empty()) {
    if (!findings.is_in_bytes) {
      html += element("p", "No traffic was logged, so the figures count the grid's own edges.");
    }
    html += draw_cards(findings);
  }
  html += draw_times(findings);
  if (!findings.views.empty()) {
    html += draw_matrices(findings) + draw_grids(findings) + draw_charts(findings);
  }
  for (const Listing& listing : findings.listings) html += as_table(listing);
  return html + "</html>\n";
}

std::string comparison_as_html(const RunComparison& comparison) {
  const char* const title = "georank: two runs";
  std::string html = concat(kHead, element("title", title), element("h1", title));
  for (const std::string& line : comparison.lines) html += element("p", escaped(line));
  for (const Listing& listing : comparison.listings) html += as_table(listing);
  return html + "</html>\n";
}

}  // namespace georank::page
