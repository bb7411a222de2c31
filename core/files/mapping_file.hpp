#pragma once

#include <string>

#include "core/io/text_file.hpp"
#include "core/machine/machine.hpp"
#include "core/settings/options.hpp"

namespace georank {

/// Reads the plain format. Ranks may share a slot only if they outnumber the slots.
Mapping read_mapping(const TextFile& file, int ranks, int slots);

}  // namespace georank
