#pragma once

#include "core/io/text_file.hpp"
#include "core/pattern/points.hpp"

namespace georank {

/// A table with one point in each row, after an optional title and header. If the header has a
/// column named `rank`, it gives the order of the rows.
Points read_coords(const TextFile& file);

/// Of a header's cells, those that name axes: x, y, z or a, b, c, ... in that order if all of those
/// are there, and else `otherwise`.
std::vector<int> axis_columns(const std::vector<std::string>& header,
                              const std::vector<int>& otherwise);

}  // namespace georank
