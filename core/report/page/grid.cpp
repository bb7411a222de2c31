#include <algorithm>

#include "core/report/page/markup.hpp"
#include "core/report/page/page.hpp"

namespace georank::page {
namespace {

constexpr int kWidth = 460;
constexpr int kMostCellsAcross = 32;
constexpr int kMostSlices = 4;
constexpr int kGap = 16;
constexpr int kMostNodesNamed = 8;

std::string colour_of_node(int node) {
  return concat("hsl(", (215 + node % 360 * 137) % 360, ",60%,", 62 + node % 3 * 8, "%)");
}

std::string draw_nodes_legend(const Machine& machine) {
  Legend legend;
  for (int node = 0; node < std::min(machine.node_count(), kMostNodesNamed); ++node) {
    legend.emplace_back(clipped(machine.host(node), 12), colour_of_node(node));
  }
  const int others = machine.node_count() - length(legend);
  return figure(others > 0 ? concat("Nodes; the other ", others, " have further colours") : "Nodes",
                2 * kWidth, 18, draw_legend(0, legend));
}

/// What is shown of a grid: a corner of the plane of its two longest axes, in the first few slices.
class GridWindow {
 public:
  explicit GridWindow(const PlacedGrid& placed) : placed_(placed), strides_(placed.grid.strides()) {
    const auto& extents = placed.grid.extents;
    axes_ = sequence(length(extents));
    std::ranges::stable_sort(axes_, std::greater(), [&](int axis) { return extents[axis]; });
    const int across = extents[axes_[0]];
    const int down = axes_.size() > 1 ? extents[axes_[1]] : 1;
    columns_ = std::min(across, kMostCellsAcross);
    rows_ = std::min(down, kMostCellsAcross);
    slices_ = std::min(placed.grid.size() / across / down, kMostSlices);
    cell_ = std::clamp((kWidth / std::min(slices_, 2) - kGap) / columns_, 3, 26);
  }

  [[nodiscard]] std::string describe() const {
    const int shown = columns_ * rows_ * slices_;
    return concat(
        "Each cell is a rank, and lines separate the nodes. Axis ", axes_[0], " runs across",
        axes_.size() > 1 ? concat(" and axis ", axes_[1], " down.") : ".",
        shown < placed_.grid.size()
            ? concat(" Shown: ", shown, " of ", placed_.grid.size(), " cells, from one corner.")
            : "");
  }

  [[nodiscard]] std::string draw(const Machine& machine, const View& view) const {
    const int width = columns_ * cell_ + kGap;
    const int height = rows_ * cell_ + kGap + 6;
    const int in_row = std::max(kWidth / width, 1);
    std::string shapes;
    for (int slice = 0; slice < slices_; ++slice) {
      shapes += element("g", draw_slice(machine, view, slice),
                        concat("transform=\"translate(", slice % in_row * width, ' ',
                               slice / in_row * height + kGap, ")\""));
    }
    const int rows_of_slices = (slices_ - 1) / in_row + 1;
    const int right = std::min(slices_, in_row) * width;
    const int bottom = rows_of_slices * height;
    shapes = element("g", shapes, concat("transform=\"translate(", kGap, " 0)\"")) +
             label(kGap / 2.0 + right / 2.0, bottom + 8, concat("axis ", axes_[0]), "middle");
    if (axes_.size() > 1)
      shapes += upright_label(10, (kGap + bottom) / 2.0, concat("axis ", axes_[1]));
    return figure(view.title, kGap + right, bottom + 12, shapes);
  }

 private:
  [[nodiscard]] std::string draw_slice(const Machine& machine, const View& view, int slice) const {
    int origin = 0;
    std::vector<std::string> place(axes_.size(), "*");
    for (int i = 2; i < length(axes_); slice /= placed_.grid.extents[axes_[i++]]) {
      const int coordinate = slice % placed_.grid.extents[axes_[i]];
      origin += coordinate * strides_[axes_[i]];
      place[axes_[i]] = concat(coordinate);
    }
    const auto node_at = [&](int column, int row) {
      const int cell =
          origin + column * strides_[axes_[0]] + (row > 0 ? row * strides_[axes_[1]] : 0);
      return machine.node_of_slot[view.mapping[placed_.ranks.empty() ? cell : placed_.ranks[cell]]];
    };
    std::string shapes = axes_.size() > 2 ? label(0, -4, concat('(', join(place, ", "), ')')) : "";
    std::string borders;
    for (int row = 0; row < rows_; ++row) {
      for (int column = 0, run = 0; column < columns_; ++column) {
        const int node = node_at(column, row);
        if (row > 0 && node != node_at(column, row - 1)) {
          borders += concat('M', column * cell_, ' ', row * cell_, 'h', cell_);
        }
        ++run;
        if (column + 1 < columns_ && node == node_at(column + 1, row)) continue;
        if (column + 1 < columns_) {
          borders += concat('M', (column + 1) * cell_, ' ', row * cell_, 'v', cell_);
        }
        shapes += rectangle(
            {1.0 * (column + 1 - run) * cell_, 1.0 * row * cell_, 1.0 * run * cell_, 1.0 * cell_},
            colour_of_node(node), cell_ >= 10 ? machine.host(node) : "");
        run = 0;
      }
    }
    return shapes + element("path", "",
                            concat("stroke=#1c2430 stroke-width=", cell_ >= 10 ? 1 : 0.4, " d=\"",
                                   borders, '"'));
  }

  const PlacedGrid& placed_;
  std::vector<int> strides_;
  /// The longest first.
  std::vector<int> axes_;
  int columns_;
  int rows_;
  int slices_;
  int cell_;
};

}  // namespace

std::string draw_grids(const RunReport& report) {
  if (!report.summary.grid) return "";
  const GridWindow window(*report.summary.grid);
  std::string figures;
  for (const View& view : report.views) figures += window.draw(report.machine, view);
  return element("h2", "The grid, coloured by node") + element("p", window.describe()) +
         element("div", figures, "class=row") +
         element("div", draw_nodes_legend(report.machine), "class=row");
}

}  // namespace georank::page
