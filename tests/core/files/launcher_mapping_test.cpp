#include "core/files/launcher_mapping.hpp"

#include "core/files/launcher_file.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

TEST(LauncherMapping, IsReadBackAsItWasWritten) {
  Random random(1);
  for (int trial = 0; trial < 50; ++trial) {
    const int ranks = 1 + random.below(40);
    Machine machine = random_machine(random, NetworkKind::kTree, ranks);
    if (trial % 2 == 0) machine.hosts.clear();
    Mapping mapping = sequence(ranks);
    random.shuffle(mapping);
    for (const auto& [format, name] : {std::pair{MappingFormat::kRankfile, "ranks"},
                                       {MappingFormat::kCray, "run/MPICH_RANK_ORDER.Grid"}}) {
      const TextFile file{name, format_mapping(mapping, machine, format, trial % 3 * 64).text};
      EXPECT_EQ(read_any_mapping(file, ranks, machine), mapping) << file.text;
    }
  }
}

TEST(LauncherMapping, OfCrayIsTheInverseEvenWithOneRankOnEachLine) {
  const Machine machine = Job("grid=4 ranks-per-node=2").machine;
  EXPECT_THAT(read_any_mapping({"MPICH_RANK_ORDER", "1\n2\n3\n0\n"}, 4, machine),
              ElementsAre(3, 0, 1, 2));
  EXPECT_THAT(read_any_mapping({"MPICH_RANK_ORDER", "0,3-1"}, 4, machine), ElementsAre(0, 3, 2, 1));
}

TEST(LauncherMapping, IsRefusedWithItsLineIfItDoesNotFit) {
  const Machine machine = Job("grid=2 hosts=a1,a2").machine;
  const auto refusal = [&](const char* name, const char* text) {
    return complaint([&] { read_any_mapping({name, text}, 2, machine); });
  };
  EXPECT_THAT(refusal("MPICH_RANK_ORDER", "0-1\n1"), HasSubstr(":2: rank 1 is already on line 1"));
  EXPECT_THAT(refusal("order", "0,1"), HasSubstr("named MPICH_RANK_ORDER"));
  EXPECT_THAT(refusal("ranks", "rank 0=a1 slot=0"), HasSubstr("lacks rank 1"));
  EXPECT_THAT(refusal("ranks", "rank 0=a3 slot=0"), HasSubstr(":1: 'a3' is none"));
  EXPECT_THAT(refusal("ranks", "rank 0=a1 slot=0\nrank 1=A1.site slot=1"),
              HasSubstr("2 ranks on a1"));
}

}  // namespace
}  // namespace georank::test
