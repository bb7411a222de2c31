#pragma once

#include "core/io/text_file.hpp"
#include "core/machine/machine.hpp"
#include "core/pattern/quantities.hpp"

/// ranks.csv, which has each rank's host and quantities.
namespace georank {

std::string ranks_csv(const QuantityTable& table, const Machine& machine, const Mapping& mapping);
QuantityTable read_ranks_csv(const TextFile& file, int world_size);

}  // namespace georank
