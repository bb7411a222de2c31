// What a run is told: its verdict, the assessment of its pattern, and the next step.

#include "core/verdict/verdict.hpp"
#include "core/logs/assessment.hpp"
#include "core/logs/forecast.hpp"
#include "core/logs/recorder.hpp"
#include "core/verdict/advice.hpp"
#include "core/verdict/causes.hpp"
#include "core/verdict/closing_lines.hpp"
#include "core/verdict/reasons.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

using testing::Contains;
using testing::Not;

/// A run on 16 slots in nodes of 4, without a log folder.
struct LoggedRun {
  LoggedRun(const Graph& traffic, Mapping slots, const std::string& placed_by,
            std::string_view settings = "")
      : job(concat("grid=16 ranks-per-node=4 ", settings)), mapping(std::move(slots)) {
    job.options.grid.reset();
    Summary start;
    start.program = "app";
    start.placed_by = placed_by;
    Recorder recorder({job.machine, mapping, sequence(16), job.options}, start, nullptr);
    for (int rank = 0; rank < 16; ++rank) {
      std::vector<TrafficRow> rows;
      for (const Arc& arc : traffic.arcs(rank)) {
        rows.push_back({rank, arc.to, TrafficKind::kPointToPoint, {1, 1000}});
      }
      recorder.add_rank(rows, {}, std::nullopt);
    }
    recorder.conclude({{}, {}, {}, {10, 4, 3, 5}}, {});
    summary = recorder.summary();
    profile = recorder.profile();
  }

  std::string advice(bool is_recorded = false) {
    const Forecast forecast(profile, is_recorded, false, job.machine, summary);
    if (const auto& pattern = forecast.pattern()) {
      Team alone;
      forecast.predict(choose_mapping(*pattern, job.machine, job.options.method, alone), 3,
                       summary);
    }
    summary.advice = advise_on_placing({summary, profile, job.options, false, forecast.grid(),
                                        "logs/learned.profile", is_recorded})
                         .text;
    return next_step(summary);
  }

  Job job;
  Mapping mapping;
  Summary summary;
  Profile profile;
};

Graph square() { return Grid::with_faces({4, 4}).graph(); }
Graph line() { return Grid::with_faces({16}).graph(); }
Mapping tiles() { return {0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15}; }

TEST(Verdict, OfASilentRunHasNoTrafficAndSaysSo) {
  LoggedRun run(Graph::directed(16, {}), sequence(16), "none");
  EXPECT_THAT(traffic_line(run.summary), testing::IsEmpty());
  EXPECT_THAT(run.advice(), HasSubstr("no traffic between ranks"));
}

TEST(Verdict, TellsTheGainOnceOnAFlatNetwork) {
  EXPECT_THAT(
      detail_lines(LoggedRun(square(), tiles(), "grid").summary),
      ElementsAre(HasSubstr("app: 16 ranks on 4 nodes; moved 8 ranks, by grid"),
                  "off-node traffic: 24.0 kB -> 16.0 kB (-33%)", "time: 10.0 s, 40% of it in MPI"));
}

TEST(Verdict, AddsHopsWhereTheySayMore) {
  EXPECT_THAT(traffic_line(LoggedRun(square(), tiles(), "grid", "network=mesh:4").summary),
              HasSubstr("(-33%); hops per byte: 0.500 -> 0.500 (0%)"));
}

/// The longest that each part of a verdict gets.
Summary largest_summary() {
  LoggedRun run(square(), sequence(16), "none", "network=mesh:4 node-levels=2x2");
  run.advice();
  Summary summary = run.summary;
  summary.program = std::string(300, 'x');
  summary.ranks = 1'048'576;
  summary.nodes = 65'536;
  summary.seconds = Seconds{123456, 123456, 1, 1};
  summary.forecast = Saving{12345, 1234, 123456, true, 1000};
  summary.notes = {"a note", std::string(300, 'x')};
  return summary;
}

void expect_five_short_lines(const Summary& summary, const std::string& step) {
  const auto lines = closing_lines(summary, {step, false, "recorded the profile p", "logs"});
  EXPECT_EQ(lines.size(), 5U);
  for (const std::string& line : lines) EXPECT_LE(("georank: " + line).size(), 110U) << line;
  EXPECT_EQ(lines[3], "next: " + step);
}

TEST(Verdict, HasFiveLinesOf110ColumnsForEveryCause) {
  Summary summary = largest_summary();
  for (const std::string_view cause : all_causes()) {
    summary.cause = cause;
    expect_five_short_lines(summary, step_for(cause, std::string(300, 'x')));
  }
  summary.moved_ranks = summary.ranks;
  summary.placed_by = "MPI_Dist_graph_create";
  for (const Estimate& saving : {Estimate{0.2, 0.15, 0.25, 10}, Estimate{0, -1.5, 0.055, 10}}) {
    summary.saving = saving;
    expect_five_short_lines(summary, "keep these settings");
    EXPECT_THAT(closing_lines(summary, {})[2], HasSubstr(describe(saving)));
  }
}

TEST(Troubleshooting, QuotesTheVerdictsWordsForEveryCause) {
  const std::string page = TextFile::read(GEORANK_TESTS "/../docs/troubleshooting.md").text;
  std::size_t rows = 0;
  for (const std::string_view line : words(page, "\n")) rows += line.starts_with("| (`") ? 1 : 0;
  EXPECT_EQ(rows, all_causes().size());
  for (const std::string_view cause : all_causes()) {
    const std::string step = step_for(cause, "…");
    ASSERT_NE(step, "") << cause;
    EXPECT_NE(page.find(concat("| (`", cause, "`) | ", step, " |")), std::string::npos) << step;
  }
}

TEST(Verdict, ForecastsByTheCostAndNeverMoreThanTheLeastTimeInMpi) {
  LoggedRun run(square(), sequence(16), "none");
  run.advice();
  // Whichever rank the others wait for, 8 fewer messages of 1 kB leave the nodes.
  const Saving saving = run.summary.forecast.value();
  EXPECT_GT(saving.seconds, 3e-7);
  EXPECT_LT(saving.seconds, 1e-4);
  EXPECT_THAT(time_line(run.summary), testing::ContainsRegex("would save about .* and up to"));
  const Reading claim{run.summary.before.value(), run.summary.predicted.value()};
  EXPECT_LE(forecast_saving(claim, Seconds{10, 4, 1e-7, 5}, false).most, 1e-7);

  const Saving probed = forecast_saving(claim, Seconds{1e-4, 5e-5, 5e-5, 5e-5}, true);
  EXPECT_LE(probed.least, probed.seconds);
  EXPECT_GE(probed.most, probed.seconds);
  EXPECT_LT(probed.most, saving.most);
}

TEST(Verdict, TellsTheCostOfASearchThatDentsTheSaving) {
  LoggedRun run(square(), sequence(16), "none");
  run.advice();
  run.summary.forecast = Saving{2, 1, 4, true, 0.5};
  EXPECT_THAT(time_line(read_summary(file_of(format_summary(run.summary)))),
              testing::EndsWith("(1.00 s to 4.00 s); the search would cost 0.50 s"));
  run.summary.forecast->search = 0.01;
  EXPECT_THAT(time_line(run.summary), testing::EndsWith("(1.00 s to 4.00 s)"));
}

TEST(Verdict, BelievesTheAdaptersOverTheModelUnlessFilesOrOtherJobsCanExplainThem) {
  LoggedRun run(square(), tiles(), "profile", "profile=p");
  run.summary.after.value().volume = run.summary.before.value().volume = 10e6;
  run.summary.recorded_wires = Wires{10e6, 4};
  const auto result_with = [&](Wires wires) {
    run.summary.wires = wires;
    return run.summary.result_of_move().value();
  };
  EXPECT_EQ(result_with({10.5e6, 4}), Reason::kGains);
  EXPECT_EQ(result_with({20e6, 4, 10e6}), Reason::kGains);
  EXPECT_EQ(result_with({20e9, 4}), Reason::kGains);
  EXPECT_EQ(result_with({20e6, 8}), Reason::kGains);
  EXPECT_EQ(result_with({20e6, 4}), Reason::kMoreOnWires);
  EXPECT_THAT(traffic_line(run.summary), HasSubstr("(+100%) by the nodes' adapters"));
  EXPECT_THAT(run.advice(), HasSubstr("did harm"));
  EXPECT_EQ(detail_lines(read_summary(file_of(format_summary(run.summary)))),
            detail_lines(run.summary));
}

TEST(Verdict, CallsNoSingleRunFasterOrSlower) {
  LoggedRun run(square(), tiles(), "profile", "profile=p");
  for (const double recorded : {2, 10, 50}) {
    run.summary.recorded_seconds = Seconds{recorded, 1, 1, 1};
    EXPECT_THAT(run.advice(), HasSubstr("keep these settings; georank trial"));
    EXPECT_THAT(join(detail_lines(run.summary), "\n"),
                Not(testing::ContainsRegex("faster|slower|save")));
  }
}

TEST(Verdict, GivesAMeasuredSavingWithItsInterval) {
  LoggedRun run(square(), tiles(), "store");
  const auto told = [&](const Estimate& saving) {
    run.summary.saving = saving;
    return time_line(read_summary(file_of(format_summary(run.summary))));
  };
  EXPECT_THAT(told({0.2, 0.15, 0.25, 10}),
              testing::EndsWith("measured over 10 runs, placing saves 20% of the time (95% "
                                "interval: 15% to 25%)"));
  EXPECT_THAT(told({-0.2, -0.25, -0.15, 10}), HasSubstr("adds 20% to the time (95% interval: 15%"));
  EXPECT_THAT(told({0.05, -0.1, 0.2, 10}), HasSubstr("makes no clear difference"));
}

TEST(Reasons, EveryLossHasWordsOfItsOwnKind) {
  for (int number = 0; number < length(kReasonCodes); ++number) {
    const auto reason = static_cast<Reason>(number);
    if (!is_loss(reason)) continue;
    EXPECT_THAT(
        describe_result(reason),
        testing::ContainsRegex("(did harm, since it made|by the model, make) the job [a-z]"));
    EXPECT_THAT(describe_refusal(reason, 3), testing::ContainsRegex("could make the job [a-z]"));
  }
  EXPECT_EQ(code_of(Reason::kMoreOnWires), kReasonCodes.back());
}

TEST(Verdict, ReadsBackFromItsFile) {
  LoggedRun run(square(), tiles(), "profile");
  run.summary.recorded_seconds = Seconds{12, 6, 5, 7};
  run.summary.notes = {"a note"};
  EXPECT_EQ(detail_lines(read_summary(file_of(format_summary(run.summary)))),
            detail_lines(run.summary));
  EXPECT_THAT(detail_lines(run.summary), Contains(HasSubstr("12.0 s when recorded")));
}

TEST(Advice, NamesTheSettingThatGetsTheForecast) {
  EXPECT_EQ(LoggedRun(square(), sequence(16), "none").advice(),
            "to get that, set GEORANK_GRID=4x4 GEORANK_ORDER=column");
  EXPECT_THAT(LoggedRun(line(), sequence(16), "none").advice(), HasSubstr("no order"));
}

TEST(Advice, NeverKeepsALossAndNeverRepeatsTheLastStep) {
  for (const char* placed_by : {"grid", "mapping", "profile", "store", "MPI_Cart_create"}) {
    const bool has_profile = placed_by == std::string_view("profile");
    const std::string advice =
        LoggedRun(line(), tiles(), placed_by, has_profile ? "profile=p" : "").advice();
    EXPECT_THAT(advice, testing::AllOf(HasSubstr("did harm"), Not(HasSubstr("keep")))) << placed_by;
    EXPECT_EQ(advice.find("set GEORANK_PROFILE") == std::string::npos, has_profile) << advice;
  }
}

TEST(Advice, BelievesTheClockOverTheTraffic) {
  LoggedRun run(line(), tiles(), "store");
  run.summary.saving = Estimate{0.13, 0.1, 0.16, 10};
  EXPECT_EQ(run.advice(), "keep these settings");
}

TEST(Assessment, TellsAProgramThatTilesItsOwnNodesFromOneThatGained) {
  LoggedRun gained(square(), tiles(), "grid");
  EXPECT_FALSE(assess({square()}, gained.profile, gained.summary).follows_placement);

  // Whatever the ranks on them, the slots talk as the tiles of a square.
  Mapping scrambled = sequence(16);
  Random(4).shuffle(scrambled);
  const Graph by_slot = square().contract(tiles(), 16);
  LoggedRun arranged(by_slot.contract(inverse(scrambled), 16), scrambled, "grid");
  arranged.summary.follows_placement =
      assess({square()}, arranged.profile, arranged.summary).follows_placement;
  EXPECT_TRUE(arranged.summary.follows_placement);
  EXPECT_THAT(detail_lines(arranged.summary), Contains("off-node traffic: 16.0 kB"));
}

TEST(Assessment, DoesNotBlameAPatternThatHasDrifted) {
  auto edges = square().flows();
  edges.resize(19);
  edges.push_back({0, 5, 1});
  LoggedRun run(Graph::undirected(16, edges), tiles(), "store");
  EXPECT_FALSE(
      assess({square(), std::nullopt, 48'000, 24'000}, run.profile, run.summary).follows_placement);
  EXPECT_EQ(run.summary.result_of_move(), Reason::kGains);
}

}  // namespace
}  // namespace georank::test
