#include "tests/core/cost/traffic.hpp"

namespace georank::test {
namespace {

Choice choice_among(const std::vector<Observations>& runs) {
  Pattern pattern = learn(runs[0]).pattern();
  for (const auto& run : std::span(runs).subspan(1)) pattern.rivals.push_back(learn(run).pattern());
  const Options options = options_of("ranks-per-node=4");
  Team alone;
  return choose_mapping(pattern, load_offline_machine(options, pattern.size()), options.method,
                        alone);
}

TEST(Rivals, ThatWantOppositeThingsKeepTheLaunchersOrder) {
  const auto heavy_columns = halo_traffic({4, 4}, {{1e6, 1}, {1e5, 1}});
  EXPECT_EQ(choice_among({heavy_columns}).reason, Reason::kGains);
  EXPECT_EQ(choice_among({heavy_columns, halo_traffic({4, 4}, {{1e5, 1}, {1e6, 1}})}).mapping,
            sequence(16));
}

TEST(Rivals, GetAMappingThatGainsUnderEachAndTheLeastIsClaimed) {
  const Choice choice = choice_among(
      {halo_traffic({4, 4}, {{1e7, 1}, {1e5, 1}}), halo_traffic({4, 4}, {{1e6, 1}, {1.2e6, 1}})});
  EXPECT_EQ(choice.reason, Reason::kGains);
  // Only tiles of 2x2 suit both. They cut 4 edges of each axis, where rows cut 12 of the first.
  EXPECT_NEAR(bytes_left(choice.claim), (4 + 4 * 1.2) / 12, 1e-9);
}

}  // namespace
}  // namespace georank::test
