#pragma once

#include "core/io/json.hpp"
#include "core/learn/profile.hpp"

/// The parts of a profile that summaries and store entries hold too.
namespace georank {

Json grid_to_json(const PlacedGrid& placed);
PlacedGrid grid_from_json(const Json& json, int ranks);

Json hints_to_json(const GridHints& hints);
GridHints hints_from_json(const Json& json);

Json library_to_json(const MpiLibrary& library);
/// Takes a whole profile or summary, and reads its `algorithms`, or else goes by its `mpi`.
MpiLibrary library_from_json(const Json& file);

Json seconds_to_json(const Seconds& seconds);
Seconds seconds_from_json(const Json& json);

Json wires_to_json(const Wires& wires);
Wires wires_from_json(const Json& json);

}  // namespace georank
