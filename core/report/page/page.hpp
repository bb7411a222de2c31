#pragma once

#include <string>

#include "core/report/comparison.hpp"

namespace georank::page {

/// One HTML page that needs no script and no other file.
std::string findings_as_html(const Findings& findings);
std::string comparison_as_html(const RunComparison& comparison);

/// Empty if the run was not timed.
std::string draw_times(const Findings& findings);

// The page's other sections. Each needs at least one view.
std::string draw_matrices(const Findings& findings);
std::string draw_grids(const Findings& findings);
std::string draw_charts(const Findings& findings);

}  // namespace georank::page
