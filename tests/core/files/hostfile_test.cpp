#include "core/files/hostfile.hpp"

#include "tests/core/support.hpp"

namespace georank::test {
namespace {

TEST(Hostfile, HasEachLaunchersSlotCounts) {
  for (const char* text : {
           "# ours\nn1 slots=1\nn2\tslots = 3 max_slots=8 # large\nn9 slots=0\n",
           "n1\nme@n2 max-slots=3\n",
           "n1:1\r\nn2:3 ifhn=n2-ib binding=user:0,1\r\n",
           "n1\nn2\nN2\n\nn2\n",
           "n1 1 n2 3\n",
           "Hosts of run 7\n\nn1:1\nn2:3\n",
           "Run 7\nslots,host,note\n(count),(name)\n1,n1,old\n3,n2\n",
           "n1 1 all.q@n1 UNDEFINED\nn2 3 all.q@n2 <NULL>\n",
           "Host;Slots\n\"n1\";1\n\"n2\";3\n",
       }) {
    const HostSlots found = read_hostfile(file_of(text));
    EXPECT_THAT(found.hosts, ElementsAre("n1", "n2")) << text;
    EXPECT_THAT(found.host_of_slot, ElementsAre(0, 1, 1, 1)) << text;
  }
}

TEST(Hostfile, TakesIpv6Addresses) {
  for (const char* text :
       {"2001:db8::1\nme@2001:db8:: slots=3\n", "[2001:db8::1]\n[2001:db8::]:3"}) {
    const HostSlots found = read_hostfile(file_of(text));
    EXPECT_THAT(found.hosts, ElementsAre("2001:db8::1", "2001:db8::")) << text;
    EXPECT_THAT(found.host_of_slot, ElementsAre(0, 1, 1, 1)) << text;
  }
}

TEST(Hostfile, KeepsTheOrderOfSlots) {
  EXPECT_THAT(read_hostfile(file_of("a\nb\na\n")).host_of_slot, ElementsAre(0, 1, 0));
  EXPECT_THAT(read_hostfile(file_of("a\nn[1,2]\n")).host_of_slot, testing::IsEmpty());
}

TEST(Hostfile, NamesTheLineOfAFault) {
  for (const char* line : {"n2 slots=two", "n2:-1", "n2 solts=2", "rank 0=n2 slot=0", "the rest",
                           "n2,NaN", "n2:99999999"}) {
    EXPECT_THAT(complaint([&] { read_hostfile(file_of(concat("n1\n", line))); }),
                HasSubstr("input:2"))
        << line;
  }
}

TEST(Hosts, MayCountSlotsInPlace) {
  EXPECT_THAT(Job("grid=3 hosts=a:2,b:1").machine.node_of_slot, ElementsAre(0, 0, 1));
  EXPECT_THAT(Job("grid=2 hosts=a:2,b:1 ranks-per-node=1").machine.node_of_slot, ElementsAre(0, 1));
  EXPECT_THAT(complaint([] { load_hosts("absent.hosts"); }), HasSubstr("cannot be read"));
}

TEST(Hostfile, OfFluxOrLsfGivesItsHostsAndSlots) {
  const HostSlots flux =
      read_hostfile(file_of(R"({"execution": {"R_lite": [], "nodelist": ["a[1-2]", "b7"]}})"));
  EXPECT_THAT(flux.hosts, ElementsAre("a1", "a2", "b7"));
  EXPECT_THAT(flux.host_of_slot, testing::IsEmpty());
  EXPECT_THAT(read_hostfile(file_of("a1 0,1 0 1\na1 6,7 1 1\na2 6\n")).host_of_slot,
              ElementsAre(0, 0, 1));
  EXPECT_THAT(read_hostfile(file_of("a1 2\na1 2\n")).host_of_slot, ElementsAre(0, 0, 0, 0));
  EXPECT_THAT(load_hosts("a1 2 a2 1").host_of_slot, ElementsAre(0, 0, 1));
}

}  // namespace
}  // namespace georank::test
