#include "core/files/nodes/position_columns.hpp"

#include <algorithm>
#include <unordered_map>

#include "core/base/limits.hpp"
#include "core/files/column_names.hpp"
#include "core/files/coords_file.hpp"
#include "core/io/table.hpp"

namespace georank {
namespace {

bool is_switch(ColumnRole role) { return role == ColumnRole::kSwitch || role == ColumnRole::kLeaf; }

/// What a column's cells show. Empty cells count for nothing.
struct Content {
  explicit Content(const Column& column) : role(role_of_column(column.header)) {
    std::unordered_map<std::string_view, int> numbers;
    std::string_view stem;
    for (const std::string& cell : column.cells) {
      if (cell.empty()) {
        values.push_back(-1);
        continue;
      }
      values.push_back(numbers.try_emplace(cell, length(numbers)).first->second);
      const auto letters = std::string_view(cell).substr(0, cell.find_first_of("0123456789"));
      if (filled++ == 0) stem = letters;
      is_numbered =
          is_numbered && (cell.size() == 1 || (letters.size() < cell.size() && letters == stem));
      whole_numbers += static_cast<int>(to_whole_number(cell).has_value());
    }
    distinct = length(numbers);
    // Cells such as leaf1 and leaf2 say what a header may not.
    const ColumnRole told = is_numbered && stem.size() > 1 ? role_of_column(stem) : role;
    if (role == ColumnRole::kUnknown && is_switch(told)) role = ColumnRole::kSomeLevel;
  }

  [[nodiscard]] bool is_numeric() const { return 2 * whole_numbers > filled; }

  /// Whether rows that agree in this column also agree in the other.
  [[nodiscard]] bool nests_in(const Content& other) const {
    std::vector<int> outer(distinct, -1);
    for (int row = 0; row < length(values); ++row) {
      if (values[row] < 0 || other.values[row] < 0) continue;
      int& known = outer[values[row]];
      if (known >= 0 && known != other.values[row]) return false;
      known = other.values[row];
    }
    return true;
  }

  ColumnRole role;
  /// For each row, the number of its value, or -1.
  std::vector<int> values;
  int distinct = 0;
  int filled = 0;
  int whole_numbers = 0;
  /// The cells are like s0, s1, s2 or a, b, c, so they may count anew under each parent.
  bool is_numbered = true;
};

class Chooser {
 public:
  Chooser(const std::vector<Column>& columns, bool has_one_host_per_row,
          const std::optional<NetworkSpec>& network)
      : columns_(columns),
        contents_(columns.begin(), columns.end()),
        has_one_host_per_row_(has_one_host_per_row),
        network_(network),
        result_{sequence(length(columns)), {}} {}

  PositionColumns run() {
    drop("it does not give a position",
         [&](int column) { return contents_[column].role == ColumnRole::kAttribute; });
    // An empty column of switches or coordinates stays, so that its first cell is refused.
    drop("it is empty", [&](int column) {
      return contents_[column].filled == 0 && contents_[column].role == ColumnRole::kUnknown;
    });
    if (network_ && network_->kind == NetworkKind::kFlat) {
      drop("the network is flat", [](int /*column*/) { return true; });
    } else if (network_ && network_->is_lattice()) {
      choose_coordinates();
    } else if (!keep_lettered_axes()) {
      choose_levels();
    }
    return std::move(result_);
  }

 private:
  template <class Test>
  void drop(std::string_view reason, const Test& is_dropped) {
    std::vector<int> kept;
    for (const int column : result_.chosen) {
      if (!is_dropped(column)) {
        kept.push_back(column);
      } else if (!columns_[column].header.empty()) {
        result_.notes.push_back(concat("the column ", name(column), " is not used: ", reason));
      }
    }
    result_.chosen = std::move(kept);
  }

  [[nodiscard]] std::string name(int column) const { return quote(columns_[column].header); }

  [[nodiscard]] bool names_each_host(int column) const {
    const Content& content = contents_[column];
    if (has_one_host_per_row_) return content.distinct == content.filled;
    return content.distinct == content.filled && content.filled < length(content.values);
  }

  /// Keeps x, y, z or a, b, c, ... in that order, if the table has numbers under such names.
  bool keep_lettered_axes() {
    std::vector<std::string> headers;
    for (const Column& column : columns_) headers.push_back(column.header);
    const auto axes = axis_columns(headers, result_.chosen);
    const auto is_axis = [&](int column) {
      return contents_[column].role == ColumnRole::kCoordinate && contents_[column].is_numeric();
    };
    if (axes.size() < 2 || !std::ranges::all_of(axes, is_axis)) return false;
    const auto names_a_level = [&](int column) { return is_level(contents_[column].role); };
    if (network_ && !network_->is_lattice() && std::ranges::any_of(result_.chosen, names_a_level)) {
      drop("it holds coordinates", is_axis);
      return false;
    }
    drop("other columns are the axes",
         [&](int column) { return std::ranges::count(axes, column) == 0; });
    result_.chosen = axes;
    return true;
  }

  void choose_coordinates() {
    if (keep_lettered_axes()) return;
    const auto has_too_many = [&] { return result_.chosen.size() > network_->extents.size(); };
    if (has_too_many()) {
      drop("it holds no coordinates", [&](int column) { return !contents_[column].is_numeric(); });
    }
    if (has_too_many()) {
      drop("it names each host alone", [&](int column) {
        return contents_[column].role != ColumnRole::kCoordinate && names_each_host(column);
      });
    }
    if (has_too_many()) {
      std::vector<std::string> names;
      for (const int column : result_.chosen) names.push_back(name(column));
      reject("the columns ", join(names, ", "), " could all be coordinates, but ", network_->name(),
             " needs ", network_->extents.size(), "; name the axes x, y, z or a, b, c");
    }
  }

  void choose_levels() {
    std::vector<int>& chosen = result_.chosen;
    const bool is_group_and_switch =
        network_ && network_->kind == NetworkKind::kDragonfly && chosen.size() == 2;
    if (!is_group_and_switch) {
      // A row or a chassis of one host cannot lie above a switch of several.
      const bool has_shared_switch = std::ranges::any_of(chosen, [&](int column) {
        return is_switch(contents_[column].role) && !names_each_host(column);
      });
      drop("it names each host alone", [&](int column) {
        const Content& content = contents_[column];
        const bool may_be_axis = !network_ && content.role == ColumnRole::kCoordinate &&
                                 (content.is_numeric() || content.filled == 0);
        return (!is_level(content.role) || has_shared_switch) && !may_be_axis &&
               names_each_host(column);
      });
    }
    if (length(chosen) >= limits::kDimensions) {
      reject("the table is past the limit of ", limits::kDimensions - 1, " levels of switches");
    }
    // Without a network, numbers alone are refused later, as they could be coordinates.
    if (!network_ && std::ranges::all_of(chosen, [&](int column) {
          return contents_[column].whole_numbers == contents_[column].filled;
        })) {
      return;
    }
    if (!is_group_and_switch) {
      drop("it repeats another level", [&](int column) {
        return std::ranges::any_of(chosen, [&](int other) { return repeats(column, other); });
      });
    }
    std::unordered_map<int, int> columns_above;
    for (const int left : chosen) {
      for (const int right : chosen) {
        if (left < right) ++columns_above[is_above(left, right) ? right : left];
      }
    }
    std::ranges::stable_sort(chosen, {}, [&](int column) { return columns_above[column]; });
  }

  /// A switch's address or GUID beside its name is no second level.
  [[nodiscard]] bool repeats(int column, int other) const {
    const Content& own = contents_[column];
    const Content& level = contents_[other];
    const std::string header = column_name(columns_[column].header);
    const bool is_alike = own.role == level.role || (is_switch(own.role) && is_switch(level.role));
    const bool is_second_name = is_alike && own.role < ColumnRole::kSomeLevel && other < column &&
                                header.find_first_of("0123456789") == std::string::npos &&
                                (own.role == level.role || header.find(' ') != std::string::npos);
    return is_level(level.role) && (is_second_name || (!is_level(own.role) && !own.is_numbered)) &&
           own.nests_in(level) && level.nests_in(own);
  }

  /// Whether the column on the left is the higher level of the two.
  [[nodiscard]] bool is_above(int left, int right) const {
    const Content& a = contents_[left];
    const Content& b = contents_[right];
    const bool are_ranked = a.role < ColumnRole::kSomeLevel && b.role < ColumnRole::kSomeLevel;
    const bool left_by_name = !are_ranked || a.role <= b.role;
    // Switches that are numbered anew in each pod may nest the wrong way by chance.
    if (are_ranked && ((std::min(a.role, b.role) <= ColumnRole::kPod &&
                        std::max(a.role, b.role) >= ColumnRole::kSwitch) ||
                       a.distinct == 1 || b.distinct == 1)) {
      return left_by_name;
    }
    const bool right_is_inside = b.nests_in(a);
    const bool left_is_inside = a.nests_in(b);
    if (right_is_inside != left_is_inside) return right_is_inside;
    if (right_is_inside) return left_by_name;

    const bool is_named_alike = is_level(a.role) == is_level(b.role);
    if ((is_named_alike && is_level(a.role)) ||
        (a.is_numbered && b.is_numbered && (is_named_alike || network_))) {
      return left_by_name;
    }
    const bool blames_left = is_level(b.role) || (!is_level(a.role) && b.is_numbered);
    reject("the column ", name(blames_left ? left : right), " does not nest with ",
           name(blames_left ? right : left), "; if it is a level of switches, call it level, ",
           "and if not, call it note");
  }

  const std::vector<Column>& columns_;
  std::vector<Content> contents_;
  bool has_one_host_per_row_;
  const std::optional<NetworkSpec>& network_;
  PositionColumns result_;
};

}  // namespace

PositionColumns position_columns(const std::vector<Column>& columns, bool has_one_host_per_row,
                                 const std::optional<NetworkSpec>& network) {
  return Chooser(columns, has_one_host_per_row, network).run();
}

}  // namespace georank
