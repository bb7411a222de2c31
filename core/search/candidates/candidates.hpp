#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "core/base/random.hpp"
#include "core/refine/context.hpp"

namespace georank {

/// One way to begin. `build` gives the same layout wherever it is called, and several candidates
/// may be built at the same time.
struct Candidate {
  std::string name;
  std::function<Layout(Random&)> build;
};

using Candidates = std::vector<Candidate>;

/// Each family adds those of its candidates that suit the problem and its share of the work.
void add_launcher(const SearchContext& context, Candidates& candidates);
void add_fold(const SearchContext& context, Candidates& candidates);
void add_strips(const SearchContext& context, Candidates& candidates);
void add_ring(const SearchContext& context, Candidates& candidates);
void add_curves(const SearchContext& context, Candidates& candidates);
void add_multilevel(const SearchContext& context, Candidates& candidates);
void add_tiles_first(const SearchContext& context, Candidates& candidates);

/// The options of attempt number `attempt`: first each curve as the paper has it, then random
/// rotations, reflections and kinds of cut.
CutOptions vary_cuts(int attempt, int task_axes, int site_axes, Random& random);

/// Numbers attempts so that the first is the default curve, and all others are random variations.
int attempt_past_plain_curves(int pass);

}  // namespace georank
