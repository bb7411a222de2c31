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

/// The attributes that lead from a handle to its Members. MPI must not copy them, since Open MPI
/// also does that in MPI_Comm_create_group, whose result has other members.
int comm_key = MPI_KEYVAL_INVALID;
int window_key = MPI_KEYVAL_INVALID;

/// A program may make and free communicators of ever new members without end.
constexpr std::size_t kMostKeptSets = 512;

struct Table {
  std::mutex mutex;
  std::unordered_map<std::uint64_t, SharedMembers> by_id;
};

Table& table() {
  static auto* const kInstance = new Table;
  return *kInstance;
}

SharedMembers intern(Members members, std::vector<int> ranks) {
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
  auto& kept = table().by_id;
  if (const auto known = kept.find(members.id); known != kept.end()) return known->second;
  members.is_kept = kept.size() < kMostKeptSets;
  auto made = std::make_shared<const Members>(std::move(members));
  if (made->is_kept) kept.emplace(made->id, made);
  return made;
}

/// An attribute's value is a SharedMembers of its own.
template <class Handle>
int delete_attribute(Handle /*handle*/, int /*key*/, void* value, void* /*state*/) {
  delete static_cast<SharedMembers*>(value);
  return MPI_SUCCESS;
}

const SharedMembers& attach(MPI_Comm comm, SharedMembers members) {
  auto* const value = new SharedMembers(std::move(members));
  PMPI_Comm_set_attr(comm, comm_key, value);
  return *value;
}

/// Null unless the communicator's members have been found before.
const SharedMembers* attached_to(MPI_Comm comm) {
  SharedMembers* members = nullptr;
  int is_set = 0;
  PMPI_Comm_get_attr(comm, comm_key, static_cast<void*>(&members), &is_set);
  return is_set != 0 ? members : nullptr;
}

/// Takes over the groups. `remote` is null unless they are an intercommunicator's.
SharedMembers translate(MPI_Group local, MPI_Group remote) {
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
  PMPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, delete_attribute<MPI_Comm>, &comm_key, nullptr);
  PMPI_Win_create_keyval(MPI_WIN_NULL_COPY_FN, delete_attribute<MPI_Win>, &window_key, nullptr);
  Members all;
  PMPI_Comm_rank(world::substitute, &all.own_rank);
  PMPI_Comm_size(world::substitute, &all.size);
  all.local_size = all.size;
  attach(world::substitute, intern(all, sequence(all.size)));
}

const SharedMembers& shared_members_of(MPI_Comm comm) {
  comm = world::actual(comm);
  if (const SharedMembers* const members = attached_to(comm)) return *members;
  int is_inter = 0;
  MPI_Group local = MPI_GROUP_NULL;
  MPI_Group remote = MPI_GROUP_NULL;
  PMPI_Comm_test_inter(comm, &is_inter);
  PMPI_Comm_group(comm, &local);
  if (is_inter != 0) PMPI_Comm_remote_group(comm, &remote);
  return attach(comm, translate(local, remote));
}

const SharedMembers& shared_members_of_window(MPI_Win window) {
  SharedMembers* members = nullptr;
  int is_set = 0;
  PMPI_Win_get_attr(window, window_key, static_cast<void*>(&members), &is_set);
  if (is_set != 0) return *members;
  MPI_Group group = MPI_GROUP_NULL;
  PMPI_Win_get_group(window, &group);
  members = new SharedMembers(translate(group, MPI_GROUP_NULL));
  PMPI_Win_set_attr(window, window_key, members);
  return *members;
}

std::vector<const Members*> sets_led_by_this_rank() {
  std::vector<const Members*> led;
  const std::lock_guard lock(table().mutex);
  for (const auto& [id, members] : table().by_id) {
    if (members->own_rank == 0 && members->is_known && !members->has_foreigners) {
      led.push_back(members.get());
    }
  }
  return led;
}

void inherit_members(MPI_Comm parent, MPI_Comm made) noexcept {
  if (made == MPI_COMM_NULL) return;
  const SharedMembers* const members = attached_to(world::actual(parent));
  int size = 0;
  PMPI_Comm_size(made, &size);
  if (members == nullptr || size != (*members)->local_size) return;
  try {
    attach(made, *members);
  } catch (const std::bad_alloc&) {
  }
}

}  // namespace georank::shim::traffic
