#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/files/text_file.hpp"

namespace georank {

struct Row {
  int line = 0;
  /// Trimmed and unquoted, without the empty cells at the end.
  std::vector<std::string> cells;
  char delimiter = ',';
};

/// Visits the rows of a table whose cells are parted by commas, semicolons, tabs, bars or spaces.
/// Empty rows and `#` comments are passed over.
void for_each_row(const TextFile& file, const std::function<void(const Row&)>& visit);

/// Reads the numbers of one file, which may have decimal points or decimal commas but not both.
class NumberReader {
 public:
  explicit NumberReader(const TextFile& file) : file_(file) {}

  static std::optional<double> peek(std::string_view text);
  double read(std::string_view text, int line);

  /// Throws if each comma that was read could as well separate thousands.
  void check_commas() const;

 private:
  const TextFile& file_;
  char mark_ = 0;
  bool comma_is_certain_ = false;
  std::string first_doubt_;
};

/// `text` as a cell of a CSV file, which a spreadsheet will not take for a formula.
std::string csv_cell(std::string_view text);

}  // namespace georank
