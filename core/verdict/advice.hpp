#pragma once

#include <optional>

#include "core/logs/summary.hpp"
#include "core/settings/options.hpp"
#include "core/store/keeper.hpp"

namespace georank {

/// Works out what a run that was not placed could have gained, and what the user should do next.
class Advisor {
 public:
  /// With `is_recording`, the run's profile is to go into the store or the `profile` setting's
  /// file. With `was_searched`, the search at start-up has seen this very traffic, so there is no
  /// forecast.
  Advisor(const Profile& profile, bool is_recording, bool was_searched, const Machine& machine,
          const Options& options, Summary& summary);

  /// The pattern to map for a forecast, if one is worth making.
  [[nodiscard]] const std::optional<Pattern>& pattern_to_forecast() const { return to_forecast_; }

  /// Fills in the summary's prediction, if `forecast`, the mapping of that pattern, gains enough.
  void predict(const Mapping& forecast);

  /// Fills in the summary's advice. `learned_path` is the profile in the log folder, or is empty.
  void advise(std::string learned_path, ProfileKeeper::Kept kept);

 private:
  [[nodiscard]] std::string after_a_move() const;
  [[nodiscard]] std::string after_a_forecast() const;
  [[nodiscard]] std::string without_a_forecast() const;
  [[nodiscard]] std::string how_to_place() const;

  const Profile& profile_;
  const Machine& machine_;
  const Options& options_;
  Summary& summary_;
  /// Set if the advice is to name this grid, in place of a profile.
  std::optional<Grid> grid_;
  std::optional<Pattern> to_forecast_;
  bool has_forecast_ = false;
  std::string learned_path_;
  ProfileKeeper::Kept kept_;
};

}  // namespace georank
