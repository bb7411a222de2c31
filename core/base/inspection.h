#pragma once

// How `georank doctor` asks the front what it makes of a program. Both C and C++ read this.
//
// With this variable, a process never gets to main, or ends before its destructors. It prints lines
// whose words are separated by tabs:
//   mpi FAMILY PATH     the MPI library that it has loaded, if any
//   cause TEXT          why no rank would move, if there is a cause
//   file NAME           a loaded file
//   symbol NAME SYMBOL  a symbol that this file needs
//   end
#define GEORANK_INSPECTION_VARIABLE "_GEORANK_INSPECT"

/// Its values: answer before any constructor has run, or once the process has loaded all it will.
#define GEORANK_INSPECT_AT_START "start"
#define GEORANK_INSPECT_AT_EXIT "exit"
