#include "core/files/coords_file.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/limits.hpp"
#include "core/files/table.hpp"

namespace georank {
namespace {

bool is_number(const std::string& cell) { return NumberReader::peek(cell).has_value(); }

class Reader {
 public:
  explicit Reader(const TextFile& file) : file_(file), numbers_(file) {}

  Points run() {
    for_each_row(file_, [&](const Row& row) {
      if (columns_.empty() && !looks_like_data(row)) {
        header_ = row;
        return;
      }
      if (columns_.empty()) choose_columns(row);
      read_point(row);
    });
    if (points_.empty()) reject(file_.name, ": has no rows of numbers");
    numbers_.check_commas();
    return ranks_.empty() ? std::move(points_) : in_rank_order();
  }

 private:
  /// Half numbers is enough, so that a slip in the first row is refused and not taken for a title.
  static bool looks_like_data(const Row& row) {
    const auto filled = std::ssize(row.cells) - std::ranges::count(row.cells, "");
    const auto numbers = std::ranges::count_if(row.cells, is_number);
    return row.delimiter == ' ' ? numbers == filled : 2 * numbers >= filled;
  }

  void choose_columns(const Row& first) {
    width_ = first.cells.size();
    const bool has_header = header_.cells.size() == width_;
    if (first.delimiter == ',' && width_ > 1 && 2 * header_.cells.size() == width_ &&
        header_.cells[0].size() == 1) {
      file_.reject_line(first.line, "has twice as many cells as the header; with decimal commas, ",
                        "part the cells with semicolons");
    }
    for (int column = 0; column < length(first.cells); ++column) {
      const std::string name = has_header ? lowercase(header_.cells[column]) : first.cells[column];
      if (name == "rank" || name == "task" || name == "id" || name == "index") {
        rank_column_ = column;
      } else if (!name.empty()) {
        columns_.push_back(column);
      }
    }
    if (has_header) columns_ = axis_columns(header_.cells, columns_);
    if (columns_.empty() || length(columns_) > limits::kDimensions) {
      file_.reject_line(first.line, "a point needs from 1 to ", limits::kDimensions,
                        " coordinates");
    }
    points_.dimensions = length(columns_);
  }

  void read_point(const Row& row) {
    if (row.cells == header_.cells) return;
    if (row.cells.size() != width_) {
      file_.reject_line(row.line, "has ", row.cells.size(), " cells, but the first point has ",
                        width_);
    }
    if (points_.size() == limits::kRanks) {
      file_.reject_line(row.line, "is past the limit of ", limits::kRanks, " ranks");
    }
    for (const int column : columns_) {
      points_.values.push_back(numbers_.read(row.cells[column], row.line));
      if (std::abs(points_.values.back()) > 1e100) {
        file_.reject_line(row.line, "a coordinate is past 1e100");
      }
    }
    if (rank_column_ >= 0) {
      ranks_.emplace_back(to_whole_number(row.cells[rank_column_]).value_or(-1), row.line);
    }
  }

  /// Ranks may count from 0 or from 1.
  [[nodiscard]] Points in_rank_order() const {
    const std::int64_t first = std::ranges::min(ranks_).first == 1 ? 1 : 0;
    std::vector<int> row_of_rank(ranks_.size(), -1);
    for (int row = 0; row < length(ranks_); ++row) {
      const auto [number, line] = ranks_[row];
      if (number < first || number - first >= length(ranks_) || row_of_rank[number - first] >= 0) {
        file_.reject_line(line, "the column ", quote(header_.cells[rank_column_]),
                          " must hold each rank once");
      }
      row_of_rank[number - first] = row;
    }
    return points_.subset(row_of_rank);
  }

  const TextFile& file_;
  NumberReader numbers_;
  Row header_;
  std::size_t width_ = 0;
  std::vector<int> columns_;
  int rank_column_ = -1;
  Points points_;
  std::vector<std::pair<std::int64_t, int>> ranks_;
};

}  // namespace

std::vector<int> axis_columns(const std::vector<std::string>& header,
                              const std::vector<int>& otherwise) {
  std::vector<std::pair<char, int>> letters;
  for (const int column : otherwise) {
    if (header[column].size() == 1) letters.emplace_back(lowercase(header[column])[0], column);
  }
  std::ranges::sort(letters);
  if (letters.size() < 2 || (letters[0].first != 'x' && letters[0].first != 'a')) return otherwise;
  std::vector<int> columns;
  for (const auto& [letter, column] : letters) {
    if (letter != letters[0].first + length(columns)) return otherwise;
    columns.push_back(column);
  }
  return columns;
}

Points read_coords(const TextFile& file) { return Reader(file).run(); }

}  // namespace georank
