#include "shim/engine/exchange/leaders.hpp"
#include "shim/engine/exchange/wire_core.hpp"
#include "shim/engine/lifecycle/survey.hpp"
#include "tests/core/support.hpp"

namespace georank::shim {
namespace {

TEST(Collective, BroadcastsTextOfAnyLength) {
  const Collective world(MPI_COMM_WORLD);
  for (const int size : {0, 1, 4 << 20, (4 << 20) + 1}) {
    const std::string sent =
        std::string(size, 'x').replace(0, size > 0 ? 1 : 0, size > 0 ? "y" : "");
    const int from = size % 2 * (world.size() - 1);
    std::string bytes = world.rank() == from ? sent : "junk";
    world.broadcast(bytes, from);
    EXPECT_TRUE(bytes == sent) << size;
  }
}

TEST(Collective, ScattersOnePartToEachRank) {
  const Collective world(MPI_COMM_WORLD);
  const auto part_of = [](int rank) { return std::string(3, static_cast<char>('a' + rank)); };
  std::string all;
  for (int rank = 0; world.is_root() && rank < world.size(); ++rank) all += part_of(rank);
  EXPECT_EQ(world.scatter(all, 3), part_of(world.rank()));
}

TEST(Collective, CollectsInRoundsAndOutlivesAFailureAtTheRoot) {
  const Collective world(MPI_COMM_WORLD);
  const std::string own(world.rank() == 0 ? 40 << 20 : world.rank(), 'x');
  std::vector<int> sizes;
  EXPECT_EQ(world.collect(own,
                          [&](int /*rank*/, std::string_view bytes) {
                            sizes.push_back(length(bytes) % (20 << 20));
                          }),
            "");
  EXPECT_EQ(sizes, sequence(world.is_root() ? world.size() : 0));
  const auto fail = [](int /*rank*/, std::string_view /*bytes*/) {
    throw std::runtime_error("full");
  };
  EXPECT_EQ(world.collect(own, fail), world.is_root() ? "full" : "");
}

TEST(Collective, AgreesOnlyOnOneValueThatIsNotNegative) {
  const Collective world(MPI_COMM_WORLD);
  EXPECT_TRUE(world.agree(7));
  EXPECT_FALSE(world.agree(-1));
  EXPECT_EQ(world.agree(world.rank()), world.size() == 1);
}

TEST(Survey, BringsAnyRanksFaultToTheRoot) {
  const Collective world(MPI_COMM_WORLD);
  const Survey survey =
      survey_job(world, Options{}, world.rank() == world.size() - 1 ? "bad" : "", {"note"});
  if (!world.is_root()) return;
  EXPECT_EQ(survey.fault, "bad");
  EXPECT_THAT(survey.remarks, test::ElementsAre("note"));
  EXPECT_EQ(survey.node_of_slot, std::vector<int>(world.size()));
}

TEST(Leaders, FindWhatOneProcessFindsAlone) {
  const Collective world(MPI_COMM_WORLD);
  for (int seed = 0; seed < 10; ++seed) {
    Random random(seed);
    const Machine machine =
        test::random_machine(random, static_cast<NetworkKind>(seed % 5), world.size());
    const Pattern pattern = Pattern::of_graph(test::random_graph(random, world.size(), 8));
    const Method method = test::options_of(seed < 5 ? "" : "method=mj rotations=6").method;
    const SearchOutcome outcome =
        search_together(world, world.is_root() ? pattern : Pattern{}, machine, method);
    EXPECT_EQ(world.is_root() ? outcome.choice.mapping : Mapping{},
              world.is_root() ? compute_mapping(pattern, machine, method) : Mapping{});
  }
}

TEST(Wire, CarriesAMachineInAFewBytesForEachNode) {
  const Machine machine = test::Job("grid=64x64 network=torus:4x4 ranks-per-node=256").machine;
  const std::string bytes = wire::pack(machine);
  const auto received = wire::unpack<Machine>(bytes);
  EXPECT_LT(bytes.size(), 500 + sizeof(Prices));
  EXPECT_EQ(received.node_of_slot, machine.node_of_slot);
  EXPECT_EQ(received.node_hops(0, 15), 2);
}

}  // namespace
}  // namespace georank::shim
