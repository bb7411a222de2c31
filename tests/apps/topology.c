// Makes topologies with reorder=true, and prints each process's place in them.
//
//   topology cart|part|small|mixed|rows ROWS COLUMNS
//   topology graph|adjacent|distributed
//
// In the graphs, vertex v sends much to v + size / 2, twice over, and little to v + 1 and itself.

#include <stdlib.h>
#include <string.h>

#include "observe.h"

enum { kDegree = 4 };

static int rank_in(MPI_Comm comm) {
  int own = MPI_UNDEFINED;
  if (comm != MPI_COMM_NULL) MPI_Comm_rank(comm, &own);
  return own;
}

static void talk_along_rows(MPI_Comm grid) {
  static double values[1000];
  MPI_Comm row = MPI_COMM_NULL;
  MPI_Cart_sub(grid, (const int[]){1, 0}, &row);
  MPI_Allreduce(MPI_IN_PLACE, values, 1000, MPI_DOUBLE, MPI_SUM, row);
  MPI_Sendrecv_replace(values, 1, MPI_DOUBLE, rank_in(row) ^ 1, 0, rank_in(row) ^ 1, 0, row,
                       MPI_STATUS_IGNORE);
  MPI_Comm_free(&row);
}

static void make_grid(const char* mode, const int* extents) {
  const int periods[2] = {0, 0};
  MPI_Comm parent = MPI_COMM_WORLD;
  if (strcmp(mode, "part") == 0) MPI_Comm_split(MPI_COMM_WORLD, rank % 2, -rank, &parent);
  const int reorder = strcmp(mode, "mixed") == 0 ? rank % 2 : strcmp(mode, "rows") != 0;
  int mapped = 0;
  MPI_Comm grid = MPI_COMM_NULL;
  MPI_Cart_map(parent, 2, extents, periods, &mapped);
  MPI_Cart_create(parent, 2, extents, periods, reorder, &grid);
  printf("vertex %d\nmapped %d\n", grid == MPI_COMM_NULL ? -1 : rank_in(grid),
         mapped == MPI_UNDEFINED ? -1 : mapped);
  if (grid == MPI_COMM_NULL) return;
  if (strcmp(mode, "rows") == 0) {
    talk_along_rows(grid);
  } else {
    const int own = rank_in(grid);
    int neighbors[4] = {-1, -1, -1, -1};
    MPI_Neighbor_allgather(&own, 1, MPI_INT, neighbors, 1, MPI_INT, grid);
    see_list("heard", neighbors, 4);
  }
  MPI_Comm_free(&grid);
}

static void edges_of(int vertex, int sign, int* ends) {
  const int steps[kDegree] = {size / 2, 1, 0, size / 2};
  for (int i = 0; i < kDegree; ++i) ends[i] = (vertex + size + sign * steps[i]) % size;
}

static void make_graph(void) {
  int index[kMostRanks];
  int edges[kMostRanks * 3];
  for (int vertex = 0, edge = 0; vertex < size; ++vertex) {
    edges[edge++] = (vertex + size / 2) % size;
    edges[edge++] = vertex;
    edges[edge++] = (vertex + size / 2) % size;
    index[vertex] = edge;
  }
  int mapped = 0;
  MPI_Comm graph = MPI_COMM_NULL;
  MPI_Graph_map(MPI_COMM_WORLD, size, index, edges, &mapped);
  MPI_Graph_create(MPI_COMM_WORLD, size, index, edges, 1, &graph);
  const int own = rank_in(graph);
  printf("vertex %d\nmapped %d\n", own, mapped);
  MPI_Neighbor_allgather(&own, 1, MPI_INT, edges, 1, MPI_INT, graph);
  see_list("heard", edges, 3);
  MPI_Comm_free(&graph);
}

static void make_dist_graph(int is_adjacent) {
  int sources[kDegree];
  int destinations[kDegree];
  int in_weights[kDegree] = {50, 1 + previous_rank(), 7, 50};
  int out_weights[kDegree] = {50, 1 + rank, 7, 50};
  MPI_Comm graph = MPI_COMM_NULL;
  if (is_adjacent) {
    edges_of(rank, -1, sources);
    edges_of(rank, 1, destinations);
    MPI_Dist_graph_create_adjacent(MPI_COMM_WORLD, kDegree, sources, in_weights, kDegree,
                                   destinations, out_weights, MPI_INFO_NULL, 1, &graph);
  } else {
    // Each process gives the edges of another.
    const int vertex = next_rank();
    edges_of(vertex, 1, destinations);
    out_weights[1] = 1 + vertex;
    MPI_Dist_graph_create(MPI_COMM_WORLD, 1, &vertex, (const int[]){kDegree}, destinations,
                          out_weights, MPI_INFO_NULL, 1, &graph);
  }
  const int own = rank_in(graph);
  printf("vertex %d\n", own);
  MPI_Dist_graph_neighbors(graph, kDegree, sources, in_weights, kDegree, destinations, out_weights);
  int heard[kDegree];
  MPI_Neighbor_allgather(&own, 1, MPI_INT, heard, 1, MPI_INT, graph);
  for (int i = 0; i < kDegree; ++i) {
    // Only the adjacent form defines an order.
    printf("edge %d: from %d with weight %d, heard %d\n", is_adjacent * i, sources[i],
           in_weights[i], heard[i]);
    printf("edge %d: to %d with weight %d\n", is_adjacent * i, destinations[i], out_weights[i]);
  }
  MPI_Comm_free(&graph);
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  begin_observing();
  if (argc == 4) {
    make_grid(argv[1],
              (const int[]){(int)strtol(argv[2], NULL, 10), (int)strtol(argv[3], NULL, 10)});
  } else if (argc == 2 && strcmp(argv[1], "graph") == 0) {
    make_graph();
  } else if (argc == 2) {
    make_dist_graph(strcmp(argv[1], "adjacent") == 0);
  }
  return MPI_Finalize();
}
