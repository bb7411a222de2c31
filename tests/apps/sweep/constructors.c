// The parts of the constructors' recipes that take more than one call.

#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "tests/apps/sweep/sweep.h"

char* program;

int place_in(MPI_Comm members) {
  int place = 0;
  MPI_Comm_rank(members, &place);
  return place;
}

int is_in(MPI_Group group) {
  int place = MPI_UNDEFINED;
  MPI_Group_rank(group, &place);
  return place != MPI_UNDEFINED;
}

static MPI_Group group_of(MPI_Comm parent, int size, const int* places) {
  MPI_Group all = MPI_GROUP_NULL, part = MPI_GROUP_NULL;
  MPI_Comm_group(parent, &all);
  MPI_Group_incl(all, size, places, &part);
  MPI_Group_free(&all);
  return part;
}

MPI_Group some_of(MPI_Comm parent) { return group_of(parent, 3, (int[]){3, 0, 2}); }
MPI_Group all_shuffled(MPI_Comm parent) { return group_of(parent, 4, (int[]){2, 0, 3, 1}); }

MPI_Group side_of(MPI_Comm parent, int is_own) {
  return (place_in(parent) == 0) == is_own ? group_of(parent, 1, (int[]){0})
                                           : group_of(parent, 3, (int[]){1, 3, 2});
}

static MPI_Comm own_side(MPI_Comm parent) {
  MPI_Comm side = MPI_COMM_NULL;
  MPI_Comm_split(parent, place_in(parent) == 0, place_in(parent) == 2, &side);
  return side;
}

int make_bridge(MPI_Comm parent, MPI_Comm* made) {
  return MPI_Intercomm_create(own_side(parent), 0, parent, place_in(parent) == 0, 1, made);
}

MPI_Comm bridge_of(MPI_Comm parent) {
  MPI_Comm bridge = MPI_COMM_NULL;
  make_bridge(parent, &bridge);
  MPI_Barrier(bridge);
  return bridge;
}

MPI_Comm square_of(MPI_Comm parent) {
  MPI_Comm square = MPI_COMM_NULL;
  MPI_Cart_create(parent, 2, (int[]){2, 2}, (int[]){0, 0}, 0, &square);
  MPI_Barrier(square);
  return square;
}

int make_ladder(MPI_Comm parent, int reorder, MPI_Comm* made) {
  const int weights[] = {1, 1, 1, 1}, own = place_in(parent);
  int size = 0;
  MPI_Comm_size(parent, &size);
#ifdef OPEN_MPI
  const int places[] = {0, 1, 2, 3, 4};
  return MPI_Dist_graph_create_adjacent(parent, own, places, weights, size - own - 1,
                                        places + own + 1, weights, MPI_INFO_NULL, reorder, made);
#else
  // MPICH 4.0 hangs in MPI_Ineighbor_alltoallw if a rank has more sources than destinations.
  const int degree = size / 2, sources[] = {(own + size - 1) % size, (own + 2) % size};
  const int destinations[] = {(own + 1) % size, (own + 2) % size};
  return MPI_Dist_graph_create_adjacent(parent, degree, sources, weights, degree, destinations,
                                        weights, MPI_INFO_NULL, reorder, made);
#endif
}

int meet_at_port(MPI_Comm parent, int first_connects, MPI_Comm* made) {
  char port[MPI_MAX_PORT_NAME] = "";
  if (place_in(parent) == first_connects && MPI_Open_port(MPI_INFO_NULL, port) != MPI_SUCCESS) {
    port[0] = '\0';
  }
  ASIDE(MPI_Bcast(port, sizeof port, MPI_CHAR, first_connects, parent));
  if (port[0] == '\0') return 1;
  return ((place_in(parent) == 0) == first_connects ? MPI_Comm_connect : MPI_Comm_accept)(
      port, MPI_INFO_NULL, 0, own_side(parent), made);
}

int join_by_socket(MPI_Comm parent, MPI_Comm* made) {
  const struct sockaddr_un address = {AF_UNIX, "sweep.socket"};
  const struct sockaddr* const name = (const struct sockaddr*)&address;
  const int place = place_in(parent), own = socket(AF_UNIX, SOCK_STREAM, 0);
  if (place == 1) {
    unlink(address.sun_path);
    if (bind(own, name, sizeof address) != 0 || listen(own, 1) != 0) MPI_Abort(parent, 2);
  }
  ASIDE(MPI_Barrier(parent));
  if (place == 3 && connect(own, name, sizeof address) != 0) MPI_Abort(parent, 2);
  return place % 2 == 1 ? MPI_Comm_join(place == 1 ? accept(own, NULL, NULL) : own, made) : 0;
}

char** child_arguments(void) {
  static char child[] = "child";
  static char* arguments[] = {child, NULL};
  return arguments;
}

const char* file_name(MPI_Comm members) {
  static char name[32];
  static int files;
  snprintf(name, sizeof name, "sweep-%d-%d", getpid(), ++files);
  ASIDE(MPI_Bcast(name, sizeof name, MPI_CHAR, 0, members));
  return name;
}
