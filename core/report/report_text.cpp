#include <algorithm>

#include "core/report/run_report.hpp"
#include "core/verdict/advice.hpp"
#include "core/verdict/verdict.hpp"

namespace georank {

std::string listing_as_text(const Listing& listing, std::size_t widest_cell) {
  std::vector<std::size_t> widths(listing.rows[0].size());
  for (const auto& row : listing.rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::max(widths[i], clipped(row[i], widest_cell).size());
    }
  }
  std::string text = concat('\n', listing.title, '\n');
  for (const auto& row : listing.rows) {
    for (int i = 0; i < length(row); ++i) {
      const std::string cell = clipped(row[i], widest_cell);
      const std::string padding(widths[i] - cell.size(), ' ');
      text += "  " + (i < listing.text_columns ? cell + padding : padding + cell);
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

std::string report_as_text(const RunReport& report) {
  const Summary& summary = report.summary;
  std::string text = printable(job_line(summary)) + '\n';
  for (const std::string& line : detail_lines(summary)) text += printable(line) + '\n';
  if (!summary.fault().empty()) text += concat("fault: ", printable(summary.fault()), '\n');
  for (const Finding& finding : summary.findings) {
    text += concat(finding.name(), ": ", printable(finding.text), '\n');
  }
  for (const Listing& listing : report.listings) text += listing_as_text(listing);
  text += concat("\nNext: ", printable(next_step(summary)), '\n');
  if (!summary.placing_advice.empty())
    text += concat("Placing: ", printable(summary.placing_advice), '\n');
  if (!summary.job_script.empty()) text += concat(kJobScriptTitle, '\n');
  for (const std::string& line : summary.job_script) text += concat("  ", printable(line), '\n');
  return text;
}

}  // namespace georank
