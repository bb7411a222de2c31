#include "tests/core/machine/hops.hpp"

namespace georank::test {
namespace {

TEST(NodesTable, HasNoLevelForWhatIsNoSwitch) {
  for (const char* text : {
           "host,pod,leaf,ip\nn1,p,a,10.1.0.1\nn2,p,a,10.1.0.2\nn3,p,b,10.1.0.3\n",
           "id,host,leaf\n1,n1,a\n2,n2,a\n3,n3,b\n",
           "host,tag,box\nn1,7F3K,a\nn2,,a\nn3,9ZZ1,b\n",
           "host,switch,switch port\nn1,a,1\nn2,a,2\nn3,b,1\n",
           "host,leaf,leaf_guid\nn1,a,0xf1\nn2,a,0xf1\nn3,b,0xe2\n",
           "host,leaf,State,Memory (GB)\nn1,a,idle,64\nn2,a,down,128\nn3,b,idle,#N/A\n",
           "host,leaf,switch id,row\nn1,a,7,1\nn2,a,7,2\nn3,b,8,3\n",
           "host,leaf,cluster ip\nn[1-2],a,10.1.0.0/24\nn3,b,10.1.1.0/24\n",
           ",host,leaf\n0,n1,a\n1,n2,a\n2,n3,b\n",
       }) {
    EXPECT_THAT(hops_in(text, "n[1-3]"), ElementsAre(2, 4)) << text;
  }
}

TEST(NodesTable, OrdersLevelsByHowTheyNest) {
  EXPECT_THAT(hops_in("host,switch,rack\nn1,a,u\nn2,b,u\nn3,c,v\nn4,d,v\n", "n[1-3]"),
              ElementsAre(4, 6));
  EXPECT_THAT(hops_in("host,rack,switch\nn1,u,a\nn2,v,a\nn3,w,b\nn4,w,b\n", "n[1-3]"),
              ElementsAre(4, 6));
}

TEST(NodesTable, GivesOneTreeForAnyOrderOfColumns) {
  Random random(15);
  for (int trial = 0; trial < 30; ++trial) {
    // Column c holds the host's number over 2^c, so column 0 names each host alone.
    auto columns = sequence(5);
    random.shuffle(columns);
    std::string text = "host";
    for (const int column : columns) text += concat(",col", "qwert"[column]);
    for (int host = 0; host < 32; ++host) {
      text += concat("\nn", host);
      for (const int column : columns) text += concat(",v", host >> column);
    }
    EXPECT_THAT(hops_in(text, "n[0,1,2,4,8,16]"), ElementsAre(2, 4, 6, 8, 10)) << text;
  }
}

TEST(NodesTable, LetsSwitchesCountAnewInEachGroup) {
  const char* const rows = "\nn1,g0,s0\nn2,g0,s1\nn3,g1,s0\nn4,g1,s1\n";
  EXPECT_THAT(hops_in(concat("host,group,switch", rows), "n[1-3]", "dragonfly"), ElementsAre(3, 5));
  EXPECT_THAT(hops_in(concat("host,oben,unten", rows), "n[1-3]"), ElementsAre(4, 6));
  EXPECT_THAT(hops_in("host,switch,group\nn1,s0,g0\nn2,s0,g1\n", "n[1-2]", "dragonfly"),
              ElementsAre(5));
}

TEST(NodesTable, NamesAColumnThatIsAmbiguous) {
  EXPECT_THAT(complaint([] {
                hops_in("host,leaf,feed\nn1,a,red\nn2,a,blue\nn3,b,red\nn4,b,blue\n", "n1");
              }),
              HasSubstr("the column 'feed' does not nest"));
  EXPECT_THAT(complaint([] { hops_in("host,aa,bb\nn1,0,0\nn2,0,0\nn3,1,1\n", "n1", "torus:4"); }),
              HasSubstr("'aa', 'bb'"));
}

TEST(NodesTable, FindsItsHeader) {
  for (const char* header :
       {"# host,x,y\n", "# host x y\n", "# Where each host is\n#host,x,y\n# from 0\n",
        "host,x,y\n-,hops,hops\n", "Node Name,X [hops],Y [hops]\n,(hops),(hops)\n",
        "# host list\nhost,x,y\n", "Our nodes\nnode,x,y\nname,index,index\n"}) {
    EXPECT_THAT(hops_in(concat(header, "n1,0,0\nn2,1,2\n"), "n[1-2]", "mesh:4x4"), ElementsAre(3))
        << header;
  }
  EXPECT_THAT(hops_in("host,serial,x\nn1,70,0\nn2,71,3\n", "n[1-2]", "mesh:4"), ElementsAre(3));
}

const std::string kFourBlocks =
    "BlockName=b1 Nodes=n[1-2]\nBlockName=b2 Nodes=n[3-4]\n"
    "BlockName=b3 Nodes=n[5-6]\nBlockName=b4 Nodes=n[7-8]\n";

TEST(SlurmBlocks, HaveTheLevelsOfTheirSizes) {
  EXPECT_THAT(hops_in(kFourBlocks + "BlockSizes=2,4,8", "n[1-3,5]"), ElementsAre(2, 4, 6));
  EXPECT_THAT(hops_in(kFourBlocks + "BlockSizes=2,8", "n[1-3,5]"), ElementsAre(2, 4, 4));
  EXPECT_THAT(hops_in(kFourBlocks, "n[1-3,5]"), ElementsAre(2, 4, 6));
}

TEST(SlurmBlocks, DoubleUpToSixteenByDefault) {
  std::string text;
  for (int block = 0; block < 70; ++block)
    text += concat("BlockName=b", block, " Nodes=n", block, '\n');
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
    for (int spine = 0; spine < 12; ++spine)
      link(concat("core", spine % 4), concat("spine", spine));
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
