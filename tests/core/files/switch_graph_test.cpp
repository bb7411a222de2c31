#include "tests/core/machine/hops.hpp"

namespace georank::test {
namespace {

const std::string kFourLeaves =
    "SwitchName=a Nodes=n[1-2]\nSwitchName=b Nodes=n[3-4]\n"
    "SwitchName=c Nodes=n[5-6]\nSwitchName=d Nodes=n[7-8]\n";

TEST(SlurmSwitches, KeepTwoPodsApart) {
  for (const char* above : {
           "SwitchName=io Nodes=disk[1-9]\nSwitchName=p Switches=io,a,b\n"
           "SwitchName=q Switches=c,d,io\nSwitchName=top Switches=p,q\n",
           "SwitchName=io Nodes=disk\nSwitchName=p1 Switches=a,b,io\nSwitchName=p2 Switches=a\n"
           "SwitchName=q1 Switches=c,d,io\nSwitchName=q2 Switches=c,d\n",
           "SwitchName=all Switches=a,b,c,d\nSwitchName=p Switches=a,b\nSwitchName=q "
           "Switches=c,d\n",
           "SwitchName=p Switches=a,b,top\nSwitchName=q Switches=c,d,top\n"
           "SwitchName=top Switches=p,q\n",
           "SwitchName=p Switches=a,b,top Nodes=manager\nSwitchName=q Switches=c,d,top\n"
           "SwitchName=top Switches=p,q\n",
       }) {
    EXPECT_THAT(hops_in(kFourLeaves + above, "n[1-3,5]"), ElementsAre(2, 4, 6)) << above;
  }
}

TEST(SlurmSwitches, KeepPodsOfOneLeafApart) {
  EXPECT_THAT(hops_in("$ scontrol show topology\nSwitchName=io Nodes=disk[1-9]\n"
                      "SwitchName=a Nodes=n1\nSwitchName=b Nodes=n2\nSwitchName=p Switches=io,a\n"
                      "SwitchName=q Switches=io,b\nSwitchName=top Switches=p,q\n",
                      "n[1-2]"),
              ElementsAre(6));
}

TEST(SlurmSwitches, GiveAHostToTheSmallerLeaf) {
  EXPECT_THAT(hops_in("SwitchName=all Nodes=n[1-8]\n" + kFourLeaves, "n[1-3]"), ElementsAre(2, 4));
}

TEST(SlurmSwitches, NameASwitchInsideACycle) {
  EXPECT_THAT(complaint([] {
                hops_in(
                    "SwitchName=x Switches=y\nSwitchName=y Switches=z\n"
                    "SwitchName=z Switches=x,a\nSwitchName=a Nodes=n1\n",
                    "n1");
              }),
              testing::ContainsRegex("'[xyz]' is in a cycle"));
}

TEST(SlurmSwitches, MakeADragonflyUnderOneRoot) {
  EXPECT_THAT(hops_in(kFourLeaves + "SwitchName=g Switches=a,b\nSwitchName=h Switches=c,d\n"
                                    "SwitchName=root Switches=g,h\n",
                      "n[1-3,5]", "dragonfly"),
              ElementsAre(2, 3, 5));
}

TEST(SlurmSwitches, GiveAFatTreesPodsWhicheverLinksAreDown) {
  Random random(7);
  for (int trial = 0; trial < 40; ++trial) {
    const bool is_two_way = trial % 2 == 1;
    std::map<std::string, std::string> links;
    const auto link = [&](const std::string& upper, const std::string& lower) {
      links[upper] += lower + ',';
      if (is_two_way) links[lower] += upper + ',';
    };
    for (int leaf = 0; leaf < 12; ++leaf) {
      links[concat("leaf", leaf)];
      const int down = random.below(6);
      for (int spine = 0; spine < 4; ++spine) {
        if (spine != down) link(concat("spine", leaf / 4 * 4 + spine), concat("leaf", leaf));
      }
    }
    for (int spine = 0; spine < 12; ++spine) {
      link(concat("core", spine % 4), concat("spine", spine));
    }
    std::string text;
    for (const auto& [name, children] : links) {
      text += concat("SwitchName=", name, " Switches=", children,
                     name.starts_with("leaf") ? concat(" Nodes=", name, "n[0-1]\n") : "\n");
    }
    EXPECT_THAT(hops_in(text, "leaf0n[0-1],leaf[1-4,11]n0"), ElementsAre(2, 4, 4, 4, 6, 6)) << text;
  }
}

TEST(SlurmSwitches, AreReadWhenScontrolRepeatsEveryHostUnderEachSpine) {
  std::string text = "SwitchName=a Level=0 Nodes=n[1-2]\nSwitchName=b Level=0 Nodes=n3\n";
  for (int spine = 0; spine < 100; ++spine) {
    text += concat("SwitchName=s", spine, " Level=1 LinkSpeed=1 Nodes=n[1-100000] Switches=a,b\n");
  }
  EXPECT_THAT(hops_in(text, "n[1-3]"), ElementsAre(2, 4));
}

TEST(Ibnetdiscover, GivesTheTreeOfTheNamedHosts) {
  const char* const dump = R"dump(# Topology file
vendid=0x2c9
switchguid=0xa(a)
Switch 40 "S-0a" # "Quantum Mellanox Technologies" base port 0 lid 1 lmc 0
[1] "H-15"[1](15) # "n3 mlx5_1" lid 9 4xHDR
[2] "H-11"[1](11) # "n1 mlx5_0" lid 4 4xHDR
[3] "H-12"[1](12) # "n2.site.test HCA-1" lid 5 4xHDR
[4] "S-0c"[1] # "spine" lid 3 4xHDR

Switch 40 "S-0c" # "spine" enhanced port 0 lid 3 lmc 0
[1] "S-0a"[4] # "Quantum Mellanox Technologies" lid 1 4xHDR
[2] "S-0b"[4] # "Quantum Mellanox Technologies" lid 2 4xHDR
[41] "H-1f"[1](1f) # "Mellanox Technologies Aggregation Node" lid 8 4xHDR

Ca 1 "H-13" # "n3 mlx5_0"
[1](13) "S-0b"[1] # lid 6 lmc 0 "Quantum Mellanox Technologies" lid 2 4xHDR
)dump";
  EXPECT_THAT(hops_in(dump, "n[1-3]"), ElementsAre(2, 4));
  EXPECT_THAT(read_nodes(file_of(dump)).places, testing::SizeIs(3));
  EXPECT_THAT(hops_in("CA 4 1 0x11 4x EDR - SW 1 1 0x0a ( 'n1 HCA-1' - 'a' )\n"
                      "SW 1 2 0x0a 4x EDR - CA 5 1 0x12 ( 'a' - 'n2 HCA-1' )\n"
                      "SW 1 3 0x0a 4x SDR 'a'\n"
                      "CA 6 1 0x13 4x EDR - SW 2 1 0x0b ( 'n3 HCA-1' - 'b' )\n",
                      "n[1-3]"),
              ElementsAre(2, 4));
}

}  // namespace
}  // namespace georank::test
