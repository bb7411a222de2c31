#include "core/verdict/advice.hpp"

#include <algorithm>

#include "core/cost/decision.hpp"

namespace georank {
namespace {

/// The grid as the `grid` setting can tell it, if that loses little: it has faces only, all about
/// alike, and collectives are light.
std::optional<Grid> as_plain_grid(const Profile& profile, const Metrics& measured) {
  if (measured.modelled_volume > 0.01 * measured.volume) return std::nullopt;
  if (!profile.grid || !profile.grid->ranks.empty() || !profile.flows.empty() ||
      profile.grid->grid.size() != profile.ranks || profile.grid->grid.stencil.empty()) {
    return std::nullopt;
  }
  const Grid& grid = profile.grid->grid;
  const auto [lightest, heaviest] = std::ranges::minmax(grid.stencil, {}, &StencilEntry::weight);
  const bool has_only_faces = std::ranges::all_of(grid.stencil, [&](const StencilEntry& entry) {
    return std::ranges::count(entry.offset, 0) == grid.dimensions() - 1;
  });
  const bool has_every_axis =
      length(grid.stencil) == grid.dimensions() - std::ranges::count(grid.extents, 1);
  if (!has_only_faces || !has_every_axis || heaviest.weight > 1.2 * lightest.weight) {
    return std::nullopt;
  }
  return Grid::with_faces(grid.extents, grid.periodic, grid.order);
}

std::string settings_for(const Grid& grid) {
  std::string text = "GEORANK_GRID=" + join(grid.extents, "x");
  if (grid.order == Order::kColumn) text += " GEORANK_ORDER=column";
  const std::vector<int> periodic(grid.periodic.begin(), grid.periodic.end());
  if (std::ranges::count(periodic, 1) > 0) text += " GEORANK_PERIODIC=" + join(periodic, ",");
  return text;
}

std::string for_shell(const std::string& word) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("/._-+").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (std::ranges::all_of(word, is_plain)) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

/// The pattern may hold a sample of the traffic, so only its changes are applied to the measured
/// figures.
Metrics predicted_metrics(const Pattern& pattern, const Machine& machine, const Mapping& mapping,
                          const Metrics& measured) {
  const Metrics launched = measure(pattern, machine, sequence(length(mapping)));
  Metrics predicted = measure(pattern, machine, mapping);
  predicted.volume += measured.volume - launched.volume;
  predicted.off_node_volume += measured.off_node_volume - launched.off_node_volume;
  predicted.weighted_hops += measured.weighted_hops - launched.weighted_hops;
  return predicted.in_whole_bytes();
}

bool is_constructor(const std::string& placed_by) { return placed_by.starts_with("MPI_"); }

}  // namespace

Advisor::Advisor(const Profile& profile, bool is_recording, bool was_searched,
                 const Machine& machine, const Options& options, Summary& summary)
    : profile_(profile), machine_(machine), options_(options), summary_(summary) {
  const bool has_choice = summary.nodes > 1 || !machine.inner_groups.empty();
  if (summary.moved_ranks > 0 || !summary.is_measured || !summary.is_complete || !has_choice ||
      !profile.obstacle.empty()) {
    return;
  }
  if (was_searched) return;
  if (!is_recording && summary.placed_by == "none" && summary.fault.empty()) {
    grid_ = as_plain_grid(profile, *summary.before);
  }
  to_forecast_ = grid_ ? Pattern::of_grid(*grid_) : profile.pattern();
}

std::string Advisor::how_to_place() const {
  const bool has_others = options_.describes_pattern() || !options_.mapping.empty();
  const std::string instead = has_others ? " in place of the other pattern settings" : "";
  if (kept_.is_recorded && options_.profile.empty()) {
    return "run again, since the store has learned from this run";
  }
  if (kept_.is_recorded) return "run again with the same GEORANK_PROFILE" + instead;
  if (grid_) return "set " + settings_for(*grid_);
  if (summary_.placed_by == "profile") {
    return concat("delete ", for_shell(options_.profile),
                  ", whose traffic differs from this run's, so that the next run records it anew");
  }
  if (learned_path_.empty()) {
    return concat("set GEORANK_PROFILE to a new file", instead, ", and run twice");
  }
  return "set GEORANK_PROFILE=" + for_shell(learned_path_) + instead;
}

std::string Advisor::after_a_move() const {
  if (summary_.follows_placement) {
    return "leave this program's ranks alone, and run it without a pattern or a profile";
  }
  if (summary_.is_measured && !summary_.did_gain()) {
    const char* const outcome = summary_.did_harm() ? "did harm" : "gained nothing";
    if (is_constructor(summary_.placed_by)) {
      return concat("moving ranks in ", summary_.placed_by, ' ', outcome,
                    ", since the traffic does not follow its edges; set GEORANK_REORDER=none, or ",
                    how_to_place());
    }
    return concat("moving ranks ", outcome, ", since the traffic does not follow the ",
                  summary_.placed_by == "mapping" ? "mapping; " : "pattern; ", how_to_place());
  }
  if (summary_.can_compare_times() && !summary_.does_other_work &&
      is_clearly_slower(summary_.seconds->run, summary_.recorded_seconds->run)) {
    return "this run was slower than the recorded one; time a few of each, and run without georank "
           "if that holds";
  }
  return "";
}

void Advisor::predict(const Mapping& forecast) {
  has_forecast_ = !forecast.empty();
  if (std::ranges::is_sorted(forecast)) return;
  const Metrics predicted = predicted_metrics(grid_ ? profile_.pattern() : *to_forecast_, machine_,
                                              forecast, *summary_.before);
  const double gain = percent_gain(*summary_.before, predicted);
  if (gain > 0 && gain >= options_.method.least_gain) summary_.predicted = predicted;
}

std::string Advisor::after_a_forecast() const {
  if (summary_.predicted) return "to get that, " + how_to_place();
  return concat("no order that georank can find is ", options_.method.least_gain,
                "% better than the launcher's for this traffic");
}

std::string Advisor::without_a_forecast() const {
  if (!profile_.obstacle.empty()) {
    return concat("this program's ranks must not move, since ", profile_.obstacle,
                  "; a launcher file from georank map can place them");
  }
  if (summary_.nodes == 1 && machine_.inner_groups.empty()) {
    return options_.ranks_per_node > 0
               ? "all ranks fit on one emulated node, so no traffic crosses a network"
               : "all ranks are on one node, so no traffic crosses a network; "
                 "GEORANK_RANKS_PER_NODE=N tries the job on emulated nodes";
  }
  if (summary_.placed_by != "none") {
    const bool is_learned = summary_.placed_by == "profile" || summary_.placed_by == "store";
    return is_learned ? after_a_forecast()
                      : "the launcher's order is as good as any that was found for this pattern";
  }
  if (profile_.has_pattern() && (kept_.is_recorded || summary_.is_measured)) {
    return "to place the ranks, " + how_to_place();
  }
  if (options_.traffic || !options_.profile.empty()) {
    return "no traffic between ranks was seen; GEORANK_GRID or GEORANK_GRAPH can describe a "
           "pattern";
  }
  return "no pattern is known; set GEORANK_PROFILE=app.profile and run twice, or set GEORANK_GRID";
}

void Advisor::advise(std::string learned_path, ProfileKeeper::Kept kept) {
  learned_path_ = std::move(learned_path);
  kept_ = std::move(kept);
  if (!kept_.stop_reason.empty()) {
    summary_.predicted.reset();
    summary_.advice =
        concat("the store leaves this program's ranks alone, since ", kept_.stop_reason,
               "; georank store --forget ", for_shell(summary_.program), " starts anew");
    return;
  }
  summary_.advice = summary_.moved_ranks > 0 ? after_a_move()
                    : has_forecast_          ? after_a_forecast()
                                             : without_a_forecast();
}

}  // namespace georank
