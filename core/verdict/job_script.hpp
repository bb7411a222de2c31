#pragma once

#include "core/machine/machine.hpp"
#include "core/slots/environment.hpp"
#include "core/verdict/situation.hpp"

namespace georank {

/// The lines by which the launcher that gave this `environment` would place the job's ranks itself.
/// They have the word COMMAND for the program and its arguments, which no log may hold. Empty if no
/// such lines are known. `gpus` is the GPU rule, as in Method.
std::vector<std::string> job_script_for(const Situation& run, const Machine& machine, int gpus,
                                        const Environment& environment);

}  // namespace georank
