#include "tests/core/machine/hops.hpp"

namespace georank::test {
namespace {

const std::string kFourBlocks =
    "BlockName=b1 Nodes=n[1-2]\nBlockName=b2 Nodes=n[3-4]\n"
    "BlockName=b3 Nodes=n[5-6]\nBlockName=b4 Nodes=n[7-8]\n";

TEST(SlurmSwitches, StandAboveThoseWhoseHostsTheyList) {
  const std::string leaves =
      "SwitchName=a Level=0 Nodes=k[1-2]\nSwitchName=b Level=0 Nodes=k[3-4]\n"
      "SwitchName=c Level=0 Nodes=k[5-6]\n";
  const std::string pods = "SwitchName=p Level=1 Nodes=k[1-4]\nSwitchName=q Level=1 Nodes=k[5-6]\n";
  EXPECT_THAT(hops_in(leaves + pods, "k[1-3,5]"), ElementsAre(2, 4, 6));
  EXPECT_THAT(hops_in("SwitchName=top Nodes=k[1-6]\n" + pods + leaves, "k[1-3,5]"),
              ElementsAre(2, 4, 6));
}

TEST(SlurmSwitches, OfAllNodesHoldThoseThatNoOtherNames) {
  EXPECT_THAT(hops_in("SwitchName=top Nodes=ALL", "k[1-3]"), ElementsAre(2, 2));
  EXPECT_THAT(hops_in("SwitchName=rest Nodes=ALL\nSwitchName=a Nodes=k[1-2]", "k[1-3]"),
              ElementsAre(2, 4));
}

TEST(SlurmBlocks, HaveTheLevelsOfTheirSizes) {
  EXPECT_THAT(hops_in(kFourBlocks + "BlockSizes=2,4,8", "n[1-3,5]"), ElementsAre(2, 4, 6));
  EXPECT_THAT(hops_in(kFourBlocks + "BlockSizes=2,8", "n[1-3,5]"), ElementsAre(2, 4, 4));
  EXPECT_THAT(hops_in(kFourBlocks, "n[1-3,5]"), ElementsAre(2, 4, 6));
}

TEST(SlurmBlocks, DoubleUpToSixteenByDefault) {
  std::string text;
  for (int block = 0; block < 70; ++block) {
    text += concat("BlockName=b", block, " Nodes=n", block, '\n');
  }
  EXPECT_THAT(hops_in(text, "n[0,1,2,4,8,16,32,64]"), ElementsAre(4, 6, 8, 10, 12, 12, 12));
}

TEST(SlurmBlocks, FollowTheAggregatesThatScontrolLists) {
  std::string text;
  for (int block = 1; block <= 5; ++block) {
    text += concat("BlockName=b", block, " BlockIndex=", block - 1, " Nodes=n", block,
                   " BlockSize=1\n");
  }
  EXPECT_THAT(hops_in(text, "n[1-3,5]"), ElementsAre(4, 4, 4));
  text +=
      "AggregatedBlock=b[1-2] BlockIndex=5 Nodes=n[1-2] BlockSize=2\n"
      "AggregatedBlock=b3,b4 BlockIndex=7 Nodes=n[3-4] BlockSize=2\n"
      "AggregatedBlock=b[1-4] BlockIndex=6 Nodes=n[1-4] BlockSize=4\n";
  EXPECT_THAT(hops_in(text, "n[1-3,5]"), ElementsAre(4, 6, 8));
}

TEST(SlurmLattices, GiveCoordinatesInsideOneAndGroupsAcrossSeveral) {
  const char* const rings = "RingName=r Nodes=n[1,3,2,4,5]\nRingName=s Nodes=n[6-7] RingSize=2\n";
  EXPECT_THAT(hops_in(rings, "n[1-5]"), ElementsAre(2, 1, 2, 1));
  EXPECT_THAT(hops_in(rings, "n[1,2,6]"), ElementsAre(2, 4));
  EXPECT_THAT(hops_in("TorusName=t Dims=4x2x1 Nodes=n[1-8]\n"
                      "  TorusName=t PlacementDims=2x2x1(4) Anchors=2\n",
                      "n[1-4,7]"),
              ElementsAre(1, 2, 1, 3));
  const char* const toruses = R"(
- topology: t
  torus3d:
    toruses:
    - {name: p, dims: {x: 2, y: 2, z: 1}, nodes: "n[1-4]"}
    - name: q
      dims: {x: 5, y: 1, z: 1}
      regions:
      - {anchor: {x: 0, y: 0, z: 0}, dims: {x: 1, y: 1, z: 1}, nodes: n5}
      - {anchor: {x: 3, y: 0, z: 0}, dims: {x: 2, y: 1, z: 1}, nodes: "n[6-7]"}
)";
  EXPECT_THAT(hops_in(toruses, "n[1,2,4]"), ElementsAre(1, 2));
  EXPECT_THAT(hops_in(toruses, "n[5-7]"), ElementsAre(2, 1));
  EXPECT_THAT(hops_in(toruses, "n[1,4,5]"), ElementsAre(2, 4));
  EXPECT_THAT(complaint([] { hops_in("TorusName=t Dims=2x2x2 Nodes=n[1-5]", "n1"); }),
              HasSubstr("topoconf"));
}

TEST(SlurmYaml, IsReadAsScontrolWritesIt) {
  EXPECT_THAT(hops_in(R"(%YAML 1.1
---
- topology: racks
  block:
    block_sizes: [2]
    blocks:
    - {block: a, nodes: "n[1-2]"}
    - {block: b, nodes: n3}
  flat: {}
  ring: {}
  torus3d: {}
  tree: {}
...
)",
                      "n[1-3]"),
              ElementsAre(2, 4));
}

TEST(SlurmYaml, MayHaveCommentsInOlderCodePages) {
  EXPECT_THAT(hops_in("# f\xfcr uns\n- topology: t\n  ring: {rings: [{ring: r, nodes: 'n1,n2'}]}",
                      "n[1-2]"),
              ElementsAre(1));
}

TEST(SlurmYaml, HasNamedTopologiesAndNulls) {
  const char* const text = R"(
- {topology: none, cluster_default: true, flat: true}
- topology: ib
  tree:
    switches:
    - {switch: root, children: "a,b", nodes: null}
    - {switch: a, children: ~, nodes: "n[1-2]"}
    - {switch: b, children: !!null "null", nodes: n3}
)";
  EXPECT_THAT(read_nodes(file_of(text)).places, testing::IsEmpty());
  EXPECT_THAT(read_nodes(file_of(text), {}, "ib").places, testing::SizeIs(3));
  EXPECT_THAT(hops_in(text, "n[1-3]", "", "ib"), ElementsAre(2, 4));
  EXPECT_THAT(complaint([&] { hops_in(text, "n1", "", "eth"); }), HasSubstr("only 'none', 'ib'"));
}

}  // namespace
}  // namespace georank::test
