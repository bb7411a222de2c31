#include "core/slots/kinds.hpp"

#include "tests/core/support.hpp"

namespace georank::test {
namespace {

/// Of two nodes with two slots each, after `change` has altered each slot of the second.
template <class Change>
SlotKinds kinds_after(const Change& change) {
  std::vector<SlotTraits> slots(4, {.node_megabytes = 256'000, .cores = 4});
  change(slots[2]);
  change(slots[3]);
  return find_kinds(slots, std::vector{0, 0, 1, 1});
}

TEST(Kinds, NameEachDifference) {
  const auto expect = [](Tie tie, auto member) {
    const SlotKinds kinds =
        kinds_after([&](SlotTraits& slot) { slot.*member += slot.*member + 1; });
    EXPECT_THAT(kinds.of_slot, ElementsAre(0, 0, 1, 1));
    EXPECT_THAT(kinds.ties.found, ElementsAre(tie));
  };
  expect(Tie::kProgram, &SlotTraits::program);
  expect(Tie::kArguments, &SlotTraits::arguments);
  expect(Tie::kFolder, &SlotTraits::folder);
  expect(Tie::kVariables, &SlotTraits::variables);
  expect(Tie::kCores, &SlotTraits::cores);
  expect(Tie::kInput, &SlotTraits::input);
  expect(Tie::kMemory, &SlotTraits::memory_limits);
  expect(Tie::kMemory, &SlotTraits::granted_megabytes);
  expect(Tie::kGpus, &SlotTraits::gpus);
  expect(Tie::kNode, &SlotTraits::processor);
  expect(Tie::kNode, &SlotTraits::node_megabytes);
}

TEST(Kinds, OverlookWhatGivesTheSameMeans) {
  EXPECT_THAT(kinds_after([](SlotTraits& slot) { slot.node_megabytes -= 100; }).of_slot,
              ElementsAre());
  EXPECT_THAT(kinds_after([](SlotTraits& slot) { slot.binding = 7; }).of_slot, ElementsAre());
  // The job has twice the cores on a node where it has twice the slots, and none is bound.
  const std::vector<SlotTraits> unbound{{.cores = 2}, {.cores = 2}, {.cores = 1}};
  EXPECT_THAT(find_kinds(unbound, std::vector{0, 0, 1}).of_slot, ElementsAre());
}

TEST(Kinds, OverlookWhatSharedNodesLeaveOver) {
  std::vector<SlotTraits> slots;
  std::vector<int> nodes;
  for (const auto& [ranks, cores] : {std::pair(8, 8), {5, 6}, {3, 4}}) {
    slots.insert(slots.end(), ranks, {.granted_megabytes = 1000U * ranks, .cores = cores});
    nodes.insert(nodes.end(), ranks, length(nodes));
  }
  slots[0].input = 1;
  EXPECT_THAT(find_kinds(slots, nodes).of_slot, ElementsAre());
  for (SlotTraits& slot : std::span(slots).last(3)) slot.cores = 6;
  EXPECT_THAT(find_kinds(slots, nodes).ties.found, ElementsAre(Tie::kCores));
}

TEST(Kinds, OverlookTheProgramsNameOnlyIfEachNodeHasItsOwn) {
  const std::vector<SlotTraits> slots{{.name = 1}, {.name = 1}, {.name = 2}, {.name = 2}};
  EXPECT_THAT(find_kinds(slots, std::vector{0, 0, 1, 1}).of_slot, ElementsAre());
  EXPECT_THAT(find_kinds(slots, std::vector{0, 1, 2, 3}).of_slot, ElementsAre(0, 0, 1, 1));
  EXPECT_THAT(find_kinds(slots, std::vector{0, 0, 0, 0}).of_slot, ElementsAre(0, 0, 1, 1));
}

TEST(Kinds, TellASharedFolderFromTheDisksOfCloneNodes) {
  const auto is_tied = [](Place first, Place second) {
    const std::vector<SlotTraits> slots{{.at_folder = first}, {.at_folder = second}};
    return find_kinds(slots, sequence(2)).ties.found.contains(Tie::kFolderOnNode);
  };
  EXPECT_FALSE(is_tied({5, 1, 0}, {5, 0, 0}));
  EXPECT_FALSE(is_tied({5, 1, 7}, {5, 3, 7}));
  EXPECT_TRUE(is_tied({5, 1, 7}, {5, 3, 9}));
  EXPECT_TRUE(is_tied({5, 1, 0}, {5, 3, 0}));
  EXPECT_TRUE(is_tied({5, 0, 0}, {6, 0, 0}));
}

TEST(Kinds, FollowTheRuntime) {
  const auto with = [](std::string_view library) {
    const auto runtime = static_cast<std::int16_t>(runtime_of_file(library));
    return find_kinds(std::vector<SlotTraits>(4, {.runtime = runtime}), std::vector{0, 1, 0, 1});
  };
  EXPECT_THAT(with("liboshmem.so.40").of_slot, ElementsAre(0, 1, 2, 3));
  EXPECT_THAT(with("libveloc-client.so").of_slot, ElementsAre(0, 1, 0, 1));
  for (const char* harmless : {"libscrypt.so", "libpmix.so.2", "libsmartcols.so", "libftdi.so"}) {
    EXPECT_THAT(with(harmless).of_slot, ElementsAre()) << harmless;
  }
}

TEST(Kinds, FollowWhatAScriptImports) {
  for (const char* text : {"import os, jax.numpy as jnp", "def f():\r\n  from torch import nn",
                           "if gpu: import deepspeed", "import horovod.torch as hvd"}) {
    EXPECT_NE(runtime_of_script(text), kNoRuntime) << text;
  }
  for (const char* text : {"import jaxtyping  # or jax", "from lamps import torch", "print(jax)"}) {
    EXPECT_EQ(runtime_of_script(text), kNoRuntime) << text;
  }
}

TEST(Kinds, MpisOwnUseOfPmixIsNotTheProgramsUse) {
  EXPECT_NE(runtime_of_symbol("libsolver.so", "PMIx_Init"), kNoRuntime);
  EXPECT_EQ(runtime_of_symbol("mca_pmix_ext3x.so", "PMIx_Init"), kNoRuntime);
  EXPECT_EQ(runtime_of_symbol("libmpi.so.40", "PMIx_Init"), kNoRuntime);
}

}  // namespace
}  // namespace georank::test
