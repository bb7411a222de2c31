#pragma once

#include "shim/engine/exchange/collective.hpp"

/// The two collectives that the shim needs of the program's own world, inside MPI_Init.
namespace georank::shim {

/// Whether every rank has its engine and takes part, as engine_interface.h describes. Throws if
/// some never answer.
bool call_the_roll(bool takes_part);

/// All slots, on a new communicator.
Collective join_slots();

}  // namespace georank::shim
