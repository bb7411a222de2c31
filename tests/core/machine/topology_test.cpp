#include "tests/core/machine/hops.hpp"

namespace georank::test {
namespace {

TEST(NodesFile, GivesOneTreeInEveryFormat) {
  for (const char* text : {
           "Host;Leaf\r\nn1;a\r\nn2;A\r\nn3;b\r\n",
           "leaf,pod,host,notes\na,p,n1,new\na,p,n2,\nb,p,n3,old\n",
           "SwitchName=top Switches=a,b\nswitchname=a NODES=\"n[1-2]\" # note\nSwitchName=b \\\n "
           "Nodes=n3",
           "SwitchName=a Nodes=n[1-2]\nSwitchName=b Nodes=n[2-3]\n",
           "SwitchName=a Nodes=n[1-2]\nSwitchName=b Nodes=n3\nSwitchName=s "
           "Switches=a,b\nSwitchName=t Switches=a,b\n",
           "SwitchName=a Level=0 LinkSpeed=1 Nodes=n[1-2]\nSwitchName=b Level=0 LinkSpeed=1 "
           "Nodes=n3\n"
           "SwitchName=top Level=1 LinkSpeed=1 Nodes=n[1-3] Switches=a,b\n",
           "BlockName=a Nodes=n[1-2]\nBlockName=b Nodes=n3\nBlockSizes=2\n",
           "---\n- topology: t\n  cluster_default: true\n  tree:\n    switches:\n      - switch: "
           "top\n        children: a,b\n"
           "      - switch: a\n        nodes: n[1-2]\n      - switch: b\n        nodes: n3\n",
       }) {
    EXPECT_THAT(hops_in(text, "n[1-3]"), ElementsAre(2, 4)) << text;
  }
}

TEST(NodesFile, MatchesShortAndQualifiedNames) {
  const HostTable table = read_nodes(file_of("host,leaf\nn1.site.test,a\nN2,b\n"));
  EXPECT_THAT(hops_from_first(table.select({"n1", "n2.site.test"})), ElementsAre(4));
  EXPECT_THAT(complaint([&] { static_cast<void>(table.select({"n1", "n7"})); }), HasSubstr("n7"));
}

TEST(NodesFile, NamesTheLineOfAFault) {
  for (const char* text : {"SwitchName=a Nodes=n1\nSwitchName=b Switches=c\n",
                           "SwitchName=a Nodes=n1\nSwitchName=a Nodes=n2\n",
                           "SwitchName=a Nodes=n1\nSwitchName=b Switches=b\n",
                           "SwitchName=a Nodes=n1\nInclude absent.conf\n", "host,x\nn1\n"}) {
    EXPECT_THAT(complaint([&] { read_nodes(file_of(text)); }), HasSubstr("input:2")) << text;
  }
}

}  // namespace
}  // namespace georank::test
