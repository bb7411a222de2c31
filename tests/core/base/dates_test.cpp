#include "core/base/dates.hpp"

#include <ctime>

#include "tests/core/support.hpp"

namespace georank::test {
namespace {

TEST(Dates, AreTheCLibrarysAndReadBack) {
  Random random(1);
  for (int round = 0; round < 1000; ++round) {
    const std::time_t time = random.below(2'000'000'000) * std::time_t{2};
    std::array<char, 32> text{};
    std::strftime(text.data(), text.size(), "%FT%TZ", std::gmtime(&time));
    ASSERT_EQ(utc_time(static_cast<double>(time)), text.data());
    ASSERT_EQ(parse_utc_time(text.data()), time);
  }
  EXPECT_EQ(parse_utc_time("1970-01-02"), kSecondsOfDay);
  for (const char* text : {"", "2026-02-29", "1969-12-31", "26-1-1", "2026-01-01T24:00:00Z"}) {
    EXPECT_FALSE(parse_utc_time(text)) << text;
  }
}

}  // namespace
}  // namespace georank::test
