#pragma once

#include "core/trial/trial.hpp"

/// A finished trial's result, for people and for programs.
namespace georank {

/// `is_kept` says whether the store has the outcome.
std::string trial_as_text(const Trial& trial, bool is_kept);
std::string trial_as_json(const Trial& trial);

}  // namespace georank
