#pragma once

#include "core/logs/summary.hpp"

/// What `georank report` says of a run, in full. Nothing here decides anything.
namespace georank {

/// The job's id, user, nodes and start, as far as they are known.
std::string job_line(const Summary& summary);
/// The program, what was done with its ranks, its pattern and its network.
std::string heading_line(const Summary& summary);
/// These are empty where nothing is known. Their clauses are in the order of their weight.
std::string traffic_line(const Summary& summary);
std::string time_line(const Summary& summary);

/// The summary's notes, and what else a reader must know before trusting the figures.
std::vector<std::string> caution_lines(const Summary& summary);

/// All of those but the first, in their order.
std::vector<std::string> detail_lines(const Summary& summary);

}  // namespace georank
