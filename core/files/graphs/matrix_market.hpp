#pragma once

#include "core/io/text_file.hpp"
#include "core/pattern/graph.hpp"

namespace georank {

/// Entry (i, j) is the volume from rank i - 1 to rank j - 1. A symmetric matrix gives the same
/// undirected graph whether it is stored as `symmetric` or in full.
Graph read_matrix_market(const TextFile& file);

bool is_matrix_market_banner(std::string_view line);

}  // namespace georank
