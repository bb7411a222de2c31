#pragma once

#include <optional>

#include "core/logs/summary.hpp"
#include "core/settings/options.hpp"

namespace georank {

/// Works out what a run that was not placed could have gained, and what the user should do next.
class Advisor {
 public:
  /// Where the run's own profile has gone.
  struct Whereabouts {
    /// The file in the log folder. Empty if there is none.
    std::string learned_path;
    /// It is also in the file that the `profile` setting names, or in the store.
    bool is_recorded = false;
  };

  Advisor(const Profile& profile, Whereabouts whereabouts, const Machine& machine,
          const Options& options, Summary& summary);

  /// The pattern to map for a forecast, if one is worth making.
  [[nodiscard]] const std::optional<Pattern>& pattern_to_forecast() const { return to_forecast_; }

  /// Fills in the summary's prediction and advice. `forecast` is the mapping of that pattern, and
  /// is empty if there is none.
  void advise(const Mapping& forecast);

 private:
  [[nodiscard]] std::string after_a_move() const;
  [[nodiscard]] std::string after_a_forecast(const Mapping& forecast);
  [[nodiscard]] std::string without_a_forecast() const;
  [[nodiscard]] std::string how_to_place() const;

  const Profile& profile_;
  Whereabouts whereabouts_;
  const Machine& machine_;
  const Options& options_;
  Summary& summary_;
  /// Set if the advice is to name this grid, in place of a profile.
  std::optional<Grid> grid_;
  std::optional<Pattern> to_forecast_;
};

}  // namespace georank
