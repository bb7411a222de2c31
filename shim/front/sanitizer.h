#pragma once

// AddressSanitizer ends a program if any library comes ahead of its own, in case that one takes the
// C library's functions from it. The front takes none. The check passes over a library that has no
// name, so in such a program the front goes without one until the check is over.

/// Gives the front its name back. Returns that, or NULL if it had never lost it.
const char* georank_take_name_back(void);
