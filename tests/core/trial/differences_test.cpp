#include "core/trial/differences.hpp"

#include "tests/core/support.hpp"

namespace georank::test {
namespace {

using Texts = std::vector<std::string_view>;

std::string differences(const Texts& native, const Texts& placed) {
  std::vector<std::string> found;
  for (const auto& [was, is] : compare_texts(native, placed, {"n1.site", "n2"}).differences) {
    found.push_back(concat(was, " -> ", is));
  }
  return join(found, "; ");
}

bool are_same(std::string_view native, std::string_view placed) {
  return differences({native, native}, {placed}).empty();
}

TEST(Answers, NumbersMayDifferOnlyInTheirLastDigits) {
  for (const auto& [a, b] : {std::pair("-3.1415926535897931", "-3.1415926535912345"),
                             {"1.23456", "1.23459"},
                             {"0.99999999999", "1"},
                             {"1.25D+03", "1.26D+03"},
                             {"2.2e-16", "-4.4e-15"},
                             {"0", "1.1e-16"},
                             {"-0.000", "0.000"}}) {
    EXPECT_TRUE(are_same(concat("sum = ", a), concat("sum =  ", b))) << a;
  }
  for (const auto& [a, b] : {std::pair("140", "141"),
                             {"9007199254740993", "9007199254740992"},
                             {"1.5", "1.6"},
                             {"+1.5", "+2.5"},
                             {"1.5", "-1.5"},
                             {"1.23456", "1.23556"},
                             {"1.0e5", "1.0e6"},
                             {"1.6e-19", "3.2e-19"},
                             {"1.5", "nan"},
                             {"3fa9", "3fa8"}}) {
    EXPECT_FALSE(are_same(concat("sum = ", a), concat("sum = ", b))) << a;
  }
}

TEST(Answers, TheOrderOfLinesDoesNotCountButTheirNumberDoes) {
  EXPECT_TRUE(are_same("rank 0: 5\nrank 1: 7\ndone\n", "done\r\nrank 1: 7\r\n\r\nrank 0: 5"));
  EXPECT_EQ(differences({"rank 0: 5\nrank 1: 7"}, {"rank 1: 5\nrank 0: 5"}),
            "rank 1: 7 -> rank 1: 5");
  EXPECT_EQ(differences({"ok\nok"}, {"ok"}), "ok -> ");
  EXPECT_EQ(differences({"ok"}, {"ok\nlost atoms"}), " -> lost atoms");
}

TEST(Answers, WhatVariesNativelyIsLeftOut) {
  const Texts native{"job a7x\nloop 1.5\nsum 9", "job b8y\nloop 1.7\nsum 9"};
  EXPECT_EQ(differences(native, {"job c9z\nloop 0.4\nsum 9"}), "");
  EXPECT_EQ(differences(native, {"job c9z\nloop 0.4\nsum 8"}), "sum 9 -> sum 8");
  EXPECT_EQ(compare_texts(native, {}).left_out, 2);
}

TEST(Answers, ALongNumberCountsAlsoBesideOneThatVaries) {
  const Texts native{"1 -76.010746 0.3\n2 -76.026112 0.5", "1 -76.010746 0.3\n2 -76.026112 0.6"};
  EXPECT_EQ(differences(native, {"1 -76.010746 0.1\n2 -76.026112 0.2"}), "");
  EXPECT_THAT(differences(native, {"1 -76.010746 0.1\n2 -75.026112 0.2"}), HasSubstr("-75.026112"));
}

TEST(Answers, TimesAndHostsAreNoAnswersEvenIfNativeRunsAgree) {
  EXPECT_TRUE(are_same("Total wall time: 0:01:02", "Total wall time: 0:00:48"));
  EXPECT_TRUE(are_same("done in 12 s, at 23146 MiB", "done in 9 s, at 23001 MiB"));
  EXPECT_TRUE(are_same("rank 3 is on n1.site", "rank 3 is on n2.site"));
  EXPECT_FALSE(are_same("time 3 sum 12", "time 3 sum 13"));
  EXPECT_FALSE(are_same("energy over time 1.234567", "energy over time 1.334567"));
}

TEST(Answers, AmountsOfMemoryAreNoAnswers) {
  EXPECT_TRUE(are_same("heap = 52428793 doubles", "heap = 52428797 doubles"));
  EXPECT_TRUE(are_same("most K-bytes 1300 280000", "most K-bytes 1299 281000"));
  EXPECT_FALSE(are_same("MB: 12 checksum 77", "MB: 12 checksum 78"));
  EXPECT_FALSE(are_same("12 MB 77", "12 MB 78"));
}

TEST(Answers, OneOddPlacedRunCountsOnlyByALongNumber) {
  EXPECT_EQ(differences({"idle 0.1", "idle 0.1"}, {"idle 0.1", "idle 0.2", "idle 0.1"}), "");
  EXPECT_NE(differences({"sum 1.00001"}, {"sum 1.00001", "sum 1.20001", "sum 1.00001"}), "");
}

TEST(Answers, ShuffledAndRoundedTablesAgreeUntilOneCellIsWrong) {
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    std::vector<std::array<double, 2>> rows(200);
    for (auto& row : rows) row = {1.0 * random.below(5), 1 + random.fraction()};
    const auto print = [&](double rounding) {
      random.shuffle(rows);
      std::string text;
      for (const auto& [rank, value] : rows) {
        text += concat(rank, ' ', value * (1 + rounding * random.fraction()), ' ',
                       fixed(random.fraction(), 2), '\n');
      }
      return text;
    };
    const std::array native{print(0), print(0)};
    EXPECT_EQ(differences({native[0], native[1]}, {print(1e-12)}), "") << seed;
    rows[0][1] *= 1.00001;
    EXPECT_NE(differences({native[0], native[1]}, {print(1e-12)}), "") << seed;
  }
}

}  // namespace
}  // namespace georank::test
