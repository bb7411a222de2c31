#include "core/trial/trial.hpp"

#include "tests/core/store/run_series.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

/// A made-up job, which takes 10 s natively and answers 1.
struct MadeUpJob {
  struct Placed {
    double seconds = 8;
    int answer = 1;
    int status = 0;
  };
  /// The ways that move a rank.
  std::map<Way, Placed> ways{{Way::kLeastCost, {}}};
  double noise = 0.01;
  bool is_known = false;
  std::vector<Way> kept = {};

  TrialRun run(std::optional<Way> way, Random& random) {
    const bool has_choice = way && ways.contains(*way);
    const bool moves = way && std::exchange(is_known, true) && has_choice;
    const Placed placed = moves ? ways[way.value()] : Placed{10};
    TrialRun run{way, placed.status, placed.seconds * std::exp(noise * normal(random))};
    run.texts["out"] = concat("answer ", placed.answer);
    if (!way) return run;
    Summary& summary = run.summary.emplace();
    summary.moved_ranks = moves ? 4 : 0;
    summary.reason = has_choice ? Reason::kGains : Reason::kGainsTooLittle;
    summary.fewest_bytes_share = ways.contains(Way::kFewestBytes) ? 0.5 : 1;
    return run;
  }

  Trial tried(std::uint64_t seed = 1, int pairs = 5) {
    Random random(~seed);
    Trial trial(
        {[&](std::optional<Way> way, double /*limit*/) { return run(way, random); },
         [&](const Trial& /*trial*/, const WayResult& result) { kept.push_back(result.way); },
         [](const std::string& /*line*/) {}},
        pairs, seed);
    trial.run(is_known);
    return trial;
  }
};

std::string orders_of(const Trial& trial) {
  std::string letters;
  for (const TrialRun& run : trial.runs()) letters += run.order()[0];
  return letters;
}

TEST(Trial, RecordsIfNeedBeAndThenDrawsTheOrderOfEachPair) {
  std::set<std::string> orders;
  for (int seed = 0; seed < 10; ++seed) {
    const Trial trial = MadeUpJob{}.tried(seed);
    EXPECT_STREQ(trial.verdict(), "faster");
    EXPECT_THAT(*orders.insert(orders_of(trial)).first, testing::MatchesRegex("r(np|pn){5}"));
  }
  EXPECT_GT(orders.size(), 4U);
  EXPECT_EQ(MadeUpJob{.is_known = true}.tried().runs().size(), 10U);
}

TEST(Trial, TheIntervalIsStudents) {
  // The ratios' logarithms have the mean -0.2 and the standard error 0.1, and t is 12.706.
  const Estimate saving =
      estimate_from_pairs(std::to_array<TimedPair>({{1, std::exp(-0.1)}, {2, 2 * std::exp(-0.3)}}));
  EXPECT_NEAR(std::log(1 - saving.saved), -0.2, 1e-9);
  EXPECT_NEAR(std::log(1 - saving.least), -0.2 + 1.2706, 0.002);
}

TEST(Trial, SeldomClaimsWhatIsNotThere) {
  int claims = 0;
  for (int seed = 0; seed < 400; ++seed) {
    MadeUpJob job{{{Way::kLeastCost, {10}}}, 0.1};
    claims += job.tried(seed).verdict() == std::string_view("unclear") ? 0 : 1;
  }
  EXPECT_NEAR(claims, 20, 10);
}

TEST(Trial, OneRunShowsThatThereIsNothingToMove) {
  const Trial trial = MadeUpJob{{}}.tried();
  EXPECT_STREQ(trial.verdict(), "nothing-to-move");
  EXPECT_EQ(orders_of(trial), "r");
}

TEST(Trial, TheFasterOfTwoMappingsWins) {
  for (const double seconds : {7, 9}) {
    MadeUpJob job{{{Way::kLeastCost, {8}}, {Way::kFewestBytes, {seconds}}}};
    EXPECT_EQ(job.tried().result()->way, seconds < 8 ? Way::kFewestBytes : Way::kLeastCost);
    EXPECT_THAT(job.kept, ElementsAre(Way::kLeastCost, Way::kFewestBytes));
  }
  const MadeUpJob slower{{{Way::kFewestBytes, {12}}}};
  EXPECT_STREQ(MadeUpJob(slower).tried().verdict(), "slower");
}

TEST(Trial, AWrongAnswerOrACrashEndsWithANativeRun) {
  for (int seed = 0; seed < 12; ++seed) {
    MadeUpJob job{{{Way::kLeastCost, {8, 1 + seed % 2, seed % 2 == 0 ? 139 : 0}}}};
    const Trial trial = job.tried(seed, 1 + seed % 5);
    EXPECT_STREQ(trial.verdict(), "differs");
    EXPECT_THAT(orders_of(trial), testing::EndsWith("n"));
  }
}

TEST(Trial, WholeNodesMayWinWhereSingleRanksChangeTheAnswer) {
  MadeUpJob job{{{Way::kLeastCost, {5, 2}}, {Way::kWholeNodes, {9}}}};
  const Trial trial = job.tried();
  EXPECT_STREQ(trial.verdict(), "faster");
  EXPECT_EQ(trial.result()->way, Way::kWholeNodes);
}

}  // namespace
}  // namespace georank::test
