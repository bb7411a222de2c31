#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/logs/summary.hpp"

namespace georank {

/// A run's traffic as it lies on the machine under one mapping.
struct View {
  std::string title;
  Mapping mapping;
  /// Volume between groups of consecutive nodes, by source and then destination.
  std::vector<double> matrix;
  std::vector<double> volume_by_hops;
  /// Of the links that carry anything, the busiest first.
  std::vector<double> link_loads;
  Metrics metrics;
};

/// Rows of text under a header. The first `text_columns` are words, and the rest numbers.
struct Listing {
  std::string title;
  int text_columns = 1;
  std::vector<std::vector<std::string>> rows;
};

/// All that a report tells. Its size does not follow the size of the traffic.
struct RunReport {
  Summary summary;
  Machine machine;
  /// How many nodes share a row of the matrix, and how many rows that makes.
  int nodes_per_group = 1;
  int groups = 1;
  /// The launcher's order, and then the run's if it differs. Without logged traffic these show the
  /// grid's own weights, and without a grid there are none.
  std::vector<View> views;
  bool is_in_bytes = true;
  std::vector<Listing> listings;
  /// The MPI functions that took time or moved bytes, the slowest first.
  std::vector<FunctionTotals> functions;

  [[nodiscard]] bool has_times() const { return !functions.empty() && functions[0].seconds > 0; }

  [[nodiscard]] std::string amount(double volume) const {
    return is_in_bytes ? human_bytes(volume) : fixed(volume, 0);
  }
};

/// Reads a log folder. `progress` hears how much is done, from 0 to 1.
RunReport examine_logs(const std::string& folder, const std::function<void(double)>& progress);

/// Reads only the summary and the functions, which is quick at any scale.
RunReport examine_totals(const std::string& folder);

std::string report_as_text(const RunReport& report);
std::string listing_as_text(const Listing& listing, std::size_t widest_cell = 48);

}  // namespace georank
