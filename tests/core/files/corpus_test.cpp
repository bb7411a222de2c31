#include <filesystem>
#include <fstream>

#include "tests/core/support.hpp"
#include "tests/fuzz/readers.hpp"

namespace georank::test {
namespace {

TEST(FuzzCorpus, IsReadOrRefusedAlsoWhenCutShort) {
  int files = 0;
  for (const auto& entry : std::filesystem::directory_iterator(GEORANK_TESTS "/fuzz/corpus")) {
    std::ostringstream bytes;
    bytes << std::ifstream(entry.path()).rdbuf();
    for (const std::size_t eighths : {1, 3, 5, 7, 8}) {
      EXPECT_NO_THROW(feed_readers(bytes.str().substr(0, bytes.str().size() * eighths / 8)))
          << entry.path();
    }
    ++files;
  }
  EXPECT_GT(files, 5);
}

}  // namespace
}  // namespace georank::test
