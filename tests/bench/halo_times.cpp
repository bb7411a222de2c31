// Holds the cost's default prices against measured times of a periodic halo exchange with six
// neighbours, in MPI_Cart_create's order and tiled. The argument is a CSV file of those times.

#include <iostream>

#include "core/cost/readings.hpp"
#include "core/io/log_table.hpp"
#include "core/learn/profile.hpp"
#include "core/load/load.hpp"
#include "tests/core/cost/nested_tiles.hpp"

namespace georank::bench {
namespace {

enum Column {
  kPlainGrid,
  kPlainBytes,
  kTiledGrid,
  kTiledBytes,
  kNodes,
  kSockets,
  kCores,
  kPlainTime,
  kTiledTime
};

std::array<int, 3> triple(const LogRow& row, Column column) {
  const auto parts = split(row.text(column), "x");
  std::array<int, 3> values{};
  for (int axis = 0; axis < 3; ++axis) {
    values[axis] = length(parts) == 3 ? static_cast<int>(to_integer(parts[axis]).value_or(0)) : 0;
    if (values[axis] < 1)
      reject("line ", row.line(), ": ", quote(row.text(column)), " is not like 8x6x4");
  }
  return values;
}

double modelled_seconds(const LogRow& row, bool is_tiled) {
  const auto extents = triple(row, is_tiled ? kTiledGrid : kPlainGrid);
  const auto bytes = triple(row, is_tiled ? kTiledBytes : kPlainBytes);
  Grid grid{{extents.begin(), extents.end()}, {true, true, true}, Order::kRow, {}};
  for (int axis = 0; axis < 3; ++axis) {
    grid.stencil.push_back({{0, 0, 0}, 2.0 * bytes[axis], 2});
    grid.stencil.back().offset[axis] = 1;
  }
  Profile profile{grid.size(), PlacedGrid{grid, {}}, {}};
  profile.counts_messages = true;
  const auto count = [&](Column column) {
    const auto box = triple(row, column);
    return box[0] * box[1] * box[2];
  };
  const Settings settings{
      {"node-levels", {concat(count(kSockets)), "socket_grid"}},
      {"ranks-per-node", {concat(count(kSockets) * count(kCores)), "core_grid"}}};
  const Machine machine = load_offline_machine(parse_options(settings), grid.size());
  const Mapping plain = sequence(grid.size());
  const Mapping tiled =
      test::nested_tiles(grid, {triple(row, kCores), triple(row, kSockets), triple(row, kNodes)});
  return compare(profile.pattern(), machine, plain, is_tiled ? tiled : plain)[0]
      .after.cost.overlapped;
}

void report(const TextFile& file) {
  constexpr int kLargeBytes = 90'000;
  std::array<std::vector<double>, 2> errors;
  std::cout << "| Grid | Bytes | Measured | Modelled |\n|---|---|---|---|\n";
  const auto add = [&](const LogRow& row) {
    const double measured = row.seconds(kTiledTime) / row.seconds(kPlainTime);
    const double modelled = modelled_seconds(row, true) / modelled_seconds(row, false);
    std::cout << concat("| ", row.text(kPlainGrid), " | ", row.text(kPlainBytes), " | ",
                        fixed(measured, 2), " | ", fixed(modelled, 2), " |\n");
    const bool is_large = std::ranges::max(triple(row, kPlainBytes)) >= kLargeBytes;
    errors[is_large ? 1 : 0].push_back(std::abs(modelled - measured));
  };
  for_each_log_row(file,
                   {"plain_grid", "plain_bytes", "tiled_grid", "tiled_bytes", "node_grid",
                    "socket_grid", "core_grid", "plain_microseconds", "tiled_microseconds"},
                   add);
  for (const int size : {0, 1}) {
    if (errors[size].empty()) continue;
    std::cout << concat("The median error of ", errors[size].size(), " rows ",
                        size == 0 ? "below" : "from", " 90 kB is ",
                        fixed(median_of(errors[size]), 3), ".\n");
  }
}

}  // namespace
}  // namespace georank::bench

int main(int argc, char** argv) try {
  if (argc != 2) georank::reject("usage: halo_times TIMES.csv");
  georank::bench::report(georank::TextFile::read(argv[1]));
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
