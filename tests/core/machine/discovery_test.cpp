#include "core/machine/host_pattern.hpp"
#include "tests/core/machine/hops.hpp"

namespace georank::test {
namespace {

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

/// The hops from the first of the nodes n1, n2, ..., which have these addresses.
std::vector<int> hops_by_address(const char* pattern, std::string_view addresses) {
  std::vector<NodeReport> nodes;
  for (const auto address : words(addresses)) {
    const std::string host = concat('n', nodes.size() + 1);
    nodes.push_back({host, std::string(address), pattern, host, ""});
  }
  return hops_from_first(discover(nodes).table);
}

TEST(Discovery, FindsTheLevelsAmongDotsInSwitchNames) {
  for (const char* addresses : {
           "sw.2.1.sw.1.1.n1 sw.2.1.sw.1.1.n2 sw.2.1.sw.1.2.n3",
           "top.leaf.1.n1 top.leaf.1.n2 top.leaf.2.n3",
           "s.ib.a.ib.n1.site.test s.ib.a.ib.n2.site.test s.ib.b.ib.n3.site.test",
           "10.0.0.1.10.0.1.1.n1 10.0.0.1.10.0.1.1.n2 10.0.0.1.10.0.1.2.n3",
           "top.east.a.n1 top.east.a.n2 top.west.a.n3",
       }) {
    EXPECT_THAT(hops_by_address("switch.switch.node", addresses), ElementsAre(2, 4)) << addresses;
  }
  EXPECT_THAT(
      hops_by_address("switch.switch.switch.node", "t.p.1.l.1.n1 t.p.1.l.2.n2 t.p.2.l.3.n3"),
      ElementsAre(4, 6));
}

TEST(Discovery, TakesOverlappingSetsOfSwitchesAsOne) {
  EXPECT_THAT(hops_by_address("switch.switch.node", "s[1-4].a.n1 s[1-3].b.n2 s2,s4.c.n3 t1.d.n4"),
              ElementsAre(4, 4, 6));
  EXPECT_THAT(hops_by_address("switch.switch.node", "p.a.n1 p.b.n2 q.c.n3 q.d.n4 p,q.io.n5"),
              ElementsAre(4, 6, 6, 4));
  EXPECT_THAT(hops_by_address("switch.node", "all,a.n1 all,a.n2 all,b.n3"), ElementsAre(2, 4));
}

TEST(Discovery, ReadsPositionsInRings) {
  EXPECT_THAT(hops_by_address("ring:position.node", "r:0.n1 s:0.n2 r:1.n3 s:1.n4"),
              ElementsAre(4, 2, 4));
  EXPECT_THAT(hops_by_address("ring:position.node", "r:0.n1 r:2.n2 r:1.n3"), ElementsAre(2, 1));
}

TEST(Discovery, ReadsCraysXname) {
  std::vector<NodeReport> nodes;
  for (const char* xname : {"x1000c0s0b0n0", "x1000c0s7b1n1", "x1000c1s0b0n0", "x1001c0s0b0n0"}) {
    nodes.push_back({concat("nid", nodes.size()), "", "", "", "", xname});
  }
  EXPECT_THAT(hops_from_first(discover(nodes).table), ElementsAre(2, 4, 6));
  nodes[1].xname = "";
  EXPECT_THAT(discover(nodes).notes, ElementsAre(HasSubstr("'nid1' has none")));
}

TEST(HostTable, KnowsAHostByItsSlurmName) {
  const HostTable table = read_nodes(file_of("host,leaf\nn1,a\nn2,a\nn3,b\n"));
  EXPECT_THAT(hops_from_first(table.select({"ip-7", "n2", "ip-9"}, {"n1", "", "n3"})),
              ElementsAre(2, 4));
  EXPECT_THAT(hops_from_first(table.select({"n1", "n2"}, {"n2", "n3"})), ElementsAre(4));
}

TEST(HostPattern, ReadsSwitchesFromNames) {
  EXPECT_THAT(hops_from_first(table_of_host_pattern(
                  R"((r\d+)(i\d+)n\d+)", {"r4i0n7", "R4I0N8.ib.site", "r4i1n0", "r5i0n7"})),
              ElementsAre(2, 4, 6));
  EXPECT_THAT(hops_from_first(table_of_host_pattern(
                  R"(^x(?P<cabinet>\d{4})c(\d+))",
                  {"x4109c0s0b0n0", "x4109c0s1b0n0", "x4109c1s0b0n0", "x4110c0s0b0n0"})),
              ElementsAre(2, 4, 6));
}

TEST(HostPattern, NamesWhatIsWrong) {
  EXPECT_THAT(complaint([] {
                table_of_host_pattern("(r[0-9])n", {"r1n1", "login"});
              }),
              HasSubstr("'login'"));
  // Backtracking would need 2^200 steps here.
  EXPECT_THAT(complaint([] { table_of_host_pattern("((a|a)*)*b", {std::string(200, 'a')}); }),
              HasSubstr("does not match"));
  for (const char* text : {"host-pattern=r[0-9]+", "host-pattern=(r", "host-pattern=(a?){99999}"}) {
    EXPECT_THAT(complaint([&] { options_of(text); }), HasSubstr("--host-pattern")) << text;
  }
}

}  // namespace
}  // namespace georank::test
