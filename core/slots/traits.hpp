#pragma once

#include <cstdint>

#include "core/slots/places.hpp"
#include "core/slots/runtimes.hpp"

namespace georank {

/// All that can make one slot unfit for another's rank, as hashes and counts.
struct SlotTraits {
  /// The executable's size, and its number in a job of several programs.
  std::uint32_t program = 0;
  /// Its path, and the name that it was started by.
  std::uint32_t name = 0;
  std::uint32_t arguments = 0;
  /// The working folder's path, what is there, and what is at the paths in the arguments.
  std::uint32_t folder = 0;
  Place at_folder = {};
  Place at_arguments = {};
  /// The variables in which the slot differs from the first.
  std::uint32_t variables = 0;
  /// The node's model and number of processors.
  std::uint32_t processor = 0;
  std::uint32_t node_megabytes = 0;
  /// The slot's MemoryGrant.
  std::uint32_t memory_limits = 0;
  std::uint32_t granted_megabytes = 0;
  /// What its standard input is, or 0 if it has none.
  std::uint32_t input = 0;
  /// Which cores the slot may use, and how many those are.
  std::uint32_t binding = 0;
  std::int32_t cores = 0;
  std::int16_t gpus = 0;
  std::int16_t runtime = kNoRuntime;

  /// All but the variables and the runtime.
  static SlotTraits of_this_process(int program_number);
  /// Makes `program` stand for all of the executable's contents, which takes a reading of them.
  void read_program();
};

static_assert(sizeof(SlotTraits) <= 80, "slot 0 gathers this from every rank");

}  // namespace georank
