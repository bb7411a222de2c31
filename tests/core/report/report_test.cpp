#include "core/report/comparison.hpp"
#include "core/report/listings.hpp"
#include "core/report/page/page.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

constexpr const char* kPlainLogs = GEORANK_TESTS "/fixtures/logs-v1";
constexpr const char* kTimedLogs = GEORANK_TESTS "/fixtures/logs-v1-timed";

RunReport examine(const char* folder) {
  return examine_logs(folder, [](double /*done*/) {});
}

TEST(Report, RefusesWhatIsNoLogFolder) {
  EXPECT_THAT(complaint([] { examine(GEORANK_TESTS "/absent"); }), HasSubstr("is not a folder"));
  EXPECT_THAT(complaint([] { examine(GEORANK_TESTS); }), HasSubstr("has no summary.json"));
}

TEST(Report, ArrivesAtTheRunsOwnFiguresFromItsTables) {
  for (const char* folder : {kPlainLogs, kTimedLogs}) {
    const RunReport report = examine(folder);
    ASSERT_EQ(report.views.size(), 2U);
    const std::array told{report.summary.before.value(), report.summary.after.value()};
    for (int order = 0; order < 2; ++order) {
      const View& view = report.views[order];
      EXPECT_NEAR(view.metrics.off_node_volume, told[order].off_node_volume, 1);
      EXPECT_NEAR(view.metrics.weighted_hops, told[order].weighted_hops, 1);
      EXPECT_NEAR(std::accumulate(view.matrix.begin(), view.matrix.end(), 0.0), told[order].volume,
                  1);
    }
  }
}

TEST(Report, ListsFunctionsByTimeAndLeavesOutIdleOnes) {
  const auto functions = read_functions(kTimedLogs);
  EXPECT_EQ(functions.at(0).name, "MPI_Barrier");
  EXPECT_EQ(std::ranges::count(functions, "MPI_Comm_rank", &FunctionTotals::name), 0);
  EXPECT_EQ(std::ranges::count(functions, "MPI_Isend", &FunctionTotals::name), 1);
}

TEST(Report, DrawsTimesOnlyWhereThereAreAny) {
  EXPECT_EQ(page::draw_times(examine(kPlainLogs)), "");
  EXPECT_THAT(page::draw_times(examine(kTimedLogs)), HasSubstr("MPI_Barrier"));
}

TEST(Report, FindsNoChangeBetweenARunAndItself) {
  const RunComparison comparison = compare_runs(kTimedLogs, kTimedLogs);
  ASSERT_EQ(comparison.listings.size(), 3U);
  for (const Listing& listing : comparison.listings) {
    for (const auto& row : std::span(listing.rows).subspan(1)) EXPECT_EQ(row.back(), "0%");
  }
}

TEST(Report, AlignsWordsLeftAndNumbersRight) {
  EXPECT_EQ(listing_as_text({"Title", 1, {{"name", "n"}, {"a", "100"}}}),
            "\nTitle\n  name    n\n  a     100\n");
}

}  // namespace
}  // namespace georank::test
