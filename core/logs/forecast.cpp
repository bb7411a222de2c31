#include "core/logs/forecast.hpp"

#include <algorithm>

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
  const auto is_alike_in = [&](double StencilEntry::*measure) {
    const auto [least, most] = std::ranges::minmax(grid.stencil, {}, measure);
    return most.*measure <= 1.2 * least.*measure;
  };
  const bool has_only_faces = std::ranges::all_of(grid.stencil, [&](const StencilEntry& entry) {
    return std::ranges::count(entry.offset, 0) == grid.dimensions() - 1;
  });
  const bool has_every_axis =
      length(grid.stencil) == grid.dimensions() - std::ranges::count(grid.extents, 1);
  if (!has_only_faces || !has_every_axis || !is_alike_in(&StencilEntry::weight) ||
      !is_alike_in(&StencilEntry::messages)) {
    return std::nullopt;
  }
  return Grid::with_faces(grid.extents, grid.periodic, grid.order);
}

/// The pattern may hold a sample of the traffic, so its figures are corrected by as much as they
/// differ from the measured ones in the launcher's order.
PricedMetrics corrected(PricedMetrics metrics, const Metrics& of_pattern, const Metrics& measured) {
  for (const auto figure : {&Metrics::volume, &Metrics::off_node_volume, &Metrics::weighted_hops}) {
    metrics.*figure += measured.*figure - of_pattern.*figure;
  }
  metrics.round_to_whole_bytes();
  return metrics;
}

}  // namespace

Forecast::Forecast(const Profile& profile, bool needs_profile, bool is_needless,
                   const Machine& machine, const Summary& summary)
    : profile_(profile), machine_(machine) {
  const bool has_choice = summary.nodes > 1 || !machine.inner_groups.empty();
  if (summary.moved_ranks > 0 || !summary.is_measured || !summary.before || !summary.is_complete ||
      !has_choice || is_needless) {
    return;
  }
  if (!needs_profile && summary.placed_by == "none" && !summary.hold) {
    grid_ = as_plain_grid(profile, *summary.before);
  }
  pattern_ = grid_ ? Pattern::of_grid(*grid_) : profile.pattern();
}

void Forecast::predict(const Choice& choice, double least_gain, Summary& summary) const {
  if (summary.moved_ranks == 0 && summary.is_measured && summary.is_complete) {
    summary.forecast = Saving{0, 0, 0, machine_.prices.are_measured};
  }
  if (choice.mapping.empty() || !summary.before) return;
  summary.reason = choice.reason;
  summary.fewest_bytes_share = choice.fewest_bytes_share();
  // On a network that is slow for its bytes, fewer bytes in more messages would win.
  if (summary.forecast && !summary.forecast->is_measured &&
      choice.reason == Reason::kMoreMessages) {
    summary.forecast->most = most_to_save(*summary.before, summary.seconds);
  }
  if (std::ranges::is_sorted(choice.mapping)) return;
  const auto readings =
      compare(profile_.pattern(), machine_, sequence(profile_.ranks), choice.mapping);
  const Decision decision = decide(readings, Standard::for_traffic(least_gain));
  if (decision.reason != Reason::kGains) {
    if (!is_for_other_ends(choice.reason)) summary.reason = decision.reason;
    return;
  }
  summary.forecast = forecast_saving(decision.claim, summary.seconds, machine_.prices.are_measured);
  summary.forecast->search = choice.seconds;
  const Metrics measured = *summary.before;
  const Metrics& likeliest = readings[0].before;
  summary.predicted = corrected(decision.claim.after, likeliest, measured);
  // The prediction and what it is told beside must be of one reading.
  if (decision.claim.before.off_node_volume != likeliest.off_node_volume) {
    summary.after = summary.before = corrected(decision.claim.before, likeliest, measured);
  }
}

}  // namespace georank
