#include "core/report/page/page.hpp"

#include <array>
#include <cctype>

#include "core/report/page/markup.hpp"
#include "core/verdict/advice.hpp"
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
.lead { color: #1c2430; font-size: 1.1em; }
.next { color: #1c2430; border-left: 4px solid #e39b3b; padding: .3em .7em; margin: .5em 0; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .1em 1em; margin: .2em 0; }
dt { font-weight: 600; }
dd { margin: 0; color: #4a5566; }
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

std::string sentence(std::string text) {
  if (text.empty()) return text;
  text[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(text[0])));
  return text + '.';
}

/// Which job it was, its result and the next step.
std::string draw_lead(const Summary& summary) {
  std::string html = element("p", escaped(job_line(summary)));
  for (const std::string& line : {time_line(summary), traffic_line(summary)}) {
    if (!line.empty()) html += element("p", escaped(sentence(line)), "class=lead");
  }
  html += element("p", element("b", "Next: ") + escaped(next_step(summary)), "class=next");
  if (!summary.placing_advice.empty())
    html += element("p", element("b", "Placing: ") + escaped(summary.placing_advice));
  for (const Finding& finding : summary.findings) {
    if (finding.text == summary.advice) continue;
    html += element("p", element("b", "Finding: ") + escaped(finding.text) + '.');
  }
  if (!summary.job_script.empty()) html += element("p", std::string(kJobScriptTitle));
  for (const std::string& line : summary.job_script)
    html += element("p", element("code", escaped(line)));
  if (!summary.fault().empty()) html += element("p", escaped("Fault: " + summary.fault()));
  html += element("p", escaped(heading_line(summary)));
  for (const std::string& line : caution_lines(summary))
    html += element("p", escaped(sentence(line)));
  return html;
}

std::string draw_notation() {
  constexpr auto kTerms = std::to_array<std::pair<const char*, const char*>>({
      {"Before, after",
       "This run's traffic as it would have gone in the launcher's order, and as it went. A figure "
       "such as 8 MB -&gt; 5 MB has both."},
      {"Off-node",
       "The bytes that go from one node to another. Off-package and off-cache include those."},
      {"Hop", "One link of the network on a message's way."},
      {"Counted, modelled",
       "georank counts what a rank sends to another. What a collective sends depends on MPI's "
       "algorithm, so it is modelled. The pictures show the likeliest algorithm."},
      {"0 -&gt; 4", "In a table of pairs, rank 0 sends to rank 4."},
      {"0..12/4",
       "Every fourth rank from 0 to 12. An &amp; separates the groups of an intercommunicator."},
      {"Row order",
       "The last axis of the grid changes fastest from rank to rank. In column order the first "
       "does."},
  });
  std::string terms;
  for (const auto& [term, meaning] : kTerms) terms += element("dt", term) + element("dd", meaning);
  return element("h2", "How to read this page") + element("dl", terms);
}

}  // namespace

std::string begin_page(std::string_view title) {
  return concat(kHead, element("title", escaped(title)), element("h1", escaped(title)));
}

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

std::string report_as_html(const RunReport& report) {
  const Summary& summary = report.summary;
  std::string html = begin_page("georank: " + summary.program);
  html += draw_lead(summary);
  if (!report.views.empty() && !report.is_in_bytes) {
    html += element("p", "No traffic was logged, so the pictures count the grid's own edges.");
  }
  html += draw_times(report);
  if (!report.views.empty()) {
    html += draw_matrices(report) + draw_grids(report) + draw_charts(report);
  }
  for (const Listing& listing : report.listings) html += as_table(listing);
  return html + draw_notation() + "</html>\n";
}

std::string comparison_as_html(const RunComparison& comparison) {
  std::string html = begin_page("georank: two runs");
  for (const std::string& line : comparison.lines) html += element("p", escaped(line));
  for (const Listing& listing : comparison.listings) html += as_table(listing);
  return html + "</html>\n";
}

}  // namespace georank::page
