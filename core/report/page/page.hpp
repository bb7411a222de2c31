#pragma once

#include <string>

#include "core/report/comparison.hpp"

namespace georank::page {

/// One HTML page that needs no script and no other file.
std::string report_as_html(const RunReport& report);
std::string comparison_as_html(const RunComparison& comparison);

/// All that comes before the first paragraph.
std::string begin_page(std::string_view title);
std::string as_table(const Listing& listing);

/// Empty if the run was not timed.
std::string draw_times(const RunReport& report);

// The page's other sections. Each needs at least one view.
std::string draw_matrices(const RunReport& report);
std::string draw_grids(const RunReport& report);
std::string draw_charts(const RunReport& report);

}  // namespace georank::page
