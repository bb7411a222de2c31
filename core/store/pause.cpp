#include "core/store/pause.hpp"

#include <algorithm>

namespace georank {
namespace {

/// One loss may come from a changed input, or from a busy network.
constexpr int kMostLosses = 2;

/// A new try after losses risks some time. After any other cause, it risks the job.
constexpr int kRunsAfterLosses = 4;
constexpr int kRunsAfterOtherCauses = 16;
constexpr int kMostDoublings = 4;

}  // namespace

void Pause::begin(Stop::Cause why) {
  cause = why;
  runs_left = (why == Stop::Cause::kLosses ? kRunsAfterLosses : kRunsAfterOtherCauses) << count;
  count = std::min(count + 1, kMostDoublings);
}

void Pause::note_run(const RunOutcome& outcome, std::optional<Stop::Cause> setback) {
  if (runs_left > 0) {
    // A placed run had started before the pause.
    runs_left -= outcome.was_placed ? 0 : 1;
  } else if (setback) {
    losses = std::min(losses + 1, kMostLosses);
    if (*setback != Stop::Cause::kLosses || losses == kMostLosses) begin(*setback);
  } else if (outcome.was_placed && (outcome.is_complete || outcome.is_steady)) {
    *this = {};
  }
}

}  // namespace georank
