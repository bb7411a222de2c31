#pragma once

#include "core/store/store.hpp"
#include "core/trial/trial.hpp"

/// What a trial has to do with the store.
namespace georank {

/// Whether the store has runs of a program that one of the command's words names.
bool may_know(const Store& store, const std::vector<std::string>& command);

/// Adds the result to the journal of the job's program, whose runs began after `started`. Returns
/// false if they have no entry there, as when the user gave the pattern or the mapping.
bool keep_outcome(const Store& store, const std::vector<std::string>& command, double started,
                  const Trial& trial, const WayResult& result);

}  // namespace georank
