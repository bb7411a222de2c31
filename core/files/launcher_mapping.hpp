#pragma once

#include "core/io/text_file.hpp"
#include "core/machine/machine.hpp"

namespace georank {

/// Reads the file that `mapping` names: Cray's MPICH_RANK_ORDER, which is known by its name, Open
/// MPI's rankfile, or else the plain format.
Mapping read_any_mapping(const TextFile& file, int ranks, const Machine& machine);

}  // namespace georank
