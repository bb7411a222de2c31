#include "core/files/coords_file.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/limits.hpp"
#include "core/files/column_names.hpp"
#include "core/io/table.hpp"

namespace georank {
namespace {

bool is_number(const std::string& cell) { return NumberReader::peek(cell).has_value(); }

/// How well a header names the column of the ranks: 0 is best, and -1 is not at all.
int rank_as_rank_column(std::string_view header) {
  const auto names = words("rank mpirank rankid ranks task taskid process proc pe id index idx");
  std::string name = column_name(header);
  std::erase(name, ' ');
  const auto found = std::ranges::find(names, name);
  return found == names.end() ? -1 : static_cast<int>(found - names.begin());
}

/// Whether a cell is like x, y, lon or c0.
bool names_an_axis(const std::string& cell) {
  const std::string name = column_name(cell);
  const auto parts = words(name, " 0123456789");
  const auto known = words("x y z i j lon lat longitude latitude coord dim axis");
  return cell.find_first_of("([") != 0 && !parts.empty() && parts.size() <= 2 &&
         (std::ranges::count(known, parts[0]) > 0 || name == "a" || name == "c0" || name == "c1");
}

/// Tells a header from a title, a remark or a row of units.
bool has_known_names(const Row& row) {
  if (std::ranges::any_of(row.cells, is_number)) return false;
  const auto axes = std::ranges::count_if(row.cells, names_an_axis);
  const bool has_rank = std::ranges::any_of(
      row.cells, [](const std::string& cell) { return rank_as_rank_column(cell) >= 0; });
  if (row.delimiter != ' ') return axes > 1 || (has_rank && row.cells.size() > 1);
  const bool has_only_short_words = std::ranges::all_of(row.cells, [](const std::string& cell) {
    return cell.size() <= 3 || rank_as_rank_column(cell) >= 0 || names_an_axis(cell);
  });
  return axes > 1 || (has_rank && has_only_short_words);
}

class CoordsFileReader {
 public:
  explicit CoordsFileReader(const TextFile& file) : file_(file), numbers_(file) {}

  Points run() {
    for_each_row_or_comment(file_, [&](const Row& row) {
      if (columns_.empty() && (row.is_comment || !looks_like_data(row))) {
        preamble_.push_back(row);
      } else if (!row.is_comment) {
        if (columns_.empty()) choose_columns(row);
        read_point(row);
      }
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

  /// The header is the last row with known names that fits the data, a plain one before a comment.
  /// Without one, it is the last plain row.
  void choose_header(const Row& first) {
    int best = 0;
    for (Row& row : preamble_) {
      // Between blanks, the unit in `x [m]` is a cell of its own.
      if (row.delimiter == ' ' && row.cells.size() > first.cells.size()) {
        std::erase_if(row.cells, [](const auto& cell) { return cell.find_first_of("([") == 0; });
      }
      const bool is_known = has_known_names(row);
      // R leaves out the cell above its row numbers. They must then hold each rank once.
      if (is_known && !row.is_comment && row.cells.size() + 1 == first.cells.size() &&
          to_integer(first.cells[0]).value_or(2) <= 1) {
        row.cells.insert(row.cells.begin(), "index");
      }
      // A last column, such as one of notes, may be empty.
      const bool is_wider = row.delimiter != ' ' && row.cells.size() > first.cells.size();
      const bool fits =
          is_known && (row.cells.size() == first.cells.size() || (is_wider && !row.is_comment));
      const int merit = (fits ? 2 : 0) + (row.is_comment ? 0 : 1);
      if (merit == 0 || merit < best) continue;
      best = merit;
      header_ = row;
    }
    if (best < 2 && header_.cells.size() != first.cells.size()) return;
    has_header_ = true;
  }

  void choose_columns(const Row& first) {
    choose_header(first);
    width_ = has_header_ ? header_.cells.size() : first.cells.size();
    if (first.delimiter == ',' && width_ > 1 && 2 * header_.cells.size() == width_ &&
        header_.cells[0].size() == 1) {
      file_.reject_line(first.line, "has twice as many cells as the header; with decimal commas, ",
                        "part the cells with semicolons");
    }
    const auto& names = has_header_ ? header_.cells : first.cells;
    for (int column = 0; column < length(names); ++column) {
      const int merit = has_header_ ? rank_as_rank_column(names[column]) : -1;
      if (merit < 0 && !names[column].empty()) columns_.push_back(column);
      if (merit >= 0 && (rank_column_ < 0 || merit < rank_as_rank_column(names[rank_column_]))) {
        rank_column_ = column;
      }
    }
    if (has_header_) {
      columns_ = axis_columns(names, columns_);
      std::erase_if(columns_, [&](int column) {
        const ColumnRole role = role_of_column(names[column]);
        const bool is_text = column >= length(first.cells) || !is_number(first.cells[column]);
        return is_text &&
               (role == ColumnRole::kAttribute || rank_as_host_column(names[column]) >= 0);
      });
    }
    if (columns_.empty() || length(columns_) > limits::kDimensions) {
      file_.reject_line(first.line, "a point needs from 1 to ", limits::kDimensions,
                        " coordinates");
    }
    points_.dimensions = length(columns_);
  }

  void read_point(const Row& row) {
    if (row.cells == header_.cells) return;
    if (row.cells.size() > width_ ||
        length(row.cells) <= std::max(std::ranges::max(columns_), rank_column_)) {
      file_.reject_line(row.line, "has ", row.cells.size(), " cells, but the table has ", width_);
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
  std::vector<Row> preamble_;
  Row header_;
  bool has_header_ = false;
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
    const std::string name = column_name(header[column]);
    if (name.size() == 1) letters.emplace_back(name[0], column);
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

Points read_coords(const TextFile& file) { return CoordsFileReader(file).run(); }

}  // namespace georank
