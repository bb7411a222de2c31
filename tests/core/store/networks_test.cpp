#include "core/store/networks.hpp"

#include <ctime>

#include "core/files/nodes/nodes_file.hpp"
#include "tests/core/store/stored_jobs.hpp"

namespace georank::test {
namespace {

TextFile network_fixture() { return TextFile::read(GEORANK_TESTS "/fixtures/network-v1.json"); }

TEST(NetworkFile, OfVersion1GivesSwitchesAndPricesAsANodesFile) {
  const Machine machine = make_machine(read_nodes(network_fixture()), std::nullopt, sequence(4));
  EXPECT_THAT((std::array{machine.node_hops(0, 2), machine.node_hops(0, 1)}), ElementsAre(2, 4));
  EXPECT_TRUE(machine.prices.are_measured);
  EXPECT_NEAR(machine.prices[Level::kNode].byte, 6.9e-10, 1e-12);
}

class StoredNetworks : public StoredJobs {
 protected:
  void keep_of_age(double days) const {
    MeasuredNetwork network = read_network(network_fixture());
    network.time = static_cast<double>(std::time(nullptr)) - days * 24 * 3600;
    keep_network(store(), network);
  }
};

TEST_F(StoredNetworks, ServeAnyPartOfTheirHostsUnderTheSameMpi) {
  keep_of_age(0);
  const MeasuredNetwork found = recall_network(store(), {"n3", "n0"}, "openmpi").value();
  EXPECT_TRUE(is_fresh(found));
  EXPECT_THAT(found.table.places.at(0).labels, ElementsAre("group1"));
  EXPECT_FALSE(recall_network(store(), {"n5", "n4"}, "openmpi"));
  EXPECT_FALSE(recall_network(store(), {"n3", "n0"}, "mpich"));
}

TEST_F(StoredNetworks, GiveOnlyTheirPricesWhereTheyLackAHost) {
  keep_of_age(0);
  const MeasuredNetwork found = recall_network(store(), {"n3", "n4"}, "openmpi").value();
  EXPECT_TRUE(found.table.timings);
  EXPECT_THAT(found.table.places.at(1).labels, testing::IsEmpty());
  EXPECT_FALSE(is_fresh(found));
}

TEST_F(StoredNetworks, OfASiteGiveTheirPricesToAnyHostAndMpiAtAnyAge) {
  keep_of_age(100);
  const std::string site = store().own().path();
  const Store users = Store::for_job(concat(site, "/own:", site));
  const HostTable table = recall_network(users, {"x", "y"}, "mpich").value().table;
  EXPECT_NEAR(make_machine(table, std::nullopt, sequence(2)).prices[Level::kNode].byte, 6.9e-10,
              1e-12);
}

TEST_F(StoredNetworks, GrowOldAndAreReplaced) {
  keep_of_age(2);
  EXPECT_FALSE(is_fresh(recall_network(store(), {"n0"}, "").value()));
  keep_of_age(8);
  EXPECT_FALSE(recall_network(store(), {"n0"}, ""));
}

}  // namespace
}  // namespace georank::test
