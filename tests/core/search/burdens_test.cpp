#include "tests/core/cost/traffic.hpp"

namespace georank::test {
namespace {

constexpr int kWork = column_of(Quantity::kWork);
constexpr int kMemory = column_of(Quantity::kPeakMemory);

/// Rows of `columns` ranks, with ten times the bytes between rows. All ranks ask the same.
Profile even_profile(int rows, int columns) {
  Profile profile = stored_profile(halo_traffic({rows, columns}, {{5e6, 10}, {5e5, 10}}));
  profile.quantities.assign(profile.ranks, {10, 1e8, 0});
  return profile;
}

Amounts fullest(const Profile& profile, Mapping mapping, int per_node) {
  for (int& slot : mapping) slot /= per_node;
  return most_of_each(contracted(profile.quantities, mapping, profile.ranks / per_node));
}

TEST(Burdens, NoiseMovesNothing) {
  Profile profile = even_profile(8, 8);
  const Mapping usual = choice_for(profile, "ranks-per-node=8").mapping;
  for (int seed = 0; seed < 10; ++seed) {
    Random random(seed);
    for (Amounts& row : profile.quantities) {
      row = {7.0 + random.below(7), 1e8 + 1e6 * random.below(12), 1e5 * random.below(9)};
    }
    EXPECT_EQ(choice_for(profile, "ranks-per-node=8").mapping, usual) << seed;
  }
}

TEST(Burdens, ALargeColumnStaysSpreadAndTheRestStillGains) {
  Profile profile = even_profile(8, 8);
  for (int rank = 0; rank < 64; rank += 8) profile.quantities[rank][kMemory] = 2e9;
  const Choice choice = choice_for(profile, "ranks-per-node=8");
  EXPECT_EQ(fullest(profile, choice.mapping, 8)[kMemory], 2.7e9);
  EXPECT_LT(bytes_left(choice.claim), 0.5);
}

TEST(Burdens, WorkIsSpreadOnlyWhereThatCostsLittle) {
  // Two pairs share each node, and any two may.
  Profile profile{8, std::nullopt, {{0, 1, 1e6}, {2, 3, 1e6}, {4, 5, 1e6}, {6, 7, 1e6}}};
  profile.quantities.assign(8, {1, 0, 0});
  for (const int rank : {0, 2}) profile.quantities[rank][kWork] = 20;
  const Choice choice = choice_for(profile, "ranks-per-node=4");
  EXPECT_EQ(choice.reason, Reason::kSpreadsWork);
  EXPECT_EQ(fullest(profile, choice.mapping, 4)[kWork], 23);
  EXPECT_EQ(choice.claim.after.off_node_volume, 0);

  std::swap(profile.quantities[1], profile.quantities[2]);
  EXPECT_EQ(choice_for(profile, "ranks-per-node=4").mapping, sequence(8));
}

TEST(Burdens, NoNodeGetsClearlyMoreAndNoRankLeavesItsKind) {
  int moves = 0;
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    Profile profile = even_profile(4 + random.below(4), 6);
    for (int i = 0; i < 6; ++i) {
      profile.quantities[random.below(profile.ranks)][random.below(3)] += 1e9 * (1 + i % 3);
    }
    const Options options = options_of("ranks-per-node=6");
    Machine machine = load_offline_machine(options, profile.ranks);
    const int kinds = 1 + seed % 3;
    for (int slot = 0; slot < profile.ranks; ++slot) machine.kind_of_slot.push_back(slot % kinds);
    const Mapping mapping = compute_mapping(profile.pattern(), machine, options.method);
    moves += std::ranges::is_sorted(mapping) ? 0 : 1;
    for (int rank = 0; rank < profile.ranks; ++rank) EXPECT_EQ(mapping[rank] % kinds, rank % kinds);
    EXPECT_THAT(fullest(profile, mapping, 6),
                testing::Pointwise(testing::Le(),
                                   not_clearly_more(fullest(profile, sequence(profile.ranks), 6))))
        << seed;
  }
  EXPECT_GE(moves, 15);
}

}  // namespace
}  // namespace georank::test
