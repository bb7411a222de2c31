#pragma once

#include <string>

#include "core/collectives/collectives.hpp"
#include "core/io/text_file.hpp"
#include "core/pattern/traffic.hpp"

/// The CSV files of a log folder that hold sums over all ranks. docs/reference/logs.md has their
/// columns.
namespace georank {

std::string calls_csv(const CallTotals& calls);
std::string sizes_csv(const CallTotals& calls);
std::string times_csv(const CallTotals& calls);
std::string call_sites_csv(const CallTotals& calls);

std::string collectives_csv(const Collectives& collectives);
Collectives read_collectives_csv(const TextFile& file, int world_size);

}  // namespace georank
