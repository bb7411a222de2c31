#pragma once

#include <span>
#include <string>

#include "core/io/text_file.hpp"
#include "core/pattern/graph.hpp"

namespace georank {

/// The value of the `graph` setting: a file in any of the formats below, a run's log folder, or
/// the folder or common prefix of Open MPI's monitoring files.
Graph load_graph(const std::string& path);

/// Reads one file of any format, told apart by content. `ranks` is the size of the run that wrote a
/// table of traffic, or 0 if that is not known.
Graph read_graph(const TextFile& file, int ranks = 0);

/// A square table, whose entry in row i and column j is the volume from rank i to rank j. It may
/// have a header row and a column of labels.
Graph read_dense_matrix(const TextFile& file);

/// METIS's or Chaco's adjacency lists. The weights of vertices are passed over.
Graph read_metis_graph(const TextFile& file);

/// Scotch's source graph. Labels, if there are any, give the order of the ranks.
Graph read_scotch_graph(const TextFile& file);

/// A table with the columns source, destination and bytes, such as a run's traffic.csv.
Graph read_traffic_table(const TextFile& file, int ranks);
bool is_traffic_header(std::string_view line);

/// What Open MPI's monitoring wrote for all ranks of one job, which is named `source` in messages.
Graph read_monitoring_files(std::span<const std::string> paths, const std::string& source);
Graph read_monitoring(const TextFile& file);
bool is_monitoring_line(std::string_view line);

}  // namespace georank
