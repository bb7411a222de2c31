#include <algorithm>
#include <array>

#include "core/base/limits.hpp"
#include "core/files/graphs/graph_file.hpp"
#include "core/files/graphs/volumes.hpp"
#include "core/io/table.hpp"

namespace georank {
namespace {

/// The columns of the source, the destination and the volume, or -1 for one that is missing.
std::array<int, 3> find_columns(const std::vector<std::string>& header) {
  constexpr std::array<std::string_view, 3> kNames{"source src sender from",
                                                   "destination dst dest target receiver to",
                                                   "bytes volume weight size"};
  std::vector<std::string> names(header.size());
  std::ranges::transform(header, names.begin(), column_name);
  std::array<int, 3> columns{-1, -1, -1};
  for (int i = 0; i < length(columns); ++i) {
    const auto choices = words(kNames[i]);
    for (auto choice = choices.begin(); columns[i] < 0 && choice != choices.end(); ++choice) {
      const auto found = std::ranges::find(names, *choice);
      if (found != names.end()) columns[i] = static_cast<int>(found - names.begin());
    }
  }
  return columns;
}

bool is_header(const std::vector<std::string>& cells) {
  return std::ranges::min(find_columns(cells)) >= 0;
}

}  // namespace

bool is_traffic_header(std::string_view line) {
  // A comment such as "# bytes from rank to rank" is a sentence.
  const auto cells =
      words(line, line.find_first_of(",;|\t") != std::string_view::npos ? ",;|\t#\"" : " #\"");
  const std::vector<std::string> header(cells.begin(), cells.end());
  const auto columns = find_columns(header);
  const bool is_comment = trim(line).find_first_of("#%") == 0;
  return is_header(header) &&
         (!is_comment || (columns[1] == columns[0] + 1 && columns[2] > columns[1]));
}

Graph read_traffic_table(const TextFile& file, int ranks) {
  NumberReader numbers(file);
  std::array<int, 3> columns{-1, -1, -1};
  std::vector<Flow> flows;
  int size = ranks;
  char delimiter = ',';
  for_each_row_or_comment(file, [&](const Row& row) {
    const bool has_numbers = std::ranges::any_of(
        row.cells, [](const std::string& cell) { return to_number(cell).has_value(); });
    if (!has_numbers && is_header(row.cells) && (flows.empty() || !row.is_comment)) {
      columns = find_columns(row.cells);
      return;
    }
    // A title stands above the header, and a row of units below it.
    if (row.is_comment || columns[0] < 0 || (flows.empty() && !has_numbers)) return;
    if (length(row.cells) <= std::ranges::max(columns)) {
      file.reject_line(row.line, "needs a source, a destination and a volume");
    }
    delimiter = row.delimiter;
    const auto rank = [&](int column) {
      const int count = ranks > 0 ? ranks : limits::kRanks;
      const auto value = to_whole_number(row.cells[column]).value_or(-1);
      if (value < 0 || value >= count) {
        file.reject_line(row.line, quote(row.cells[column]), " is not a rank from 0 to ",
                         count - 1);
      }
      size = std::max(size, static_cast<int>(value) + 1);
      return static_cast<int>(value);
    };
    flows.push_back({rank(columns[0]), rank(columns[1]),
                     read_volume(file, numbers, row.cells[columns[2]], row.line)});
    if (std::ssize(flows) > limits::kEdges) {
      file.reject_line(row.line, "is past the limit of ", limits::kEdges, " edges");
    }
  });
  if (columns[0] < 0) reject(file.name, ": has no header with source, destination and bytes");
  if (flows.empty()) reject(file.name, ": lists no traffic between pairs of ranks");
  numbers.check_commas();
  numbers.check_points(delimiter);
  return Graph::directed(size, flows);
}

}  // namespace georank
