#include "core/logs/advice.hpp"

#include <algorithm>

#include "core/search/mapper.hpp"

namespace georank {
namespace {

/// The grid as the `grid` setting can tell it, if that loses little: faces only, all about alike.
std::optional<Grid> as_plain_grid(const Profile& profile) {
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

/// Flows too light to have been kept are taken to fare as they did.
Metrics predict(const Mapping& mapping, const Lesson& lesson, const Machine& machine,
                const Metrics& measured) {
  const Graph graph = Graph::directed(length(mapping), lesson.traffic);
  const Metrics kept = measure(graph, machine, sequence(length(mapping)));
  Metrics predicted = measure(graph, machine, mapping);
  predicted.volume = measured.volume;
  predicted.off_node_volume += measured.off_node_volume - kept.off_node_volume;
  predicted.weighted_hops += measured.weighted_hops - kept.weighted_hops;
  return predicted;
}

std::string how_to_place(const Lesson& lesson, const std::optional<Grid>& grid,
                         const Options& options) {
  if (lesson.is_recorded) return "run again with the same GEORANK_PROFILE";
  if (grid) return "set " + settings_for(*grid);
  if (lesson.path.empty()) return "set GEORANK_PROFILE=app.profile and run twice";
  const bool has_others = options.describes_pattern() || !options.mapping.empty();
  return "set GEORANK_PROFILE=" + for_shell(lesson.path) +
         (has_others ? " in place of the other pattern settings" : "");
}

std::string advice_for_unplaced(const Lesson& lesson, const Machine& machine,
                                const Options& options, Summary& summary) {
  const auto grid = lesson.is_recorded ? std::nullopt : as_plain_grid(lesson.profile);
  const Pattern pattern = grid ? Pattern::of_grid(*grid) : lesson.profile.pattern();
  // The fault may lie in the method's own settings.
  const Mapping mapping =
      compute_mapping(pattern, machine, summary.fault.empty() ? options.method : Method{});
  const Metrics predicted = predict(mapping, lesson, machine, *summary.before);
  if (predicted.weighted_hops < summary.before->weighted_hops ||
      predicted.off_node_volume < summary.before->off_node_volume) {
    summary.predicted = predicted;
    return "to get that, " + how_to_place(lesson, grid, options);
  }
  if (lesson.has_collectives && !std::ranges::is_sorted(mapping)) {
    return "collectives on parts of the grid could gain: " + how_to_place(lesson, grid, options);
  }
  return "no order that georank can find is better than the launcher's for this traffic";
}

}  // namespace

void advise(const Lesson& lesson, const Machine& machine, const Options& options,
            Summary& summary) {
  const bool was_placed = summary.route != "none";
  if (summary.moved_ranks > 0) {
    if (summary.is_measured && !lesson.has_collectives &&
        summary.after->weighted_hops > summary.before->weighted_hops) {
      summary.advice =
          "the traffic does not follow the pattern; set only GEORANK_PROFILE=app.profile and run "
          "twice";
    }
  } else if (summary.nodes == 1) {
    summary.advice =
        "all ranks are on one node, so no traffic crosses a network; "
        "GEORANK_RANKS_PER_NODE=N tries the job on emulated nodes";
  } else if (summary.is_measured) {
    summary.advice = advice_for_unplaced(lesson, machine, options, summary);
  } else if (was_placed) {
    summary.advice = "the launcher's order is as good as any that was found for this pattern";
  } else if (lesson.is_recorded && (lesson.profile.grid || !lesson.profile.flows.empty())) {
    summary.advice = "run again with the same GEORANK_PROFILE to place the ranks";
  } else if (options.traffic) {
    summary.advice =
        "no traffic between pairs of ranks was seen; GEORANK_GRID or GEORANK_GRAPH can describe a "
        "pattern";
  } else {
    summary.advice =
        "no pattern is known; set GEORANK_PROFILE=app.profile and run twice, or set GEORANK_GRID";
  }
}

}  // namespace georank
