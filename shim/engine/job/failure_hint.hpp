#pragma once

/// A program that counts on each node having consecutive ranks may check that, and give up. So a
/// job that fails after single ranks have moved is told of the setting that keeps such blocks
/// whole.
namespace georank::shim {

/// Called on every rank that takes part in a move.
void note_that_ranks_moved();

/// Called before MPI_Abort. An exit with an error before MPI_Finalize gets the same hint.
void hint_at_failure() noexcept;

}  // namespace georank::shim
