#pragma once

#include <filesystem>

#include "core/report/run_report.hpp"

namespace georank {

/// The most rows of any listing.
inline constexpr std::size_t kListedRows = 8;

/// Reads calls.csv and times.csv, where they exist. Functions with the most time come first, and
/// then those with the most bytes. Those with neither are left out.
std::vector<FunctionTotals> read_functions(const std::filesystem::path& folder);

Listing list_pairs(const RunReport& report, const std::vector<Flow>& pairs);
Listing list_collectives(const Collectives& collectives);
Listing list_call_sites(const std::filesystem::path& folder, const RunReport& report);
Listing list_functions(const RunReport& report);
/// The sums of the ranks' quantities on the nodes that have the most of any.
Listing list_nodes(const std::filesystem::path& folder, const RunReport& report,
                   const Mapping& mapping);
/// How much traffic stays in a cache, a NUMA domain, a package and a node, as far as they are
/// known.
Listing list_levels(const RunReport& report);

}  // namespace georank
