#pragma once

#include <string>
#include <vector>

#include "core/io/text_file.hpp"

namespace georank {

/// The hosts of an allocation, in launch order.
struct HostSlots {
  std::vector<std::string> hosts;
  /// The host of each slot. Empty if each host is named once and without a count.
  std::vector<int> host_of_slot;
};

/// Reads the lines `k1 slots=2` of Open MPI, `k1:2` of Hydra, `k1 2` of LSF and Grid Engine, and
/// `k1` for each slot of PBS and LSF; LSF's affinity file, Flux's R, or a table with the columns
/// host and slots. Slots are in the order of the file.
HostSlots read_hostfile(const TextFile& file);

/// The value of the `hosts` setting: the name of a hostfile, or a hostlist.
HostSlots load_hosts(const std::string& setting);

/// Inside a scheduler's allocation, how to pass its hosts to `hosts`. Elsewhere empty.
std::string allocation_hint();

}  // namespace georank
