#pragma once

#include <string>
#include <vector>

#include "core/pattern/graph.hpp"
#include "core/pattern/points.hpp"

namespace georank {

enum class Order { kRow, kColumn };

/// Each cell talks to the cell at `offset`, and so to the one at minus `offset`.
struct StencilEntry {
  std::vector<int> offset;  // -1, 0 or 1 on each axis
  double weight = 1;
  /// Like the weight of a learned grid, this is of both directions together. 0 if not counted.
  double messages = 0;
};

struct Grid {
  std::vector<int> extents;
  std::vector<bool> periodic;
  Order order = Order::kRow;
  std::vector<StencilEntry> stencil;

  /// A grid whose cells talk across their faces, all alike. No `periodic` means none.
  static Grid with_faces(std::vector<int> extents, std::vector<bool> periodic = {},
                         Order order = Order::kRow);

  [[nodiscard]] int dimensions() const { return length(extents); }
  [[nodiscard]] int size() const { return static_cast<int>(product(extents)); }

  /// How far the cell number moves for one step along each axis.
  [[nodiscard]] std::vector<int> strides() const;

  /// The coordinates of each cell.
  [[nodiscard]] Points cells() const;

  /// Around a periodic axis of two, a pair shares two faces, so its edge weighs double.
  [[nodiscard]] Graph graph() const;

  /// The same grid with its messages as its weights. Entries without any are left out.
  [[nodiscard]] Grid of_messages() const;

  /// Takes the measured edges along an axis of two to be those of a ring, which count twice.
  void wrap_short_axis(int axis);

  [[nodiscard]] std::string describe() const;
};

/// The number of the cell with these coordinates.
inline int cell_number(std::span<const double> cell, std::span<const int> strides) {
  return static_cast<int>(std::inner_product(cell.begin(), cell.end(), strides.begin(), 0.0));
}

}  // namespace georank
