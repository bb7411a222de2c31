#pragma once

// The front's part in the roll call of engine_interface.h, in a process that has no engine.

/// For any spelling of MPI_Init or MPI_Init_thread, returns a function that calls `next` and then
/// tells the other ranks to stand aside for `cause`, which must last. Else it returns `next`.
void* georank_with_roll_call(const char* symbol, void* next, const char* cause);
