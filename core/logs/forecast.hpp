#pragma once

#include <optional>

#include "core/logs/summary.hpp"
#include "core/search/contest.hpp"

namespace georank {

/// Works out what a run that was not placed could have gained.
class Forecast {
 public:
  /// With `needs_profile`, the next run is to be placed by this one's profile, and not by the
  /// `grid` setting. With `is_needless`, a search could find nothing that is worth its time.
  Forecast(const Profile& profile, bool needs_profile, bool is_needless, const Machine& machine,
           const Summary& summary);

  /// The pattern to map, if a forecast is worth making.
  [[nodiscard]] const std::optional<Pattern>& pattern() const { return pattern_; }
  /// Set if that pattern is one that the `grid` setting can give, in place of a profile.
  [[nodiscard]] const std::optional<Grid>& grid() const { return grid_; }

  /// Takes the choice for that pattern. It gives the summary its reason, and if the mapping gains
  /// enough on all that was recorded, its prediction.
  void predict(const Choice& choice, double least_gain, Summary& summary) const;

 private:
  const Profile& profile_;
  const Machine& machine_;
  std::optional<Grid> grid_;
  std::optional<Pattern> pattern_;
};

}  // namespace georank
