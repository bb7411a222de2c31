#pragma once

#include "core/probe/probe.hpp"

/// What users are told of a probe.
namespace georank {

/// The times, in one line.
std::string describe(const Timings& timings);

/// Slow nodes, and any contradiction of the topology that `source` has given the machine.
std::vector<std::string> describe_findings(const Probe& probe, const Machine& machine,
                                           const std::string& source);

}  // namespace georank
