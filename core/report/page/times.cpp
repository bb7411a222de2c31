#include <algorithm>

#include "core/report/listings.hpp"
#include "core/report/page/markup.hpp"
#include "core/report/page/page.hpp"

namespace georank::page {
namespace {

constexpr double kLabelWidth = 190;
constexpr double kBarWidth = 520;
constexpr double kValueWidth = 230;
constexpr double kRowHeight = 20;
constexpr const char* kInk = "#1c2430";
constexpr const char* kOfFunction = "#7fa9e6";

/// A time's mean over the ranks, and its least and most on one rank.
struct Spread {
  std::string name;
  double mean;
  double least;
  double most;
  const char* colour;
};

std::string draw_row(const Spread& spread, double top, double longest) {
  const auto at = [&](double seconds) {
    return kBarWidth * std::clamp(seconds / longest, 0.0, 1.0);
  };
  const double least = kLabelWidth + at(spread.least);
  const double most = kLabelWidth + at(spread.most);
  return label(kLabelWidth - 8, top + 12, spread.name, "end") +
         rectangle({kLabelWidth, top + 1, at(spread.mean), 14}, spread.colour) +
         rectangle({least, top + 7, std::max(most - least, 0.0), 2}, kInk) +
         rectangle({least, top + 4, 1, 8}, kInk) + rectangle({most, top + 4, 1, 8}, kInk) +
         label(kLabelWidth + kBarWidth + 8, top + 12,
               concat(human_seconds(spread.mean), " (", human_seconds(spread.least), " to ",
                      human_seconds(spread.most), ')'));
}

}  // namespace

std::string draw_times(const RunReport& report) {
  const auto& seconds = report.summary.seconds;
  if (!seconds || seconds->run <= 0 || !report.has_times()) return "";
  const auto outside = [&](double inside) { return std::max(seconds->run - inside, 0.0); };
  std::vector<Spread> rows{
      {"Outside MPI", outside(seconds->mpi_mean), outside(seconds->mpi_most),
       outside(seconds->mpi_least), "#b9c2d0"},
      {"All of MPI", seconds->mpi_mean, seconds->mpi_least, seconds->mpi_most, "#e39b3b"}};
  for (const FunctionTotals& function : report.functions) {
    if (rows.size() == kListedRows + 2 || function.seconds == 0) break;
    rows.push_back({function.name, function.seconds / report.summary.ranks, function.least_seconds,
                    function.most_seconds, kOfFunction});
  }
  const double base = (length(rows) + 1) * kRowHeight;
  std::string shapes = draw_legend(kLabelWidth, {{"outside MPI", rows[0].colour},
                                                 {"all of MPI", rows[1].colour},
                                                 {"one function", kOfFunction},
                                                 {"least to most", kInk}}) +
                       label(kLabelWidth + kBarWidth / 2, base + 28, "time of a rank", "middle");
  for (const double share : {0.0, 0.5, 1.0}) {
    shapes +=
        rectangle({kLabelWidth + share * kBarWidth, kRowHeight, 1, base - kRowHeight}, "#d5dae3") +
        label(kLabelWidth + share * kBarWidth, base + 12,
              share > 0 ? human_seconds(share * seconds->run) : "0", "middle");
  }
  for (int row = 0; row < length(rows); ++row) {
    shapes += draw_row(rows[row], (row + 1) * kRowHeight, seconds->run);
  }
  return element("h2", "Where the time went") +
         element("p",
                 "A bar is the mean over the ranks, and its line runs from the rank with the least "
                 "to the one with the most. A long line means that some ranks wait for others.") +
         element("div",
                 figure("Time, of a run of " + human_seconds(seconds->run),
                        kLabelWidth + kBarWidth + kValueWidth, base + 34, shapes),
                 "class=row");
}

}  // namespace georank::page
