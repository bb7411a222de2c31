#include "core/trial/trial.hpp"

#include <algorithm>
#include <cmath>

namespace georank {
namespace {

/// Answers are said to differ only once this many native runs have shown what varies anyway.
constexpr int kLeastNativeRuns = 3;
/// The store may not know the job yet, or not trust a file that changes between its runs.
constexpr int kMostExtraRecordings = 3;
/// A mapping that the cost refuses is tried if it sends at most this share of the bytes.
constexpr double kMostShareOfBytes = 0.85;
/// A placed run is taken to hang once it has had this many times a native run's time, and a minute.
constexpr double kMostSlowdown = 10;
constexpr double kSecondsOfGrace = 60;

/// Whether a run that kept the launcher's order has found that a second one would not.
bool promises_a_move(const Summary& summary) {
  return summary.reason && *summary.reason < Reason::kGainsTooLittle;
}

}  // namespace

const TrialRun& Trial::run_once(std::optional<Way> way) {
  double longest = 0;
  for (const TrialRun& run : runs_) longest = std::max(longest, run.wall_seconds);
  const double limit = way && longest > 0 ? kMostSlowdown * longest + kSecondsOfGrace : INFINITY;
  const TrialRun& run = runs_.emplace_back(actions_.run(way, limit));
  actions_.say(concat("run ", runs_.size(), ", ", run.order(), ": ", human_seconds(run.seconds),
                      run.status != 0 ? concat(", exit status ", run.status) : ""));
  native_runs_ += way ? 0 : 1;
  if (!way && run.status != 0) {
    reject("the command fails without georank, with exit status ", run.status, run.last_words);
  }
  if (!way && run.summary) {
    reject(
        "the command loads georank by itself, so it cannot be run natively; leave georank run "
        "and LD_PRELOAD out of it");
  }
  if (way && run.status == 0 && !run.summary) {
    reject(
        "the command left no logs. It must start one MPI job that calls MPI_Finalize and has a "
        "shim (see georank doctor), and the store must be visible from the job's first node",
        run.last_words);
  }
  if (run.summary && !run.summary->fault().empty()) reject(run.summary->fault());
  return run;
}

/// Gives no time if this way moves no rank.
std::optional<double> Trial::run_placed(Way way) {
  while (true) {
    const TrialRun& run = run_once(way);
    if (!run.is_recording()) return run.seconds;
    if (!run.summary || !promises_a_move(*run.summary)) return std::nullopt;
    if (++extra_recordings_ > kMostExtraRecordings) {
      reject(
          "the store does not know the job again from run to run, so its command or its input "
          "files may change each time; a trial with --profile FILE does not depend on that");
    }
  }
}

void Trial::compare(WayResult& result) const {
  result = {result.way, result.pairs};
  std::map<std::string, std::array<std::vector<std::string_view>, 2>> texts;
  std::vector<std::string> hosts;
  for (const TrialRun& run : runs_) {
    if (run.way && (run.way != result.way || run.is_recording())) continue;
    if (!run.hosts.empty()) hosts = run.hosts;
    if (run.status != 0 && result.differences.empty()) {
      result.differences.push_back({"exit status", {"0", concat(run.status)}});
    }
    for (const auto& [name, text] : run.texts) texts[name][run.way ? 1 : 0].push_back(text);
  }
  for (const auto& [name, of_order] : texts) {
    const auto [differences, compared, left_out] = compare_texts(of_order[0], of_order[1], hosts);
    for (const Difference& difference : differences)
      result.differences.emplace_back(name, difference);
    result.compared_lines += compared;
    result.lines_left_out += left_out;
  }
}

void Trial::try_way(Way way) {
  WayResult result{way};
  while (length(result.pairs) < pairs_) {
    const bool is_native_first = lots_.below(2) == 0;
    double native = is_native_first ? run_once(std::nullopt).seconds : 0;
    const std::optional<double> placed = run_placed(way);
    if (!placed) break;
    const bool has_failed = runs_.back().status != 0;
    if (!is_native_first) native = run_once(std::nullopt).seconds;
    result.pairs.push_back({native, *placed});
    if (has_failed) break;
    if (length(result.pairs) < kLeastNativeRuns || length(result.pairs) == pairs_) continue;
    if (compare(result); !result.differences.empty()) break;
  }
  if (result.pairs.empty()) return;
  for (compare(result); !result.differences.empty() && native_runs_ < kLeastNativeRuns;) {
    run_once(std::nullopt);
    compare(result);
  }
  if (result.differences.empty() && result.pairs.size() > 1) {
    const bool has_rival = (way == Way::kFewestBytes && !results_.empty()) ||
                           (way == Way::kLeastCost && refuses_fewer_bytes());
    result.saving = estimate_from_pairs(result.pairs, has_rival ? 2 : 1);
  }
  actions_.keep(*this, results_.emplace_back(std::move(result)));
}

bool Trial::refuses_fewer_bytes() const {
  return std::ranges::any_of(runs_, [](const TrialRun& run) {
    return run.summary && run.summary->fewest_bytes_share <= kMostShareOfBytes;
  });
}

bool Trial::has_different_answers() const {
  return std::ranges::any_of(results_,
                             [](const WayResult& way) { return !way.differences.empty(); });
}

void Trial::run(bool may_be_known) {
  const std::string pairs = concat(pairs_, pairs_ == 1 ? " pair" : " pairs");
  actions_.say(concat("the command will run ", 2 * pairs_ + (may_be_known ? 0 : 1),
                      " times: ", may_be_known ? "" : "once to record it, and then ", pairs,
                      " of a native and a placed run. Other mappings or different answers can "
                      "bring that to ",
                      6 * pairs_ + 1 + kMostExtraRecordings + kLeastNativeRuns, " at most"));
  const auto records_no_move = [&] {
    const TrialRun& run = run_once(Way::kLeastCost);
    return run.is_recording() && run.summary && !promises_a_move(*run.summary);
  };
  if (may_be_known || !records_no_move()) try_way(Way::kLeastCost);
  if (!has_different_answers() && refuses_fewer_bytes()) {
    actions_.say("the model refuses a mapping that sends far fewer bytes; trying it in " + pairs);
    try_way(Way::kFewestBytes);
  }
  if (!has_different_answers()) return;
  actions_.say("the answers differ; trying to move only whole nodes, in " + pairs);
  try_way(Way::kWholeNodes);
  if (!runs_.back().way) return;
  actions_.say("running natively once more, so that no wrong files stay behind");
  run_once(std::nullopt);
}

const WayResult* Trial::result() const {
  const bool differ = has_different_answers();
  const auto standing = [&](const WayResult& way) {
    const bool may_win = way.is_gain() && (!differ || way.way == Way::kWholeNodes);
    return std::pair(may_win ? way.saving.value_or(Estimate{}).saved : 0, !way.differences.empty());
  };
  return results_.empty() ? nullptr : &*std::ranges::max_element(results_, {}, standing);
}

const char* Trial::verdict() const {
  const WayResult* const way = result();
  if (way == nullptr) return "nothing-to-move";
  if (!way->differences.empty()) return "differs";
  return way->is_gain() ? "faster" : way->saving && way->saving->is_loss() ? "slower" : "unclear";
}

}  // namespace georank
