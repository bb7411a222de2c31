#include "core/io/input_file.hpp"

#include "tests/core/support.hpp"

namespace georank::test {
namespace {

TEST(InputFile, KnowsFilesOnTapeFromThoseThatAreSmallOrCompressed) {
  const auto is_offline = [](off_t size, blkcnt_t blocks) {
    struct stat status {};
    status.st_size = size;
    status.st_blocks = blocks;
    return may_be_offline(status);
  };
  EXPECT_TRUE(is_offline(1 << 30, 0) && is_offline(2000, 1) && is_offline(1 << 30, 16));
  EXPECT_FALSE(is_offline(3000, 0) || is_offline(100, 1) || is_offline(1 << 20, 256));
}

TEST(Text, BecomesValidUtf8) {
  for (const char* const valid : {"plain", "caf\xc3\xa9", "\xe2\x82\xac", "\xf0\x9f\x98\x80"}) {
    EXPECT_EQ(as_utf8(valid), valid);
  }
  // Latin-1, a character that is cut short, a long form of '/', a surrogate, and one past the end.
  for (const std::string bad :
       {"\xe9", "\xe2\x82", "\xc0\xaf", "\xed\xa0\x80", "\xf4\x90\x80\x80"}) {
    EXPECT_EQ(as_utf8(bad).size(), 3 * bad.size());
  }
}

}  // namespace
}  // namespace georank::test
