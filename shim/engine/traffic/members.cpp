#include "shim/engine/traffic/members.hpp"

#include <algorithm>
#include <mutex>
#include <unordered_map>

#include "core/base/numbers.hpp"
#include "core/base/random.hpp"
#include "shim/engine/traffic/translation.hpp"
#include "shim/engine/world/world.hpp"

namespace georank::shim::traffic {
namespace {

/// The attributes that lead from a handle to its Members. MPI copies the first to duplicates.
int comm_key = MPI_KEYVAL_INVALID;
int window_key = MPI_KEYVAL_INVALID;

struct Table {
  std::mutex mutex;
  std::unordered_map<std::uint64_t, Members> by_id;
};

Table& table() {
  static auto* const kInstance = new Table;
  return *kInstance;
}

Members& intern(Members members, std::vector<int> ranks) {
  members.has_foreigners = std::ranges::count(ranks, Members::kForeign) > 0;
  members.id = Random(members.local_size).next() + members.size;
  for (const int rank : ranks) members.id = Random(members.id + rank).next();
  if (!members.is_known) {
    members.id = Random(members.id + members.own_rank).next();
    members.line = {Members::kUnknown, 0, 0};
  } else if (const auto runs = progressions_of(ranks); runs.size() == 1) {
    members.line = runs[0];
  } else {
    members.list = std::move(ranks);
  }
  const std::lock_guard lock(table().mutex);
  return table().by_id.try_emplace(members.id, std::move(members)).first->second;
}

/// Takes over the groups. `remote` is null unless they are an intercommunicator's.
Members& translate(MPI_Group local, MPI_Group remote) {
  Members members;
  members.is_inter = remote != MPI_GROUP_NULL;
  PMPI_Group_rank(local, &members.own_rank);
  PMPI_Group_size(local, &members.local_size);
  PMPI_Group_size(members.is_inter ? remote : local, &members.size);
  std::vector<int> ranks;
  for (MPI_Group group : {local, remote}) {
    if (group == MPI_GROUP_NULL) continue;
    const auto slots = slots_of(group, true);
    PMPI_Group_free(&group);
    members.is_known = members.is_known && slots;
    if (!slots) continue;
    for (const int slot : *slots) ranks.push_back(world_rank_of_slot(slot));
  }
  return intern(std::move(members), std::move(ranks));
}

}  // namespace

std::vector<int> Members::all() const { return list.empty() ? values_of({&line, 1}) : list; }

void start_tracking_members() {
  PMPI_Comm_create_keyval(MPI_COMM_DUP_FN, MPI_COMM_NULL_DELETE_FN, &comm_key, nullptr);
  PMPI_Win_create_keyval(MPI_WIN_NULL_COPY_FN, MPI_WIN_NULL_DELETE_FN, &window_key, nullptr);
  Members all;
  PMPI_Comm_rank(world::substitute, &all.own_rank);
  PMPI_Comm_size(world::substitute, &all.size);
  all.local_size = all.size;
  PMPI_Comm_set_attr(world::substitute, comm_key, &intern(all, sequence(all.size)));
}

const Members& members_of(MPI_Comm comm) {
  comm = world::actual(comm);
  Members* members = nullptr;
  int is_set = 0;
  PMPI_Comm_get_attr(comm, comm_key, static_cast<void*>(&members), &is_set);
  if (is_set != 0) return *members;
  int is_inter = 0;
  MPI_Group local = MPI_GROUP_NULL;
  MPI_Group remote = MPI_GROUP_NULL;
  PMPI_Comm_test_inter(comm, &is_inter);
  PMPI_Comm_group(comm, &local);
  if (is_inter != 0) PMPI_Comm_remote_group(comm, &remote);
  members = &translate(local, remote);
  PMPI_Comm_set_attr(comm, comm_key, members);
  return *members;
}

const Members& members_of_window(MPI_Win window) {
  Members* members = nullptr;
  int is_set = 0;
  PMPI_Win_get_attr(window, window_key, static_cast<void*>(&members), &is_set);
  if (is_set != 0) return *members;
  MPI_Group group = MPI_GROUP_NULL;
  PMPI_Win_get_group(window, &group);
  members = &translate(group, MPI_GROUP_NULL);
  PMPI_Win_set_attr(window, window_key, members);
  return *members;
}

std::vector<const Members*> sets_led_by_this_rank() {
  std::vector<const Members*> led;
  const std::lock_guard lock(table().mutex);
  for (const auto& [id, members] : table().by_id) {
    if (members.own_rank == 0 && members.is_known && !members.has_foreigners) {
      led.push_back(&members);
    }
  }
  return led;
}

void inherit_members(MPI_Comm parent, MPI_Comm made) {
  if (made == MPI_COMM_NULL) return;
  const Members& members = members_of(parent);
  int size = 0;
  PMPI_Comm_size(made, &size);
  if (size == members.size) PMPI_Comm_set_attr(made, comm_key, const_cast<Members*>(&members));
}

}  // namespace georank::shim::traffic
