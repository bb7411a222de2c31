#include "shim/engine/topology/declarations.hpp"

#include <algorithm>
#include <map>
#include <mutex>

#include "shim/engine/traffic/members.hpp"
#include "shim/engine/traffic/neighborhood.hpp"

namespace georank::shim::topology {
namespace {

struct Store {
  std::mutex mutex;
  Declarations declarations;
  std::map<int, double> weight_to_rank;
  int moved_parent_size = 0;
};

Store& store() {
  static auto* const kInstance = new Store;
  return *kInstance;
}

std::optional<PlacedGrid> grid_of(MPI_Comm comm, const traffic::Members& members) {
  int axes = 0;
  PMPI_Cartdim_get(comm, &axes);
  std::vector<int> extents(axes);
  std::vector<int> periods(axes);
  std::vector<int> own(axes);
  PMPI_Cart_get(comm, axes, extents.data(), periods.data(), own.data());
  PlacedGrid placed{Grid::with_faces(extents, std::vector<bool>(periods.begin(), periods.end())),
                    members.all()};
  if (!members.is_known || members.has_foreigners) return std::nullopt;
  if (placed.ranks == sequence(members.size)) placed.ranks.clear();
  return placed;
}

}  // namespace

void declare(MPI_Comm comm) {
  if (comm == MPI_COMM_NULL) return;
  const traffic::Members& members = traffic::members_of(comm);
  const auto flows = traffic::Neighborhood::of(comm).outflows(members.own_rank);
  // Duplicate edges of one call add up; a second call with the same edges changes nothing.
  std::map<int, double> weights;
  for (const Flow& flow : flows) {
    if (const int peer = members.world_rank(flow.destination); peer >= 0) {
      weights[peer] += flow.volume;
    }
  }
  auto grid = members.own_rank == 0 && traffic::kind_of(comm) == MPI_CART ? grid_of(comm, members)
                                                                          : std::nullopt;

  const std::lock_guard lock(store().mutex);
  store().weight_to_rank.merge(weights);
  keep_larger_grid(store().declarations.grid, std::move(grid));
}

void note_move(const char* constructor, int parent_size, int role_slot) {
  const std::lock_guard lock(store().mutex);
  if (parent_size <= store().moved_parent_size) return;
  store().moved_parent_size = parent_size;
  store().declarations.moved_by = constructor;
  store().declarations.role_slot = role_slot;
}

Declarations declarations_so_far(int own_rank) {
  const std::lock_guard lock(store().mutex);
  Declarations declarations = store().declarations;
  for (const auto& [rank, weight] : store().weight_to_rank) {
    declarations.edges.push_back({own_rank, rank, weight});
  }
  return declarations;
}

}  // namespace georank::shim::topology
