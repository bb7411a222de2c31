#include "core/files/nodes/nodes_file.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

std::vector<int> hops_from_first(const HostTable& table) {
  const Machine machine = make_machine(table, std::nullopt, sequence(length(table.places)));
  std::vector<int> hops;
  for (int node = 1; node < machine.node_count(); ++node) {
    hops.push_back(machine.node_hops(0, node));
  }
  return hops;
}

std::vector<int> hops_in(const char* text) {
  return hops_from_first(read_nodes(file_of(text)).select({"n1", "n2", "n3"}));
}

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
    EXPECT_THAT(hops_in(text), ElementsAre(2, 4)) << text;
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

NodeReport in_slurm(const char* host, const char* address) { return {host, address, "", "", ""}; }

TEST(Discovery, ReadsSlurmsAddress) {
  const auto found = discover({in_slurm("n1.site.test", "top.a.n1"), in_slurm("n2", "top.a.n2"),
                               in_slurm("n3", "top.b.n3")});
  EXPECT_THAT(hops_from_first(found.table), ElementsAre(2, 4));
  EXPECT_THAT(
      hops_from_first(discover({in_slurm("n1", "t:0:0:0.n1"), in_slurm("n2", "t:2:1:0.n2")}).table),
      ElementsAre(3));
}

TEST(Discovery, DistrustsAnInheritedAddress) {
  const auto found = discover({in_slurm("n1", "top.a.n1"), in_slurm("n2", "top.a.n1")});
  EXPECT_THAT(hops_from_first(found.table), ElementsAre(1));
  EXPECT_THAT(found.notes, ElementsAre(HasSubstr("another node's")));
}

TEST(Discovery, ReadsSlingshotsAddress) {
  std::vector<NodeReport> nodes;
  for (const char* address :
       {"02:00:00:00:08:00", "02:00:00:00:08:3f", "02:00:00:00:08:40", "02:00:00:00:10:00"}) {
    nodes.push_back({concat('n', nodes.size()), "", "", "", address});
  }
  EXPECT_THAT(hops_from_first(discover(nodes).table), ElementsAre(2, 3, 5));
}

}  // namespace
}  // namespace georank::test
