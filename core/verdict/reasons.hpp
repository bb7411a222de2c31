#pragma once

#include <string>
#include <vector>

#include "core/logs/assessment.hpp"
#include "core/search/mapper.hpp"
#include "core/slots/kinds.hpp"
#include "core/store/store_run.hpp"

/// The words for each kind of reason.
namespace georank {

/// Why no rank moves, to follow "since".
std::string describe_refusal(Reason reason, double least_gain);
/// What a move came to, to follow "moving ranks".
std::string describe_result(Reason reason, bool is_worst_case = false);

/// To follow "since". A hold also says when it ends.
std::string describe(const Hold& hold);
std::string describe(const GuessOrigin& guess);
std::string describe(const GpuCost& cost);

/// To follow "placing". Every view of a measured saving has these words.
std::string describe(const Estimate& saving);

/// To follow "would save".
std::string describe(const Saving& saving);

/// How the processes differ, to follow "since".
std::string describe_causes(const Ties& ties);
/// What ties the ranks, what that costs, and any way to lift it.
std::string describe(const Ties& ties, const Reading& without_kinds);

/// The note of a run whose launcher has done better than with blocks of consecutive ranks.
std::string describe_launchers_gain(const Reading& claim);

/// The note of a run that was placed as one that has no use for its GPUs.
std::string describe_unexpected_gpu();

/// The obstacle of a run that lacks too much of its traffic.
std::string describe_missing_traffic(const Summary& summary);

/// The warning of a job whose launcher has this setting, which may not be known on slot 0.
std::string describe_leaving(std::string_view setting);

/// What a store's entry gains, or why it does not, in a few words.
std::string describe_gain(const RunRecord& run, const NextOrder& order);
/// Why the entry's next job keeps the launcher's order, or nothing.
std::string describe_cause(const RunRecord& run, const NextOrder& order);
/// How many runs were placed, and the bytes that this has saved.
std::string describe(const Counts& counts);
/// What a run would get from the store.
std::string describe(const StoreRun::Recall& recall);
/// The line of a run whose lesson the store takes back as it exits.
std::string describe_failure();

/// The line at start-up of a job whose world moves.
std::string describe_start(const Mapping& mapping, std::string_view placed_by);

/// The line of a constructor that moves ranks.
std::string describe_move(std::string_view constructor, const Pattern& pattern,
                          const Reading& claim);

/// Further lines for the verdict, on how the pattern that was applied has held up.
std::vector<std::string> describe(const AppliedPattern& applied, const Assessment& assessment);

}  // namespace georank
