#include "core/io/file_guard.hpp"

#include <future>
#include <thread>

#include "tests/core/support.hpp"

namespace georank::test {
namespace {

TEST(FileGuard, PassesResultsAndErrorsOn) {
  const FileGuard guard(10);
  EXPECT_EQ(guard.run([] { return 7; }), 7);
  EXPECT_EQ(complaint([&] { guard.run([] { reject("no"); }); }), "no");
}

TEST(FileGuard, StartsNothingWhileACallIsStuckAndGoesOnAfterIt) {
  const FileGuard guard(0.01);
  std::promise<void> answer;
  EXPECT_THROW(guard.run([came = answer.get_future().share()] { came.wait(); }),
               FileGuard::Stalled);
  const auto has_run = std::make_shared<bool>(false);
  const auto mark = [has_run] { *has_run = true; };
  EXPECT_THROW(guard.run(mark), FileGuard::Stalled);
  EXPECT_FALSE(*has_run);
  answer.set_value();
  for (bool is_back = false; !is_back; std::this_thread::yield()) {
    try {
      guard.run(mark);
      is_back = true;
    } catch (const FileGuard::Stalled&) {
    }
  }
  EXPECT_TRUE(*has_run);
}

}  // namespace
}  // namespace georank::test
