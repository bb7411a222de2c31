#include "shim/front/sanitizer.h"

#include <link.h>
#include <stdbool.h>
#include <stddef.h>

static struct link_map* own_map;
static char* own_name;

const char* georank_take_name_back(void) {
  if (own_map != NULL) own_map->l_name = own_name;
  return own_name;
}

#if defined(__x86_64__) || defined(__aarch64__) || defined(__powerpc64__)

// These run while the front is being relocated, so they can call nothing. The volatile keeps a
// compiler from turning the loop into a call.
#define GEORANK_BARE __attribute__((no_instrument_function))

GEORANK_BARE static bool contains(const volatile char* text, const char* part) {
  for (; *text != '\0'; ++text) {
    int same = 0;
    while (part[same] != '\0' && text[same] == part[same]) ++same;
    if (part[same] == '\0') return true;
  }
  return false;
}

static void nothing(void) {}

// The check comes before any constructor. Only the resolver of an indirect function is earlier.
GEORANK_BARE __attribute__((used)) void (*georank_lay_name_aside(void))(void) {
  static char no_name[1];
  struct link_map* own = NULL;
  bool has_sanitizer = false;
  for (struct link_map* map = _r_debug.r_map; map != NULL; map = map->l_next) {
    if (map->l_ld == _DYNAMIC) own = map;
    has_sanitizer = has_sanitizer || contains(map->l_name, "libasan.so") ||
                    contains(map->l_name, "libclang_rt.asan");
  }
  if (has_sanitizer && own != NULL && own_map == NULL) {
    own_map = own;
    own_name = own->l_name;
    own->l_name = no_name;
  }
  return nothing;
}

__attribute__((ifunc("georank_lay_name_aside"), visibility("hidden"))) void georank_indirect(void);
__attribute__((used)) static void (*const kResolvedAtOnce)(void) = georank_indirect;

#endif
