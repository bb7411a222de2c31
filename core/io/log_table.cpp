#include "core/io/log_table.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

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

std::uint64_t LogRow::count(int column) const {
  return static_cast<std::uint64_t>(std::min(amount(column), 1e19));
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
                      const std::function<void(const LogRow&)>& visit,
                      const std::vector<std::string>& optional) {
  constexpr int kAbsent = std::numeric_limits<int>::max();
  std::vector<int> places;
  for_each_row(file, [&](const Row& row) {
    if (!places.empty()) return visit(LogRow(file, row, places));
    const auto place_of = [&](const std::string& name) {
      const auto cell = std::ranges::find(row.cells, name,
                                          [](const std::string& text) { return lowercase(text); });
      return cell != row.cells.end() ? static_cast<int>(cell - row.cells.begin()) : kAbsent;
    };
    for (const std::string& name : columns) {
      if (places.emplace_back(place_of(name)) == kAbsent) return places.clear();
    }
    for (const std::string& name : optional) places.push_back(place_of(name));
  });
  if (places.empty()) reject(file.name, ": has no header with the columns ", join(columns, ", "));
}

}  // namespace georank
