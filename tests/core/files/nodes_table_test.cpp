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

}  // namespace
}  // namespace georank::test
