#include <filesystem>
#include <fstream>

#include "tests/core/support.hpp"
#include "tests/fuzz/readers.hpp"

namespace georank::test {
namespace {

/// Each reader, and the files of the corpus that are written for it.
constexpr auto kFilesOfReaders = std::to_array<std::pair<const char*, const char*>>({
    {"collectives", "collectives.csv"},
    {"coords", "coords.csv"},
    {"discovery", "addresses.txt torus-addresses.txt xnames.txt"},
    {"entry", "head.entry"},
    {"graph",
     "dense.csv graph.mtx metis.graph metis.graph.gz monitoring.prof scotch.grf traffic.csv"},
    {"history", "deck.history"},
    {"host-pattern", "host-pattern.txt"},
    {"hosts", "hostfile.txt"},
    {"journal", "journal.json"},
    {"machine", "machine.json"},
    {"cray", "rank-order.txt"},
    {"mapping", "mapping.txt rankfile"},
    {"network", "network.txt"},
    {"nodes",
     "aws.json azure.txt fabric.iblinkinfo fabric.opareport gcp-paths.txt gcp.txt kubernetes.txt "
     "aggregates.txt block.conf columns.csv fabric.ibnetdiscover lattices.txt network.json "
     "azure.json flux.json nodes.csv "
     "topoconf.yaml topology.yaml tree.conf two-way.conf"},
    {"profile", "collectives.profile learned.profile messages.profile"},
    {"ranks", "ranks.csv"},
    {"run", "placed.run"},
    {"spool", "spooled.json"},
    {"summary", "summary.json"},
    {"usage", "usage.json"},
});

TEST(FuzzCorpus, IsReadWholeByItsOwnReaderAndAtWorstRefusedWhenCutShort) {
  const std::filesystem::path corpus = GEORANK_TESTS "/fuzz/corpus";
  int files = 0;
  for (const auto& [reader, names] : kFilesOfReaders) {
    for (const std::string_view name : words(names)) {
      std::ostringstream stream;
      stream << std::ifstream(corpus / name).rdbuf();
      const std::string bytes = stream.str();
      EXPECT_THAT(feed_readers(bytes), testing::Contains(reader)) << name;
      for (const std::size_t eighths : {1, 3, 5, 7}) {
        EXPECT_NO_THROW(feed_readers(bytes.substr(0, bytes.size() * eighths / 8))) << name;
      }
      ++files;
    }
  }
  EXPECT_EQ(files, std::distance(std::filesystem::directory_iterator(corpus), {}));
}

}  // namespace
}  // namespace georank::test
