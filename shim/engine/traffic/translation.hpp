#pragma once

#include <mpi.h>

#include <optional>
#include <vector>

/// From the members of a group to slots, and to ranks in the program's world, in time that follows
/// the group's size. A process of another job is -1 in both.
namespace georank::shim::traffic {

/// Called once if the world is remapped, with the slot of each rank.
void set_world_order(const std::vector<int>& mapping);

/// Tells of a communicator whose order the shim has chosen, since others may descend from it.
void add_known_order(const std::vector<int>& slots);

/// On Open MPI, a very large group in a scrambled order would take quadratic time. With
/// `may_give_up`, the answer is then nothing, after about a second.
std::optional<std::vector<int>> slots_of(MPI_Group group, bool may_give_up);

int world_rank_of_slot(int slot);
int slot_of_world_rank(int rank);

/// Frees the groups that translation has made.
void end_translation();

}  // namespace georank::shim::traffic
