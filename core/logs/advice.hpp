#pragma once

#include "core/logs/summary.hpp"
#include "core/settings/options.hpp"

namespace georank {

struct Lesson {
  const Profile& profile;
  /// The flows that the profile was learned from. Of a dense pattern, the heaviest.
  const std::vector<Flow>& traffic;
  /// Where the profile is stored, and whether the `profile` setting names that file.
  std::string path;
  bool is_recorded;
  /// The profile also holds collectives on parts of a grid, which the measured figures leave out.
  bool has_collectives;
};

/// Fills in the summary's advice. For a run that was not placed, that is the setting that would
/// place it, along with a prediction of what it would gain.
void advise(const Lesson& lesson, const Machine& machine, const Options& options, Summary& summary);

}  // namespace georank
