#include "core/io/log_table.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/numbers.hpp"

namespace georank {

const std::string& LogRow::text(int column) const {
  static const std::string kEmpty;
  return columns_[column] < length(row_.cells) ? row_.cells[columns_[column]] : kEmpty;
}

double LogRow::amount(int column) const {
  const auto whole = to_whole_number(text(column));
  // Spreadsheets write large numbers with an exponent.
  const double value =
      whole ? static_cast<double>(*whole) : NumberReader::peek(text(column)).value_or(-1);
  if (value < 0 || value > 1e30 || value != std::floor(value)) {
    file_.reject_line(line(), quote(text(column)), " is not a count");
  }
  return value;
}

double LogRow::seconds(int column) const {
  const double value = NumberReader::peek(text(column)).value_or(-1);
  if (value < 0 || value > 1e18) file_.reject_line(line(), quote(text(column)), " is not a time");
  return value;
}

int LogRow::index(int column, int count) const {
  const double value = amount(column);
  if (value >= count) {
    file_.reject_line(line(), quote(text(column)), " is not from 0 to ", count - 1);
  }
  return static_cast<int>(value);
}

void for_each_log_row(const TextFile& file, const std::vector<std::string>& columns,
                      const std::function<void(const LogRow&)>& visit) {
  std::vector<int> places;
  for_each_row(file, [&](const Row& row) {
    if (!places.empty()) return visit(LogRow(file, row, places));
    for (const std::string& name : columns) {
      const auto cell = std::ranges::find(row.cells, name,
                                          [](const std::string& text) { return lowercase(text); });
      if (cell == row.cells.end()) return places.clear();
      places.push_back(static_cast<int>(cell - row.cells.begin()));
    }
  });
  if (places.empty()) reject(file.name, ": has no header with the columns ", join(columns, ", "));
}

}  // namespace georank
