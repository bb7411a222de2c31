#pragma once

#include "core/io/table.hpp"

namespace georank {

/// A row of one of a run's CSV logs. Cells go by their place in the reader's list of columns.
class LogRow {
 public:
  LogRow(const TextFile& file, const Row& row, const std::vector<int>& columns)
      : file_(file), row_(row), columns_(columns) {}

  [[nodiscard]] int line() const { return row_.line; }
  [[nodiscard]] const std::string& text(int column) const;
  /// A whole number that is not negative.
  [[nodiscard]] double amount(int column) const;
  /// The same, held at what 64 bits can count.
  [[nodiscard]] std::uint64_t count(int column) const;
  /// A number that is not negative.
  [[nodiscard]] double seconds(int column) const;
  /// A whole number from 0 to `count` - 1.
  [[nodiscard]] int index(int column, int count) const;

 private:
  const TextFile& file_;
  const Row& row_;
  const std::vector<int>& columns_;
};

/// Visits the rows under the first header that has all of `columns`, among any others. The
/// `optional` columns are numbered after those, and are empty where the header lacks them.
void for_each_log_row(const TextFile& file, const std::vector<std::string>& columns,
                      const std::function<void(const LogRow&)>& visit,
                      const std::vector<std::string>& optional = {});

}  // namespace georank
