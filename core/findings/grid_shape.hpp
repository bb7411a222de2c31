#pragma once

#include "core/findings/finding.hpp"
#include "core/learn/profile.hpp"

namespace georank {

/// Looks for a factorisation of a learned grid that would send clearly less. The sizes of the faces
/// give the proportions of the program's mesh. `volume` is all of the run's traffic, and `seconds`
/// is what that costs.
std::optional<Finding> find_better_grid(const Profile& profile, double volume, double seconds);

}  // namespace georank
