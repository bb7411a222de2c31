#pragma once

#include "core/io/text_file.hpp"
#include "core/machine/host_table.hpp"

namespace georank {

/// What a probe has found, as the logs and the store keep it.
struct MeasuredNetwork {
  /// With its timings.
  HostTable table;
  /// In seconds since 1970.
  double time = 0;
  std::string mpi;
};

std::string format_network(const MeasuredNetwork& network);
bool is_network_file(const TextFile& file);
MeasuredNetwork read_network(const TextFile& file);

}  // namespace georank
