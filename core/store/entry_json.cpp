#include "core/store/entry_json.hpp"

#include <algorithm>
#include <array>

#include "core/base/limits.hpp"
#include "core/files/profile_json.hpp"

namespace georank {
namespace {

/// Sums of this many can still be added up.
constexpr int kMostRuns = 1'000'000;

template <class Value, class Field>
void plain_fields(Value& head, const Field& field) {
  field("program", head.program);
  field("ranks", head.sample.ranks);
  field("pattern", head.pattern);
  field("complete", head.last.is_complete);
  field("run_seconds", head.last.run_seconds);
  field("volume", head.last.volume);
  field("off_node_before", head.last.off_node_before);
  field("off_node_after", head.last.off_node_after);
  field("placed", head.last.was_placed);
  field("extents", head.sample.extents);
  field("declared", head.sample.is_declared);
}

/// The format spells these causes so, whatever users are told of them. Any other text is an
/// obstacle.
constexpr std::array<std::string_view, static_cast<int>(Stop::Cause::kObstacle)> kStoredCauses{
    "its placed runs did worse than the launcher's order", "the program arranges its ranks by node",
    "a placed run died early"};

std::string_view stored_text(const std::optional<Stop>& stop) {
  if (!stop) return "";
  return stop->cause >= Stop::Cause::kObstacle ? stop->obstacle
                                               : kStoredCauses[static_cast<int>(stop->cause)];
}

std::optional<Stop> stop_of(const std::string& text) {
  if (text.empty()) return std::nullopt;
  const auto cause =
      static_cast<Stop::Cause>(std::ranges::find(kStoredCauses, text) - kStoredCauses.begin());
  return Stop{cause, cause == Stop::Cause::kObstacle ? text : ""};
}

}  // namespace

void add_counts(const RunCounts& counts, Json& json) {
  json["runs"] = std::min(counts.runs, kMostRuns);
  json["placed_runs"] = std::min(counts.placed, kMostRuns);
  json["bytes_saved"] = counts.bytes_saved;
  json["timed_runs"] = std::min(counts.timed, kMostRuns);
  json["seconds_saved"] = counts.seconds_saved;
}

RunCounts counts_from_json(const Json& json) {
  const auto count = [](const Json& value) { return bounded(value, 0, kMostRuns); };
  return {count(json.at("runs")),
          count(json.value("placed_runs", Json(json.value("placed", false) ? 1 : 0))),
          json.value("bytes_saved", 0.0), count(json.value("timed_runs", Json(0))),
          json.value("seconds_saved", 0.0)};
}

void add_head(const EntryHead& head, Json& json) {
  plain_fields(head, field_writer(json));
  add_counts(head.counts, json);
  // Earlier releases need this field.
  json["losses"] = 0;
  json["unplaced_seconds"] = head.unplaced_seconds;
  json["stop_reason"] = stored_text(head.stop);
  json["hints"] = hints_to_json(head.sample.hints);
  if (head.last.reason) json["reason"] = code_of(*head.last.reason);
  for (const auto& [name, before, after] : head.last.other_gains) {
    json["gains"].push_back({name, before, after});
  }
}

EntryHead head_from_json(const Json& json) {
  EntryHead head;
  const int ranks = bounded(json.at("ranks"), 1, limits::kRanks);
  const auto extents = bounded_list(json.at("extents"), 1, ranks);
  if (length(extents) > limits::kDimensions || (!extents.empty() && product(extents) != ranks)) {
    reject("the grid does not fit ", ranks, " ranks");
  }
  plain_fields(head, field_reader(json));
  head.counts = counts_from_json(json);
  head.unplaced_seconds =
      json.value("unplaced_seconds", head.last.was_placed ? 0 : head.last.run_seconds);
  head.stop = stop_of(json.at("stop_reason").get<std::string>());
  head.sample.hints = hints_from_json(json.at("hints"));
  head.last.reason = reason_of_code(json.value("reason", ""));
  for (const Json& gain : json.value("gains", Json::array())) {
    head.last.other_gains.push_back(
        {gain.at(0).get<std::string>(), bounded_amount(gain.at(1)), bounded_amount(gain.at(2))});
  }
  return head;
}

void check_is_not_newer(const TextFile& file, std::string_view format, int version) {
  if (is_of_later_version(file, format, version)) {
    throw StoreFolder::OffLimits(concat(file.name, ": is from a newer georank"));
  }
}

}  // namespace georank
