#include <algorithm>

#include "core/base/limits.hpp"
#include "core/files/profile_json.hpp"
#include "core/logs/metrics_json.hpp"
#include "core/logs/summary.hpp"
#include "core/settings/values.hpp"
#include "core/store/record_json.hpp"

namespace georank {
namespace {

constexpr const char* kSummaryFormat = "georank-summary";
constexpr const char* kMachineFormat = "georank-machine";
constexpr int kVersion = 1;

template <class Value, class Field>
void plain_fields(Value& summary, const Field& field) {
  field("program", summary.program);
  field("mpi", summary.mpi);
  field("ranks", summary.ranks);
  field("nodes", summary.nodes);
  field("network", summary.network);
  field("machine_source", summary.machine_source);
  field("route", summary.placed_by);
  field("moved_ranks", summary.moved_ranks);
  field("mapping_seconds", summary.mapping_seconds);
  field("pattern", summary.pattern);
  field("advice", summary.advice);
  field("measured", summary.is_measured);
}

/// The first release wrote none of these.
template <class Value, class Field>
void later_fields(Value& summary, const Field& field) {
  field("complete", summary.is_complete);
  field("io_bytes", summary.io_bytes);
  field("unattributed_bytes", summary.unattributed_bytes);
  field("follows_placement", summary.follows_placement);
  field("other_work", summary.does_other_work);
  field("notes", summary.notes);
}

/// Logs of earlier releases lack these.
constexpr std::array<std::pair<const char*, double Summary::*>, 4> kAmounts{
    {{"paused_bytes", &Summary::paused_bytes},
     {"paused_messages", &Summary::paused_messages},
     {"own_seconds", &Summary::own_seconds},
     {"fewest_bytes_share", &Summary::fewest_bytes_share}}};

constexpr std::array<std::pair<const char*, std::optional<Seconds> Summary::*>, 2> kTimes{
    {{"seconds", &Summary::seconds}, {"recorded_seconds", &Summary::recorded_seconds}}};

constexpr std::array<std::pair<const char*, std::optional<PricedMetrics> Summary::*>, 3> kMetrics{
    {{"before", &Summary::before}, {"after", &Summary::after}, {"predicted", &Summary::predicted}}};

constexpr std::array<std::pair<const char*, std::optional<Saving> Summary::*>, 2> kSavings{
    {{"forecast", &Summary::forecast}, {"forecast_at_start", &Summary::forecast_at_start}}};

constexpr std::array<std::pair<const char*, std::optional<Wires> Summary::*>, 2> kWires{
    {{"wires", &Summary::wires}, {"recorded_wires", &Summary::recorded_wires}}};

PointList<int> read_positions(const Json& json, const NetworkSpec& spec) {
  PointList<int> positions(0, bounded(json.at("dimensions"), 1, limits::kDimensions));
  positions.values = bounded_list(json.at("positions"), spec.kind == NetworkKind::kTree ? -1 : 0,
                                  limits::kRouters);
  const int axes = positions.dimensions;
  bool fits = !positions.empty() && length(positions.values) % axes == 0;
  if (spec.kind == NetworkKind::kDragonfly) fits = fits && axes == 3;
  if (spec.is_lattice()) fits = fits && axes == length(spec.extents);
  for (int i = 0; fits && spec.is_lattice() && i < length(positions.values); ++i) {
    fits = positions.values[i] < spec.extents[i % axes];
  }
  if (!fits) reject("the positions do not fit the network");
  return positions;
}

/// Codes of later releases are passed over.
std::vector<Finding> findings_from_json(const Json& list) {
  std::vector<Finding> findings;
  for (const Json& item : list) {
    const auto* const code = std::ranges::find(Finding::kCodes, item.at("code").get<std::string>());
    if (code == Finding::kCodes.end()) continue;
    const Json& seconds = item.at("seconds");
    findings.push_back({static_cast<Finding::Code>(code - Finding::kCodes.begin()),
                        seconds.is_null() ? std::nullopt : std::optional(bounded_amount(seconds)),
                        item.at("text").get<std::string>(), ""});
  }
  return findings;
}

}  // namespace

std::string format_summary(const Summary& summary) {
  Json json{{"format", kSummaryFormat}, {"format_version", kVersion}, {"georank", GEORANK_VERSION}};
  plain_fields(summary, field_writer(json));
  json["job"] = identity_to_json(summary.job);
  if (!summary.cause.empty()) json["cause"] = summary.cause;
  if (!summary.placing_advice.empty()) json["placing_advice"] = summary.placing_advice;
  json["algorithms"] = library_to_json(summary.library);
  if (summary.reason) json["reason"] = code_of(*summary.reason);
  json["fault"] = summary.fault();
  if (summary.hold) json["hold"] = summary.hold->code();
  json["saving"] = estimate_to_json(summary.saving);
  if (summary.record != 0) json["record"] = summary.record;
  if (!summary.job_script.empty()) json["job_script"] = summary.job_script;
  json["findings"] = Json::array();
  for (const Finding& finding : summary.findings) {
    json["findings"].push_back({{"code", finding.name()},
                                {"seconds", finding.seconds ? Json(*finding.seconds) : Json()},
                                {"text", finding.text}});
  }
  json["remapped"] = summary.moved_ranks > 0;
  later_fields(summary, field_writer(json));
  for (const auto& [name, member] : kAmounts) json[name] = summary.*member;
  for (const auto& [name, member] : kTimes) {
    if (summary.*member) json[name] = seconds_to_json(*(summary.*member));
  }
  for (const auto& [name, member] : kSavings) {
    if (summary.*member) json[name] = saving_to_json(*(summary.*member));
  }
  json["wire_bytes"] =
      summary.wires ? Json(static_cast<std::int64_t>(summary.wires->bytes)) : Json();
  for (const auto& [name, member] : kWires) {
    if (summary.*member) json[name] = wires_to_json(*(summary.*member));
  }
  if (summary.grid) json["grid"] = grid_to_json(*summary.grid);
  for (const auto& [name, member] : kMetrics) {
    if (summary.*member) json[name] = metrics_to_json(*(summary.*member));
  }
  return to_text(json);
}

Summary read_summary(const TextFile& file) {
  return read_stored(file, kSummaryFormat, kVersion, [](const Json& json) {
    Summary summary;
    plain_fields(summary, field_reader(json));
    bounded(json.at("ranks"), 1, limits::kRanks);
    if (json.contains("job")) summary.job = identity_from_json(json["job"]);
    summary.placing_advice = json.value("placing_advice", "");
    summary.cause = json.value("cause", "");
    summary.library = library_from_json(json);
    summary.reason = reason_of_code(json.value("reason", ""));
    if (json.contains("complete")) later_fields(summary, field_reader(json));
    for (const auto& [name, member] : kAmounts) summary.*member = json.value(name, summary.*member);
    const std::string fault = json.at("fault");
    const auto* const code =
        std::ranges::find(Hold::kCodes, json.value("hold", fault.empty() ? "" : "fault"));
    if (code != Hold::kCodes.end()) {
      summary.hold = Hold{static_cast<Hold::Cause>(code - Hold::kCodes.begin()), fault};
    }
    summary.saving = estimate_from_json(json.value("saving", Json()));
    summary.job_script = json.value("job_script", summary.job_script);
    summary.findings = findings_from_json(json.value("findings", Json::array()));
    summary.record = json.value("record", std::uint64_t{0});
    for (const auto& [name, member] : kTimes) {
      if (json.contains(name)) summary.*member = seconds_from_json(json[name]);
    }
    if (json.contains("grid")) summary.grid = grid_from_json(json["grid"], summary.ranks);
    for (const auto& [name, member] : kMetrics) {
      if (json.contains(name)) summary.*member = metrics_from_json(json[name], summary.nodes);
    }
    for (const auto& [name, member] : kSavings) {
      if (json.contains(name)) summary.*member = saving_from_json(json[name]);
    }
    for (const auto& [name, member] : kWires) {
      if (json.contains(name)) summary.*member = wires_from_json(json[name]);
    }
    // Earlier releases logged no forecast.
    if (!summary.forecast && summary.predicted && summary.before && summary.seconds) {
      summary.forecast =
          forecast_saving({*summary.before, *summary.predicted}, summary.seconds, false);
    }
    return summary;
  });
}

std::string format_placements(const Machine& machine, const Mapping& baseline) {
  Json json{{"format", kMachineFormat},
            {"format_version", kVersion},
            {"network", machine.spec.name()},
            {"bandwidths", machine.spec.bandwidths},
            {"hosts", machine.hosts},
            {"dimensions", machine.positions.dimensions},
            {"positions", machine.positions.values},
            {"node_of_slot", machine.node_of_slot}};
  if (!machine.spec.wrap.empty()) json["wrap"] = machine.spec.wrap;
  if (!std::ranges::is_sorted(baseline)) json["baseline"] = baseline;
  return to_text(json, -1);
}

Placements read_placements(const TextFile& file) {
  return read_stored(file, kMachineFormat, kVersion, [](const Json& json) {
    NetworkSpec spec = values::network(json.at("network").get<std::string>());
    json.at("bandwidths").get_to(spec.bandwidths);
    if (std::ranges::any_of(spec.bandwidths, &std::vector<double>::empty)) {
      reject("a bandwidth is missing");
    }
    if (json.contains("wrap")) {
      json["wrap"].get_to(spec.wrap);
      if (spec.wrap.size() != spec.extents.size()) reject("wrap does not fit the network");
    }
    PointList<int> positions = read_positions(json, spec);
    auto node_of_slot = bounded_list(json.at("node_of_slot"), 0, positions.size() - 1);
    Placements result{Machine(spec, std::move(positions), std::move(node_of_slot)), {}};
    Machine& machine = result.machine;
    json.at("hosts").get_to(machine.hosts);
    result.baseline = json.contains("baseline")
                          ? bounded_list(json["baseline"], 0, machine.slot_count() - 1)
                          : sequence(machine.slot_count());
    if (length(result.baseline) != machine.slot_count() ||
        (!machine.hosts.empty() && length(machine.hosts) != machine.node_count())) {
      reject("its lists differ in length");
    }
    return result;
  });
}

}  // namespace georank
