#pragma once

// What the sweep's generated cases, its drivers and its constructors share.

#include <mpi.h>
#include <stddef.h>
#ifdef OPEN_MPI
#include <mpi-ext.h>
#endif

enum { kMostRanks = 8, kMostCount = 16, kBufferCount = kMostRanks * kMostCount };
enum { kScratchFile = MPI_MODE_RDWR | MPI_MODE_CREATE | MPI_MODE_DELETE_ON_CLOSE };

typedef struct {
  int length;
  int items[kMostRanks];
} List;

// A driver sets the arguments of a call, makes it, and notes what it has sent.
typedef struct Call Call;
typedef enum { kOnAnyComm, kOnIntracomm, kOnTopology, kOnWindow, kOnFile } Target;
typedef struct {
  Target target;
  void (*drive)(const Call*);
} Driver;

struct Call {
  const char* name;
  int (*make)(void);
  const Driver* driver;
};
typedef struct {
  const char* name;
  int (*make)(MPI_Comm parent, MPI_Comm* made);
} CommMaker;
typedef struct {
  const char* name;
  int (*make)(MPI_Comm parent, MPI_Win* made);
} WinMaker;
typedef struct {
  const char* name;
  int (*make)(MPI_Comm parent, MPI_File* made);
} FileMaker;

// Generated. Each table ends in a row without a name.
extern const Call kCalls[];
extern const CommMaker kCommMakers[];
extern const WinMaker kWinMakers[];
extern const FileMaker kFileMakers[];
extern const char kWithoutRecipe[];

// drivers.c: the arguments of the next call.
extern MPI_Comm comm;
extern MPI_Win window;
extern MPI_File file;
extern MPI_Request request;
extern int out[kBufferCount], in[kBufferCount], exposed[kBufferCount];
extern int count, peer, root;
extern MPI_Aint offset;
extern List sends, send_places, send_offsets, send_types;
extern List receives, receive_places, receive_offsets, receive_types;
// Where each rank's part of the window starts.
extern MPI_Aint window_starts[kMostRanks];

// These copy a list into memory of just its size, which lasts until the case is over.
void* exact_numbers(const List* list, size_t item_bytes);
void* exact_types(const List* list, size_t item_bytes);
int wait_for_request(void);
int run_persistent_request(void);

// Makes every call for this target on `on`, which is the communicator of any window or file.
// Returns the number of calls that MPI has carried out.
int make_calls(Target target, MPI_Comm on, int seed);
// The program's own count.
void print_counts(void);

extern const Driver send_to_each, send_in_parts, trade_with_each, even_blocks, prefix_blocks,
    block_for_each, scattered_sum, uneven_scattered_sum, uneven_blocks_at_root, uneven_blocks,
    all_pairs, all_typed_pairs, even_neighbors, gathered_neighbors, neighbor_pairs,
    typed_neighbor_pairs, put_to_each, get_from_each, fetch_from_each, fetch_one_from_each,
    swap_with_each, access_file;

// constructors.c: parts of the recipes. A parent has four ranks.
extern char* program;
int place_in(MPI_Comm members);
int is_in(MPI_Group group);
MPI_Group some_of(MPI_Comm parent);
MPI_Group all_shuffled(MPI_Comm parent);
// The first rank is one side, and the others are the other.
MPI_Group side_of(MPI_Comm parent, int is_own);
int make_bridge(MPI_Comm parent, MPI_Comm* made);
// These have carried traffic.
MPI_Comm bridge_of(MPI_Comm parent);
MPI_Comm square_of(MPI_Comm parent);
// A directed graph.
int make_ladder(MPI_Comm parent, int reorder, MPI_Comm* made);
int meet_at_port(MPI_Comm parent, int first_connects, MPI_Comm* made);
int join_by_socket(MPI_Comm parent, MPI_Comm* made);
char** child_arguments(void);
const char* file_name(MPI_Comm members);

// The sweep's own arrangements are kept out of the logs.
#define ASIDE(call) (MPI_Pcontrol(0), (call), MPI_Pcontrol(1))
