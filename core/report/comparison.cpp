#include "core/report/comparison.hpp"

#include <algorithm>
#include <map>

#include "core/report/listings.hpp"
#include "core/verdict/reasons.hpp"
#include "core/verdict/verdict.hpp"

namespace georank {
namespace {

std::string describe_run(const char* label, const std::string& folder, const Summary& summary) {
  return concat(label, " is ", folder, ": ", heading_line(summary));
}

std::vector<std::string> cautions(const Summary& a, const Summary& b) {
  std::vector<std::string> lines;
  if (a.program != b.program) lines.emplace_back("The runs are of different programs.");
  if (a.ranks != b.ranks || a.nodes != b.nodes) lines.emplace_back("The runs differ in size.");
  if (!a.is_complete || !b.is_complete) {
    lines.emplace_back(
        "A run that did not reach MPI_Finalize counts only up to its last snapshot.");
  }
  if (a.seconds.has_value() != b.seconds.has_value()) {
    lines.emplace_back(
        "One run's logs are from a release that counted no time and no collectives.");
  } else if (a.is_measured && b.is_measured && a.after && b.after &&
             std::abs(a.after->volume - b.after->volume) > 0.05 * a.after->volume) {
    lines.emplace_back(
        "The runs sent different amounts in all, so they may not have done the same work.");
  }
  if (const auto& saving = b.saving ? b.saving : a.saving) {
    lines.push_back(
        concat("Measured over ", saving->runs, " runs, placing ", describe(*saving), '.'));
  } else if (a.seconds && b.seconds) {
    lines.push_back(concat("A took ", human_seconds(a.seconds->run), " and B ",
                           human_seconds(b.seconds->run),
                           ", as measured. Single runs vary, so these two cannot show which order "
                           "is better; georank trial can."));
  }
  return lines;
}

template <class Format>
void add_row(Listing& listing, const std::string& label, double a, double b, const Format& format) {
  listing.rows.push_back({label, format(a), format(b), percent_change(a, b)});
}

Listing compare_times(const Seconds& a, const Seconds& b) {
  Listing listing{"Time", 1, {{"", "A", "B", "change"}}};
  add_row(listing, "run", a.run, b.run, human_seconds);
  if (a.mpi_most == 0 || b.mpi_most == 0) return listing;
  add_row(listing, "in MPI, mean over ranks", a.mpi_mean, b.mpi_mean, human_seconds);
  add_row(listing, "in MPI, least", a.mpi_least, b.mpi_least, human_seconds);
  add_row(listing, "in MPI, most", a.mpi_most, b.mpi_most, human_seconds);
  return listing;
}

Listing compare_traffic(const Metrics& a, const Metrics& b) {
  Listing listing{"Traffic", 1, {{"", "A", "B", "change"}}};
  add_row(listing, "all traffic", a.volume, b.volume, human_bytes);
  add_row(listing, "modelled from collectives", a.modelled_volume, b.modelled_volume, human_bytes);
  add_row(listing, "off-node traffic", a.off_node_volume, b.off_node_volume, human_bytes);
  add_row(listing, "hops per byte", a.average_weighted_hops(), b.average_weighted_hops(),
          [](double hops) { return fixed(hops, 3); });
  add_row(listing, "busiest link", a.max_data, b.max_data, human_bytes);
  if (a.inner_levels.size() != b.inner_levels.size()) return listing;
  for (const int level : a.dividing_levels()) {
    add_row(listing, concat("off-", a.inner_levels[level].name, " traffic"),
            a.crossing_volume(level), b.crossing_volume(level), human_bytes);
  }
  return listing;
}

Listing compare_functions(const RunReport& a, const RunReport& b) {
  std::map<std::string, std::pair<double, double>> by_name;
  for (const auto& function : a.functions) {
    by_name[function.name].first = function.seconds / a.summary.ranks;
  }
  for (const auto& function : b.functions) {
    by_name[function.name].second = function.seconds / b.summary.ranks;
  }
  std::vector<std::pair<std::string, std::pair<double, double>>> rows(by_name.begin(),
                                                                      by_name.end());
  std::ranges::stable_sort(rows, std::greater(),
                           [](const auto& row) { return row.second.first + row.second.second; });
  rows.resize(std::min(rows.size(), kListedRows));
  Listing listing{"Mean time in each MPI function", 1, {{"", "A", "B", "change"}}};
  for (const auto& [name, seconds] : rows) {
    add_row(listing, name, seconds.first, seconds.second, human_seconds);
  }
  return listing;
}

}  // namespace

RunComparison compare_runs(const std::string& first_folder, const std::string& second_folder) {
  const RunReport first = examine_totals(first_folder);
  const RunReport second = examine_totals(second_folder);
  const Summary& a = first.summary;
  const Summary& b = second.summary;
  RunComparison comparison{
      {describe_run("A", first_folder, a), describe_run("B", second_folder, b)}, {}};
  for (const std::string& line : cautions(a, b)) comparison.lines.push_back(line);
  if (a.seconds && b.seconds) comparison.listings.push_back(compare_times(*a.seconds, *b.seconds));
  if (a.is_measured && b.is_measured && a.after && b.after) {
    comparison.listings.push_back(compare_traffic(*a.after, *b.after));
  } else {
    comparison.lines.emplace_back("Traffic was not logged in both runs.");
  }
  if (first.has_times() && second.has_times()) {
    comparison.listings.push_back(compare_functions(first, second));
  }
  return comparison;
}

std::string comparison_as_text(const RunComparison& comparison) {
  std::string text;
  for (const std::string& line : comparison.lines) text += printable(line) + '\n';
  for (const Listing& listing : comparison.listings) text += listing_as_text(listing);
  return text;
}

}  // namespace georank
