#pragma once

#include "core/logs/summary.hpp"

namespace georank {

/// A few lines on what happened and what it gained. The advice is not among them.
std::vector<std::string> verdict(const Summary& summary);
/// The parts of the verdict, in their order.
std::vector<std::string> heading_lines(const Summary& summary);
std::vector<std::string> traffic_lines(const Summary& summary);
std::vector<std::string> source_lines(const Summary& summary);
std::vector<std::string> time_lines(const Summary& summary);

/// The advice, or else what the figures suggest.
std::string next_step(const Summary& summary);

}  // namespace georank
