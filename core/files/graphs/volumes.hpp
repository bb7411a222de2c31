#pragma once

#include <span>

#include "core/io/table.hpp"
#include "core/pattern/graph.hpp"

namespace georank {

/// Throws InputError, naming the line, unless `text` is a number from 0 to 1e100.
double read_volume(const TextFile& file, NumberReader& numbers, std::string_view text, int line);

/// The graph of a matrix's entries. It is undirected if the matrix equals its transpose.
Graph graph_of_matrix(int size, std::span<const Flow> entries);

}  // namespace georank
