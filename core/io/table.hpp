#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/io/text_file.hpp"

namespace georank {

struct Row {
  int line = 0;
  /// Trimmed and unquoted, without the empty cells at the end.
  std::vector<std::string> cells;
  char delimiter = ',';
  /// The row stood behind a `#`.
  bool is_comment = false;
};

/// Visits the rows of a table whose cells are parted by commas, semicolons, tabs, bars or spaces.
/// Empty rows and `#` comments are passed over.
void for_each_row(const TextFile& file, const std::function<void(const Row&)>& visit);

/// The same, but also visits each whole line of comment as a row, since it may be a header.
void for_each_row_or_comment(const TextFile& file, const std::function<void(const Row&)>& visit);

/// A header's cell in lower case, without a unit in brackets, and with words parted by one space:
/// `Leaf_Switch (name)` gives `leaf switch`.
std::string column_name(std::string_view cell);

/// Reads the numbers of one file, which may have decimal points or decimal commas but not both.
class NumberReader {
 public:
  explicit NumberReader(const TextFile& file) : file_(file) {}

  static std::optional<double> peek(std::string_view text);
  double read(std::string_view text, int line);

  /// Throws if each comma that was read could as well separate thousands.
  void check_commas() const;

  /// The same for points, which separate thousands where semicolons part the cells.
  void check_points(char delimiter) const;

 private:
  const TextFile& file_;
  char mark_ = 0;
  bool mark_is_certain_ = false;
  std::string first_doubt_;
};

/// `text` as a cell of a CSV file, which a spreadsheet will not take for a formula.
std::string csv_cell(std::string_view text);

}  // namespace georank
