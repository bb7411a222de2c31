#include "core/learn/profile.hpp"

#include "core/base/text.hpp"
#include "core/pattern/strided_grid.hpp"

namespace georank {
namespace {

Pattern pattern_of_pairs(const Profile& profile) {
  const auto& grid = profile.grid;
  if (!grid || grid->grid.size() != profile.ranks) {
    if (!profile.flows.empty() || !grid) return Pattern::of_graph(profile.bytes_of_pairs());
    return {profile.bytes_of_pairs(), {}, std::nullopt};
  }
  Pattern pattern = Pattern::of_grid(grid->grid, grid->ranks);
  if (!profile.flows.empty()) {
    pattern.graph = profile.bytes_of_pairs();
    pattern.is_irregular = profile.misfit > GridFit::kMostMisfit;
  }
  // Declared grids are in row order. Profiles of version 1 may hold others that are coincidences.
  pattern.is_grid_by_chance =
      grid->grid.order == Order::kColumn &&
      !GridFit{grid->grid, pattern.is_irregular ? 1.0 : 0.0}.is_convincing();
  return pattern;
}

}  // namespace

Graph PlacedGrid::on_ranks(const Grid& weighted, int world_size) const {
  if (ranks.empty() && grid.size() == world_size) return weighted.graph();
  return weighted.graph().contract(ranks.empty() ? sequence(grid.size()) : ranks, world_size);
}

Graph Profile::bytes_of_pairs() const {
  return grid && flows.empty() ? grid->on_ranks(grid->grid, ranks) : Graph::directed(ranks, flows);
}

std::optional<Graph> Profile::messages_of_pairs() const {
  if (!counts_messages) return std::nullopt;
  if (!grid || !flows.empty()) return Graph::directed(ranks, flows, &Flow::messages);
  return grid->on_ranks(grid->grid.of_messages(), ranks);
}

Profile Profile::in_roles() const {
  Profile profile = *this;
  if (roles.empty()) return profile;
  profile.roles = {};
  profile.flows = renumbered(flows, roles);
  profile.light_flows = renumbered(light_flows, roles);
  profile.quantities = contracted(quantities, roles, ranks);
  if (profile.grid) {
    const auto cells = sequence(profile.grid->grid.size());
    auto& cell_ranks = profile.grid->ranks;
    if (cell_ranks.empty()) cell_ranks = cells;
    for (int& rank : cell_ranks) rank = roles[rank];
    if (cell_ranks == cells) cell_ranks.clear();
  }
  profile.collectives = collectives.in_roles(roles);
  return profile;
}

void keep_larger_grid(std::optional<PlacedGrid>& kept, std::optional<PlacedGrid> offered) {
  const auto size = [](const PlacedGrid& placed) {
    return std::pair(placed.grid.size(), placed.grid.dimensions());
  };
  if (offered && (!kept || size(*offered) > size(*kept))) kept = std::move(offered);
}

std::string Profile::describe() const {
  std::string pairs;
  if (grid) {
    const int cells = grid->grid.size();
    pairs = grid->grid.describe() + (cells < ranks ? concat(", on ", cells, " of the ranks") : "");
  } else if (!flows.empty()) {
    pairs = concat("graph of ", ranks, " ranks and ", flows.size(), " flows");
  }
  return describe_with_collectives(pairs, collectives.sets_with_bytes());
}

Pattern Profile::pattern() const {
  if (!roles.empty()) return in_roles().pattern();
  Pattern pattern = pattern_of_pairs(*this);
  pattern.recording = Recording{messages_of_pairs(),
                                light_flows,
                                CollectiveModel::of(collectives, library),
                                collectives.sets_with_bytes(),
                                clear_differences(quantities),
                                seconds};
  return pattern;
}

Pattern pattern_among(std::span<const Profile> profiles) {
  Pattern pattern = profiles[0].pattern();
  for (const Profile& other : profiles.subspan(1)) pattern.rivals.push_back(other.pattern());
  return pattern;
}

}  // namespace georank
