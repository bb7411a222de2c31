#include "core/learn/grid_rules.hpp"

#include "core/pattern/factorization.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

Command command_of(std::string_view arguments) {
  const auto parts = words(arguments);
  return {"app", {parts.begin(), parts.end()}, "app"};
}

GridSample sample(const std::vector<int>& extents, std::string_view arguments = "",
                  bool is_declared = false) {
  const auto ranks = static_cast<int>(product(extents));
  return {ranks, extents, is_declared, {command_of(arguments).numbers_dividing(ranks)}};
}

std::string guessed(const std::vector<GridSample>& samples, int ranks,
                    std::string_view arguments = "") {
  std::vector<std::string> grids;
  for (const auto& guess : guess_grids(samples, ranks, command_of(arguments))) {
    grids.push_back(join(guess.extents, "x"));
  }
  return grids.empty() ? "none" : join(grids, " ");
}

TEST(Factorization, KnownAnswers) {
  EXPECT_THAT(closest_factors(72, 2), ElementsAre(9, 8));
  EXPECT_THAT(greedy_factors(72, 2), ElementsAre(12, 6));
  EXPECT_THAT(closest_factors(7, 3), ElementsAre(7, 1, 1));
  EXPECT_THAT(root_factors(32, 3), ElementsAre(2, 4, 4));
  EXPECT_THAT(fill_free_extents({0, 0, 2}, 24, false), ElementsAre(4, 3, 2));
  EXPECT_THAT(complaint([] { fill_free_extents({0, 5}, 24, false); }), HasSubstr("0x5"));
}

TEST(Factorization, AlwaysGivesTheSize) {
  for (int size = 1; size < 300; ++size) {
    for (const auto factors : {closest_factors, greedy_factors, root_factors}) {
      for (int axes = 1; axes <= 4; ++axes) ASSERT_EQ(product(factors(size, axes)), size);
    }
  }
}

TEST(GridRules, ReadExtentsFromArgumentsOfAnyForm) {
  EXPECT_EQ(guessed({sample({4, 3, 2}, "--px 4 --py 3 --pz 2 --vars 2")}, 32,
                    "--vars 2 --pz 1 --py 4 --px 8"),
            "8x4x1");
  EXPECT_EQ(guessed({sample({2, 3}, "--grid=3x2")}, 20, "--grid=5x4"), "4x5");
  EXPECT_EQ(guessed({sample({4, 3, 2}, "4 3 2"), sample({5, 2}, "5 1 2")}, 30, "2 3 5"), "2x3x5");
}

TEST(GridRules, GiveEveryGridThatTheArgumentsLeaveOpen) {
  EXPECT_EQ(guessed({sample({4, 4}, "4 4")}, 16, "2 8"), "2x8 8x2");
  EXPECT_EQ(guessed({sample({4, 4}, "4 4")}, 36, "6 6"), "6x6");
  EXPECT_EQ(guessed({sample({4, 3}, "4 3 1")}, 32, "8 2 2"), "none");
}

TEST(GridRules, FollowAnOrderOnlyOnceTwoSizesShowIt) {
  EXPECT_EQ(guessed({sample({2, 4})}, 48), "6x8 8x6");
  EXPECT_EQ(guessed({sample({2, 4}), sample({4, 4})}, 48), "6x8 8x6");
  EXPECT_EQ(guessed({sample({2, 4}), sample({4, 5})}, 48), "6x8");
  EXPECT_THAT(guessed({sample({4, 2, 2})}, 24), HasSubstr("2x4x3"));
  EXPECT_THAT(guessed({sample({2, 2, 3}), sample({2, 3, 4})}, 32), testing::StartsWith("4x2x4"));
  EXPECT_THAT(guess_grids(std::array{sample({2, 4})}, 48, {}, false), testing::IsEmpty());
  GridSample with_call = sample({2, 2, 2}, "", true);
  with_call.hints.calls_dims_create = true;
  EXPECT_EQ(guessed({with_call}, 32), "2x4x4");
}

TEST(GridRules, MustExplainHalfOfTheRuns) {
  const GridSample no_grid{12, {}, false, {}};
  EXPECT_EQ(guessed({}, 32), "none");
  EXPECT_EQ(guessed({sample({4, 2}), sample({2, 12}), sample({5, 4})}, 32), "8x4");
  EXPECT_EQ(guessed({sample({4, 3}, "4 3"), no_grid}, 32, "2 16"), "2x16");
  EXPECT_EQ(guessed({sample({4, 3}, "4 3"), no_grid, no_grid}, 32, "2 16"), "none");
}

TEST(GridRules, CarryTheStencilAndTheWorldsCollectives) {
  // The faces are those of a square domain.
  Profile model{
      12,
      PlacedGrid{{{4, 3}, {true, false}, Order::kColumn, {{{1, 0}, 400}, {{0, 1}, 300}}}, {}},
      {}};
  model.collectives = {{{sequence(12)}}, {{"MPI_Allreduce", 0, -1, {12, 96}}}};
  const std::array samples{GridSample::of(model)};
  const Profile carried = carry_over(model, guess_grids(samples, 32, {}).at(0));
  EXPECT_EQ(carried.describe(),
            "grid 8x4, column order, periodic 1,0; collectives on 1 set of ranks");
  const auto& stencil = carried.grid.value().grid.stencil;
  EXPECT_DOUBLE_EQ(stencil[0].weight / stencil[1].weight, 2);
  EXPECT_EQ(carried.collectives.uses.at(0).volume.bytes, 32 * 8U);

  model.collectives = {{{{0, 1, 2, 3}}}, {{"MPI_Alltoall", 0, -1, {4, 1 << 20}}}};
  EXPECT_TRUE(GridSample::of(model).extents.empty());
}

}  // namespace
}  // namespace georank::test
