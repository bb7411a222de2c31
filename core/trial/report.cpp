#include "core/trial/report.hpp"

#include "core/io/json.hpp"
#include "core/verdict/advice.hpp"
#include "core/verdict/reasons.hpp"

namespace georank {
namespace {

constexpr std::size_t kMostShownDifferences = 5;

auto first_differences(const WayResult& way) {
  return std::span(way.differences).first(std::min(way.differences.size(), kMostShownDifferences));
}

std::string describe_differences(const WayResult& way, bool is_kept) {
  std::string text = "The answers differ when the ranks are placed.\n";
  const auto shown = [](const std::string& line) {
    return line.empty() ? "(no such line)" : clipped(line, 200);
  };
  std::string last_place;
  for (const auto& [place, difference] : first_differences(way)) {
    if (std::exchange(last_place, place) != place) text += concat("In ", printable(place), ":\n");
    text += concat("  native: ", shown(difference.native), "\n  placed: ", shown(difference.placed),
                   '\n');
  }
  return concat(text,
                is_kept ? "The store will not place this program." : "Do not use these settings.",
                " If such lines do not matter, run the trial again with --ignore REGEX.\n");
}

std::string describe_times(const WayResult& way) {
  std::vector<double> native;
  std::vector<double> placed;
  for (const TimedPair& pair : way.pairs) {
    native.push_back(pair.native);
    placed.push_back(pair.placed);
  }
  const std::string times = concat(human_seconds(median_of(native)), " natively and ",
                                   human_seconds(median_of(placed)), " placed");
  if (!way.saving) return concat("One pair gives no interval. It took ", times, ".\n");
  return concat("Measured over ", way.pairs.size(), " pairs, placing ", describe(*way.saving),
                ".\nThe median run took ", times, ".\n");
}

/// A program's own timer may leave out MPI_Init and MPI_Finalize.
std::string describe_own_time(const Trial& trial) {
  std::vector<double> seconds;
  for (const TrialRun& run : trial.runs()) {
    if (run.summary && !run.is_recording() && run.seconds != run.wall_seconds) {
      seconds.push_back(run.summary->own_seconds);
    }
  }
  if (seconds.empty()) return "";
  return concat("These are the program's own times. georank adds ",
                human_seconds(median_of(seconds)),
                " to a placed run, in MPI_Init and MPI_Finalize.\n");
}

std::string describe_future(const WayResult& way) {
  if (way.is_gain()) {
    return concat("Later runs with this store are placed",
                  way.way == Way::kFewestBytes ? " for the fewest bytes between nodes"
                  : way.way == Way::kWholeNodes
                      ? " by whole nodes, since moving single ranks changes the answers"
                      : "",
                  ".\n");
  }
  if (way.way != Way::kLeastCost || (way.saving && way.saving->is_loss())) {
    return "Later runs with this store keep the launcher's order.\n";
  }
  return "More pairs, with --pairs, or a longer job would narrow the interval.\n";
}

}  // namespace

std::string trial_as_text(const Trial& trial, bool is_kept) {
  const WayResult* const way = trial.result();
  if (way == nullptr) {
    std::string advice;
    for (const TrialRun& run : trial.runs()) {
      if (!run.summary) continue;
      advice = run.summary->placing_advice.empty() ? next_step(*run.summary)
                                                   : run.summary->placing_advice;
    }
    return concat("georank moves no rank of this job here, so there is nothing to time.\nNext: ",
                  advice, ".\n");
  }
  if (!way->differences.empty()) return describe_differences(*way, is_kept);
  const std::string answers =
      way->compared_lines == 0
          ? "The exit status is the same, but there was no output to compare; name a file with "
            "--compare.\n"
          : concat("The answers are the same in ", way->compared_lines,
                   way->compared_lines == 1 ? " line" : " lines",
                   way->lines_left_out > 0 ? concat(". Another ", way->lines_left_out,
                                                    " varied between native runs too")
                                           : "",
                   ".\n");
  return concat(describe_times(*way), describe_own_time(trial), answers,
                is_kept ? describe_future(*way) : "");
}

std::string trial_as_json(const Trial& trial) {
  Json json{{"result", trial.verdict()}, {"saved", nullptr}, {"least", nullptr},
            {"most", nullptr},           {"way", nullptr},   {"differences", Json::array()},
            {"runs", Json::array()}};
  if (const WayResult* const way = trial.result()) {
    json["way"] = kWayNames[static_cast<int>(way->way)];
    if (const auto& saving = way->saving) {
      json.update({{"saved", saving->saved}, {"least", saving->least}, {"most", saving->most}});
    } else if (way->differences.empty()) {
      json["saved"] = 1 - way->pairs[0].placed / way->pairs[0].native;
    }
    for (const auto& [place, difference] : first_differences(*way)) {
      json["differences"].push_back(
          {{"in", place}, {"native", difference.native}, {"placed", difference.placed}});
    }
  }
  for (const TrialRun& run : trial.runs()) {
    json["runs"].push_back(
        {{"order", run.order()},
         {"seconds", run.seconds},
         {"status", run.status},
         {"way", run.way ? Json(kWayNames[static_cast<int>(*run.way)]) : Json()}});
  }
  return to_text(json);
}

}  // namespace georank
