#include "core/machine/adapters.hpp"

#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "tests/core/support.hpp"

namespace georank::test {
namespace {

class Adapters : public testing::Test {
 protected:
  ~Adapters() override { std::filesystem::remove_all(root); }

  void write(const std::string& name, std::string_view text) const {
    const std::filesystem::path path = concat(root, "/sys/class/", name);
    std::filesystem::create_directories(path.parent_path());
    std::ofstream(path) << text << '\n';
  }

  void set_all(int count) const {
    write("infiniband/mlx5_0/ports/1/counters/port_xmit_data", concat(1 * count));
    write("infiniband/efa_0/ports/1/hw_counters/tx_bytes", concat(10 * count));
    write("cxi/cxi0/device/telemetry/hni_sts_tx_ok_octets", concat(100 * count, "@1700000000.5"));
    for (const char* device : {"eth0", "hsn0", "bond0", "veth1", "ib0", "lo"}) {
      write(concat("net/", device, "/statistics/tx_bytes"), concat(1000 * count));
    }
  }

  std::string root = concat(testing::TempDir(), "georank-adapters-", getpid());
};

TEST_F(Adapters, CountEachKindOnce) {
  EXPECT_FALSE(AdapterCounters(root).bytes_since());
  for (const char* device : {"eth0", "hsn0", "bond0", "veth1"})
    write(concat("net/", device, "/type"), "1");
  write("net/ib0/type", "32");
  write("net/lo/type", "772");
  write("net/bond0/lower_eth0", "");
  write("net/veth1/brport", "");
  set_all(5);
  const AdapterCounters counters(root);
  set_all(6);
  EXPECT_EQ(counters.bytes_since(), 4 + 10 + 100 + 1000);
  write("infiniband/mlx5_0/ports/1/counters/port_xmit_data", "4294967295");
  EXPECT_FALSE(counters.bytes_since());
  set_all(1);
  EXPECT_FALSE(counters.bytes_since());
}

}  // namespace
}  // namespace georank::test
