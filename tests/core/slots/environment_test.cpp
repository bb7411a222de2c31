#include "core/slots/environment.hpp"

#include "tests/core/support.hpp"

namespace georank::test {
namespace {

struct Slot {
  Environment own;
  Environment daemon = {};
};

std::vector<std::string> names_that_differ(const Slot& slot, const Slot& first) {
  std::vector<std::string> names;
  for (const Variable& variable :
       differences(variables_of(slot.own, slot.daemon), variables_of(first.own, first.daemon))) {
    names.push_back(variable.name);
  }
  return names;
}

TEST(Environment, WhatSshLeavesOutIsNoDifference) {
  const Environment login{{"EDITOR", "vi"}, {"HOME", "/home"}, {"LANG", "de"}};
  const Environment remote{{"HOME", "/home"}, {"LANG", "C"}, {"MAIL", "/mail"}};
  EXPECT_THAT(names_that_differ({remote, remote}, {login, login}), ElementsAre());
}

TEST(Environment, WhatAWrapperSetsOrRemovesIsADifference) {
  const Environment daemon{{"DEBUG", "1"}};
  EXPECT_THAT(names_that_differ({{{"MEMBER", "1"}}, daemon}, {daemon, daemon}),
              ElementsAre("DEBUG", "MEMBER"));
  EXPECT_THAT(names_that_differ({{{"EMPTY", ""}}}, {}), ElementsAre("EMPTY"));
}

TEST(Environment, WithoutTheDaemonsEveryDifferenceCounts) {
  EXPECT_THAT(names_that_differ({{{"LANG", "C"}}}, {{{"LANG", "de"}}}), ElementsAre("LANG"));
}

TEST(Environment, PathsAreAlikeIfTheSameWasAddedToThem) {
  const Slot first{{{"PATH", "/mpi:/own:/bin"}}, {{"PATH", "/own:/bin"}}};
  EXPECT_THAT(names_that_differ({{{"PATH", "/mpi:/bin"}}, {{"PATH", "/bin"}}}, first),
              ElementsAre());
  EXPECT_THAT(names_that_differ({{{"PATH", "/other:/mpi:/bin"}}, {{"PATH", "/bin"}}}, first),
              ElementsAre("PATH"));
}

TEST(Environment, AnEntryThatAPathAlreadyHasMattersOnlyAmongEqualDaemons) {
  const Slot first{{{"PATH", "/bin:/own:/bin"}}, {{"PATH", "/own:/bin"}}};
  EXPECT_THAT(names_that_differ({{{"PATH", "/bin"}}, {{"PATH", "/bin"}}}, first), ElementsAre());
  EXPECT_THAT(names_that_differ({first.daemon, first.daemon}, first), ElementsAre("PATH"));
}

TEST(Environment, DropsTheLaunchersVariablesAndThoseThatTheUserNames) {
  const Environment all{{"SLURM_PROCID", "3"},
                        {"CUDA_VISIBLE_DEVICES", "1"},
                        {"LOG_3", "x"},
                        {"TMPDIR", "/tmp"},
                        {"OMP_NUM_THREADS", "2"}};
  EXPECT_EQ(without_harmless(all, std::vector<std::string>{"LOG_*"}),
            (Environment{{"OMP_NUM_THREADS", "2"}}));
}

}  // namespace
}  // namespace georank::test
