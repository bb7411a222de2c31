#include <algorithm>

#include "core/base/limits.hpp"
#include "core/files/graphs/graph_file.hpp"
#include "core/files/graphs/volumes.hpp"
#include "core/io/table.hpp"

namespace georank {
namespace {

bool is_number(const std::string& cell) { return NumberReader::peek(cell).has_value(); }

/// Half numbers is enough, so that a slip in the first row is refused and not taken for a title.
bool looks_like_data(const Row& row) {
  const auto numbers = std::ranges::count_if(row.cells, is_number);
  return !row.cells[0].starts_with('%') && 2 * numbers >= std::ssize(row.cells) &&
         (numbers > 1 || is_number(row.cells[0]));
}

/// Whether the cells are 0, 1, 2, ... or 1, 2, 3, ...
bool counts_ranks(std::span<const std::string> cells) {
  const auto first = cells.empty() ? -1 : to_whole_number(cells[0]).value_or(-1);
  for (int i = 0; i < length(cells); ++i) {
    if (to_whole_number(cells[i]) != first + i) return false;
  }
  return first == 0 || first == 1;
}

/// Where the matrix lies in its table.
struct Layout {
  explicit Layout(const TextFile& file) {
    Row first;
    std::vector<std::string> labels;
    for_each_row(file, [&](const Row& row) {
      if (row.cells[0].starts_with('%') || (labels.empty() && !looks_like_data(row))) return;
      if (labels.empty()) first = row;
      if (labels.size() < 2) width = length(row.cells);
      if (labels.size() == 1) first_line = row.line;
      labels.push_back(row.cells[0]);
    });
    if (labels.empty()) {
      file.reject_line(1, "is no Matrix Market file, dense matrix, METIS or Scotch graph, ",
                       "table of traffic or monitoring file");
    }
    delimiter = first.delimiter;
    size = length(labels);
    const std::span<const std::string> top(first.cells);
    const bool has_corner = !is_number(top[0]);
    const bool states_size = top.size() <= 2 && to_whole_number(top[0]) == size - 1 &&
                             top.front() == top.back() && width == size - 1;
    const bool is_header = counts_ranks(top.subspan(has_corner ? 1 : 0)) &&
                           length(top) - static_cast<int>(has_corner) == size - 1;
    if (size > 1 && (states_size || is_header)) {
      --size;
    } else {
      first_line = first.line;
      width = length(top);
    }
    const auto own_labels = std::span<const std::string>(labels).last(size);
    has_labels = width == size + 1 &&
                 (counts_ranks(own_labels) || std::ranges::none_of(own_labels, is_number));
    if (width != size && !has_labels) {
      file.reject_line(first_line, "a dense matrix must be square, but this has ", size,
                       " rows of ", width, " cells; a list of flows needs the header ",
                       "source,destination,bytes");
    }
  }

  char delimiter = ',';
  int first_line = 0;
  int size = 0;
  int width = 0;
  bool has_labels = false;
};

}  // namespace

Graph read_dense_matrix(const TextFile& file) {
  const Layout layout(file);
  NumberReader numbers(file);
  std::vector<Flow> flows;
  int source = 0;
  for_each_row(file, [&](const Row& row) {
    if (row.line < layout.first_line || row.cells[0].starts_with('%')) return;
    if (length(row.cells) != layout.width) {
      file.reject_line(row.line, "has ", row.cells.size(), " cells, but the first row has ",
                       layout.width);
    }
    for (int destination = 0; destination < layout.size; ++destination) {
      const std::string& cell = row.cells[destination + static_cast<int>(layout.has_labels)];
      const double volume = read_volume(file, numbers, cell, row.line);
      if (volume > 0) flows.push_back({source, destination, volume});
    }
    if (std::ssize(flows) > limits::kEdges) {
      file.reject_line(row.line, "is past the limit of ", limits::kEdges, " edges");
    }
    ++source;
  });
  numbers.check_commas();
  numbers.check_points(layout.delimiter);
  return graph_of_matrix(layout.size, flows);
}

}  // namespace georank
