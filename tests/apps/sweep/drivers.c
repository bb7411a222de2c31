// Makes each call that moves data, with amounts that differ from case to case and from pair to
// pair, and keeps the program's own count of them.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/apps/sweep/sweep.h"

MPI_Comm comm;
MPI_Win window;
MPI_File file;
MPI_Request request;
int out[kBufferCount], in[kBufferCount], exposed[kBufferCount];
int count, peer, root;
MPI_Aint offset;
List sends, send_places, send_offsets, send_types;
List receives, receive_places, receive_offsets, receive_types;
MPI_Aint window_starts[kMostRanks];

enum { kPointToPoint, kNeighbor, kOneSided, kAlltoallv, kKinds };
enum { kInt = sizeof(int), kShort = sizeof(short) };

// The members as world ranks: the own group, and the one that calls address.
static List locals, peers;
static int own, is_inter, seed_of_case, has_failed;
static long messages[kKinds][kMostRanks][kMostRanks], bytes[kKinds][kMostRanks][kMostRanks];

static void* arrays[8];
static int array_count;

void __asan_poison_memory_region(const volatile void*, size_t) __attribute__((weak));

// MPICH 4.0 checks as many items of a neighbourhood's arrays as the communicator has ranks. So
// there are more, and AddressSanitizer is told that the array ends where the list does.
static void* exact_copy(const void* items, const List* list, size_t item_bytes) {
  char* const array = arrays[array_count++] = malloc(kMostRanks * item_bytes);
  memcpy(array, items, kMostRanks * item_bytes);
  if (__asan_poison_memory_region != NULL) {
    __asan_poison_memory_region(array + list->length * item_bytes,
                                (kMostRanks - list->length) * item_bytes);
  }
  return array;
}

void* exact_numbers(const List* list, size_t item_bytes) {
  long long wide[kMostRanks];
  for (int i = 0; i < kMostRanks; ++i) wide[i] = list->items[i];
  return exact_copy(item_bytes == kInt ? (const void*)list->items : wide, list, item_bytes);
}

void* exact_types(const List* list, size_t item_bytes) {
  MPI_Datatype types[kMostRanks];
  for (int i = 0; i < kMostRanks; ++i) types[i] = list->items[i] == kShort ? MPI_SHORT : MPI_INT;
  return exact_copy(types, list, item_bytes);
}

int wait_for_request(void) { return MPI_Wait(&request, MPI_STATUS_IGNORE); }

int run_persistent_request(void) {
  return MPI_Start(&request) || wait_for_request() || MPI_Request_free(&request);
}

static int amount(int from, int to) { return 1 + (seed_of_case + 3 * from + 5 * to) % 7; }

static int succeeds(const Call* call) {
  const int status = call->make();
  while (array_count > 0) free(arrays[--array_count]);
  has_failed = has_failed || status != MPI_SUCCESS;
  return status == MPI_SUCCESS;
}

// Takes world ranks. A process of another job has none.
static void note_message(int kind, int from, int to, int size) {
  if (from == MPI_UNDEFINED || to == MPI_UNDEFINED) return;
  ++messages[kind][from][to];
  bytes[kind][from][to] += size;
}

static void note_send(int kind, int to, int size) {
  note_message(kind, locals.items[own], peers.items[to], size);
}

static void note_collective(const Call* call, int size) {
  if (is_inter) return;
  printf("collective %s %d", call->name, size);
  for (int i = 0; i < locals.length; ++i) printf(" %d", locals.items[i]);
  printf("\n");
}

void print_counts(void) {
  const char* const names[] = {"p2p", "neighbor", "rma", "alltoallv"};
  for (int kind = 0; kind < kKinds; ++kind) {
    for (int pair = 0; pair < kMostRanks * kMostRanks; ++pair) {
      const int from = pair / kMostRanks, to = pair % kMostRanks;
      if (messages[kind][from][to] == 0) continue;
      printf("pair %d %d %s %ld %ld\n", from, to, names[kind], messages[kind][from][to],
             bytes[kind][from][to]);
    }
  }
}

#define DRIVER(name, target)                  \
  static void drive_##name(const Call* call); \
  const Driver name = {target, drive_##name}; \
  static void drive_##name(const Call* call)

// Point to point

DRIVER(send_to_each, kOnAnyComm) {
  MPI_Request receiving[kMostRanks];
  MPI_Status statuses[kMostRanks];
  for (int from = 0; from < peers.length; ++from) {
    MPI_Irecv(in + from * kMostCount, kMostCount, MPI_INT, from, 0, comm, &receiving[from]);
  }
  // A ready send needs its receive to be there.
  MPI_Barrier(comm);
  for (peer = 0; peer < peers.length; ++peer) {
    count = amount(own, peer);
    if (succeeds(call)) note_send(kPointToPoint, peer, count * kInt);
  }
  MPI_Waitall(peers.length, receiving, statuses);
}

DRIVER(send_in_parts, kOnAnyComm) {
#if MPI_VERSION >= 4 || OMPI_MAJOR_VERSION >= 5
  for (peer = 0; peer < peers.length; ++peer) {
    MPI_Request receiving = MPI_REQUEST_NULL;
    MPI_Precv_init(in, 2, amount(peer, own), MPI_INT, peer, 0, comm, MPI_INFO_NULL, &receiving);
    count = amount(own, peer);
    if (succeeds(call)) note_send(kPointToPoint, peer, 2 * count * kInt);
    MPI_Request both[] = {receiving, request};
    MPI_Startall(2, both);
    MPI_Pready_range(0, 1, both[1]);
    MPI_Waitall(2, both, (MPI_Status[2]){0});
    MPI_Request_free(&both[0]);
    MPI_Request_free(&both[1]);
  }
#else
  (void)call;
#endif
}

DRIVER(trade_with_each, kOnAnyComm) {
  for (peer = 0; peer < peers.length; ++peer) {
    count = amount(own, peer) + amount(peer, own);
    if (succeeds(call)) note_send(kPointToPoint, peer, count * kInt);
  }
}

// Collectives whose pairs depend on MPI's algorithm. Each rank notes the bytes of its own block.

static void run_blocks(const Call* call, int own_count) {
  if (succeeds(call)) note_collective(call, own_count * kInt);
}

static void set_uneven_blocks(int blocks) {
  count = amount(own, own);
  receives.length = receive_places.length = blocks;
  for (int i = 0; i < blocks; ++i) {
    receives.items[i] = amount(i, i);
    receive_places.items[i] = i * kMostCount;
  }
}

DRIVER(even_blocks, kOnAnyComm) { run_blocks(call, count); }
DRIVER(prefix_blocks, kOnIntracomm) { run_blocks(call, count); }
DRIVER(block_for_each, kOnAnyComm) { run_blocks(call, count * peers.length); }

// The two groups of an intercommunicator must have vectors of one length.
DRIVER(scattered_sum, kOnAnyComm) {
  if (is_inter) count = peers.length;
  run_blocks(call, count * locals.length);
}

DRIVER(uneven_scattered_sum, kOnAnyComm) {
  set_uneven_blocks(locals.length);
  int total = 0;
  for (int i = 0; i < locals.length; ++i) {
    if (is_inter) receives.items[i] = peers.length;
    total += receives.items[i];
  }
  run_blocks(call, total);
}

DRIVER(uneven_blocks, kOnAnyComm) {
  set_uneven_blocks(peers.length);
  run_blocks(call, count);
}

DRIVER(uneven_blocks_at_root, kOnAnyComm) {
  const int is_root = is_inter ? root == MPI_ROOT : root == own;
  set_uneven_blocks(is_root ? peers.length : 0);
  run_blocks(call, count);
}

// Collectives that name their pairs

typedef enum { kEven, kBySender, kByPair, kByPairAndType } Blocks;

static void lay_out(const List* others, int is_sending, Blocks blocks, List* const lists[4]) {
  for (int i = 0; i < others->length; ++i) {
    const int other = others->items[i] == MPI_PROC_NULL ? own : others->items[i];
    const int from = is_sending ? own : other, to = is_sending ? other : own;
    lists[0]->items[i] = blocks == kEven ? count : amount(from, blocks == kBySender ? from : to);
    lists[1]->items[i] = i * kMostCount;
    lists[2]->items[i] = i * kMostCount * kInt;
    lists[3]->items[i] = blocks == kByPairAndType && from < to ? kShort : kInt;
  }
  for (int list = 0; list < 4; ++list) lists[list]->length = others->length;
}

static void run_pairs(const Call* call, int kind, Blocks blocks, const List* from, const List* to) {
  if (blocks == kBySender) count = amount(own, own);
  lay_out(to, 1, blocks, (List* const[]){&sends, &send_places, &send_offsets, &send_types});
  lay_out(from, 0, blocks,
          (List* const[]){&receives, &receive_places, &receive_offsets, &receive_types});
  if (!succeeds(call)) return;
  int total = 0;
  for (int i = 0; i < to->length; ++i) {
    if (to->items[i] == MPI_PROC_NULL) continue;
    note_send(kind, to->items[i], sends.items[i] * send_types.items[i]);
    total += sends.items[i] * send_types.items[i];
  }
  note_collective(call, total);
}

static void run_all_pairs(const Call* call, Blocks blocks) {
  const List all = {peers.length, {0, 1, 2, 3, 4, 5, 6, 7}};
  run_pairs(call, kAlltoallv, blocks, &all, &all);
}

static void run_neighbors(const Call* call, Blocks blocks) {
  List from = {0}, to = {0};
  int kind = MPI_UNDEFINED, weights[kMostRanks];
  MPI_Topo_test(comm, &kind);
  if (kind == MPI_DIST_GRAPH) {
    MPI_Dist_graph_neighbors_count(comm, &from.length, &to.length, weights);
    MPI_Dist_graph_neighbors(comm, from.length, from.items, weights, to.length, to.items, weights);
  } else if (kind == MPI_GRAPH) {
    MPI_Graph_neighbors_count(comm, own, &to.length);
    MPI_Graph_neighbors(comm, own, to.length, to.items);
  } else {
    int axes = 0;
    MPI_Cartdim_get(comm, &axes);
    for (int axis = 0; axis < axes; ++axis, to.length += 2) {
      MPI_Cart_shift(comm, axis, 1, &to.items[to.length], &to.items[to.length + 1]);
    }
  }
  run_pairs(call, kNeighbor, blocks, kind == MPI_DIST_GRAPH ? &from : &to, &to);
}

DRIVER(all_pairs, kOnAnyComm) { run_all_pairs(call, kByPair); }
DRIVER(all_typed_pairs, kOnAnyComm) { run_all_pairs(call, kByPairAndType); }
DRIVER(even_neighbors, kOnTopology) { run_neighbors(call, kEven); }
DRIVER(gathered_neighbors, kOnTopology) { run_neighbors(call, kBySender); }
DRIVER(neighbor_pairs, kOnTopology) { run_neighbors(call, kByPair); }
DRIVER(typed_neighbor_pairs, kOnTopology) { run_neighbors(call, kByPairAndType); }

// One-sided calls and files

// `put` and `got` are in units of the case's count, or of one element if `is_single`.
static void access_each(const Call* call, int put, int got, int is_single) {
  for (peer = 0; peer < peers.length; ++peer) {
    count = is_single ? 1 : amount(own, peer);
    offset = window_starts[peer] + own * kMostCount * kInt;
    if (!succeeds(call)) continue;
    MPI_Win_flush(peer, window);
    if (put > 0) note_send(kOneSided, peer, put * count * kInt);
    if (got > 0) note_message(kOneSided, peers.items[peer], locals.items[own], got * count * kInt);
  }
}

DRIVER(put_to_each, kOnWindow) { access_each(call, 1, 0, 0); }
DRIVER(get_from_each, kOnWindow) { access_each(call, 0, 1, 0); }
DRIVER(fetch_from_each, kOnWindow) { access_each(call, 1, 1, 0); }
DRIVER(fetch_one_from_each, kOnWindow) { access_each(call, 1, 1, 1); }
DRIVER(swap_with_each, kOnWindow) { access_each(call, 2, 1, 1); }

DRIVER(access_file, kOnFile) {
  count = amount(own, own);
  offset = own * kMostCount * kInt;
  // Open MPI 4.1 overruns a buffer if the parts of a collective write overlap.
  MPI_File_seek(file, offset, MPI_SEEK_SET);
  if (succeeds(call)) printf("file %s %d\n", call->name, count * kInt);
}

static List world_ranks(int (*group_of)(MPI_Comm, MPI_Group*)) {
  MPI_Group group = MPI_GROUP_NULL, world = MPI_GROUP_NULL;
  List ranks = {0};
  group_of(comm, &group);
  MPI_Comm_group(MPI_COMM_WORLD, &world);
  MPI_Group_size(group, &ranks.length);
  MPI_Group_translate_ranks(group, ranks.length, (int[]){0, 1, 2, 3}, world, ranks.items);
  MPI_Group_free(&group);
  MPI_Group_free(&world);
  return ranks;
}

// The root of an intercommunicator is the first rank of its smaller group, or of the group with
// the lower first world rank.
static int choose_root(void) {
  if (!is_inter) return seed_of_case % locals.length;
  const int has_root = locals.length != peers.length ? locals.length < peers.length
                                                     : locals.items[0] < peers.items[0];
  return !has_root ? 0 : own == 0 ? MPI_ROOT : MPI_PROC_NULL;
}

int make_calls(Target target, MPI_Comm on, int seed) {
  comm = on;
  own = place_in(comm);
  MPI_Comm_test_inter(comm, &is_inter);
  locals = world_ranks(MPI_Comm_group);
  peers = is_inter ? world_ranks(MPI_Comm_remote_group) : locals;
  int calls = 0;
  for (const Call* call = kCalls; call->name != NULL; ++call) {
    if (call->driver->target != target) continue;
    seed_of_case = seed + (int)(call - kCalls);
    count = amount(0, 0);
    root = choose_root();
    has_failed = 0;
    call->driver->drive(call);
    if (has_failed) printf("refused %s\n", call->name);
    calls += !has_failed;
  }
  return calls;
}
