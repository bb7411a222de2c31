#include "shim/engine/traffic/translation.hpp"

#include <memory>
#include <mutex>
#include <utility>

#include "shim/engine/traffic/slot_search.hpp"
#include "shim/engine/world/implementation.hpp"

namespace georank::shim::traffic {
namespace {

/// About a second's worth. It covers any order of up to 32,768 ranks.
constexpr std::int64_t kMostScans = 1 << 24;
/// The world's, and those of the latest constructors that moved ranks.
constexpr std::size_t kMostOrders = 4;

struct State {
  /// Set during start-up, and only read afterwards.
  std::optional<KnownOrder> world;
  std::mutex mutex;
  std::vector<KnownOrder> orders;
  /// Groups of consecutive slots, each made when it is first needed.
  std::vector<MPI_Group> blocks;
};

State& state() {
  static auto* const kInstance = new State;
  return *kInstance;
}

int job_size() {
  int size = 0;
  PMPI_Comm_size(MPI_COMM_WORLD, &size);
  return size;
}

/// The launcher's world.
struct AllSlots {
  AllSlots() { PMPI_Comm_group(MPI_COMM_WORLD, &group); }
  AllSlots(const AllSlots&) = delete;
  AllSlots& operator=(const AllSlots&) = delete;
  ~AllSlots() { PMPI_Group_free(&group); }

  MPI_Group group = MPI_GROUP_NULL;
};

std::optional<std::vector<int>> search_blocks(MPI_Group group, int members, bool may_give_up) {
  const AllSlots all;
  const int slots = job_size();
  const std::lock_guard lock(state().mutex);
  state().blocks.resize((slots - 1) / kBlockSize + 1, MPI_GROUP_NULL);
  const auto find = [&](int member, int block) {
    const int first = block * kBlockSize;
    MPI_Group& block_group = state().blocks[block];
    if (block_group == MPI_GROUP_NULL) {
      std::vector<int> included(std::min(kBlockSize, slots - first));
      std::iota(included.begin(), included.end(), first);
      PMPI_Group_incl(all.group, length(included), included.data(), &block_group);
    }
    int place = MPI_UNDEFINED;
    PMPI_Group_translate_ranks(group, 1, &member, block_group, &place);
    return place == MPI_UNDEFINED ? -1 : first + place;
  };
  return SlotSearch(slots, state().orders, find).run(members, may_give_up ? kMostScans : INT64_MAX);
}

}  // namespace

void set_world_order(const std::vector<int>& mapping) {
  state().world.emplace(mapping, length(mapping));
  add_known_order(mapping);
}

void add_known_order(const std::vector<int>& slots) {
  if (!implementation::is_open_mpi()) return;
  KnownOrder order(slots, job_size());
  const std::lock_guard lock(state().mutex);
  auto& orders = state().orders;
  if (std::ranges::count(orders, slots, &KnownOrder::slots) > 0) return;
  if (orders.size() == kMostOrders) orders.erase(orders.begin() + 1);
  orders.push_back(std::move(order));
}

std::optional<std::vector<int>> slots_of(MPI_Group group, bool may_give_up) {
  int members = 0;
  PMPI_Group_size(group, &members);
  if (implementation::is_open_mpi()) return search_blocks(group, members, may_give_up);
  // MPICH finds each member in the launcher's world in constant time.
  const auto ranks = sequence(members);
  std::vector<int> slots(members);
  PMPI_Group_translate_ranks(group, members, ranks.data(), AllSlots().group, slots.data());
  std::ranges::replace(slots, MPI_UNDEFINED, -1);
  return slots;
}

int world_rank_of_slot(int slot) {
  return slot >= 0 && state().world ? state().world->places[slot] : slot;
}

int slot_of_world_rank(int rank) {
  return rank >= 0 && state().world ? state().world->slots[rank] : rank;
}

void end_translation() {
  const std::lock_guard lock(state().mutex);
  for (MPI_Group block : std::exchange(state().blocks, {})) {
    if (block != MPI_GROUP_NULL) PMPI_Group_free(&block);
  }
}

}  // namespace georank::shim::traffic
