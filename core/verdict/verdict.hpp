#pragma once

#include "core/logs/summary.hpp"

/// What a run is told. Nothing here decides anything.
namespace georank {

/// The job, what was done with its ranks, its pattern and its network.
std::string job_line(const Summary& summary);
std::string heading_line(const Summary& summary);
/// These are empty where nothing is known.
std::string traffic_line(const Summary& summary);
std::string time_line(const Summary& summary);

/// The summary's notes, and what else a reader must know before trusting the figures.
std::vector<std::string> caution_lines(const Summary& summary);

/// All of those, in their order. The next step is not among them.
std::vector<std::string> verdict(const Summary& summary);

/// The verdict as a job prints it, with the next step and the files that the run has left. With up
/// to one caution, that is five lines at most.
std::vector<std::string> closing_lines(const Summary& summary, const std::string& recorded_file,
                                       const std::string& log_folder);

}  // namespace georank
