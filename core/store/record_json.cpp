#include "core/store/record_json.hpp"

#include <charconv>

#include "core/base/names.hpp"
#include "core/files/profile_json.hpp"
#include "core/store/store.hpp"

namespace georank {
namespace {

using Ending = RunRecord::Ending;

/// Sums of this many can still be added up.
constexpr int kMostCountedRuns = 1'000'000;

/// The format spells the setbacks so, whatever users are told of them. Any other text is an
/// obstacle.
constexpr std::array<std::string_view, static_cast<int>(Hold::Cause::kObstacle)> kStoredSetbacks{
    "its placed runs did worse than the launcher's order", "the program arranges its ranks by node",
    "a placed run died early"};

template <class Record, class Field>
void head_fields(Record& run, const Field& field) {
  field("program", run.program);
  field("ranks", run.sample.ranks);
  field("pattern", run.pattern);
  field("run_seconds", run.seconds.run);
  field("volume", run.volume);
  field("off_node_before", run.off_node.before);
  field("off_node_after", run.off_node.after);
  field("placed", run.was_placed);
  field("extents", run.sample.extents);
  field("declared", run.sample.is_declared);
}

template <class Record, class Field>
void record_fields(Record& run, const Field& field) {
  field("id", run.id);
  field("started", run.started);
  field("written", run.written);
  field("nodes", run.nodes);
  field("emulated", run.is_emulated);
  field("search_key", run.search_key);
  field("host", run.host);
  field("process", run.process);
  field("process_start", run.process_start);
  field("deadline", run.deadline);
  field("of_trial", run.is_of_trial);
  field("skips_small_savings", run.skips_small_savings);
  field("control_chance", run.control_chance);
  field("control", run.is_control);
  field("steady", run.is_steady);
  field("startup_seconds", run.startup_seconds);
  field("seconds_at_stake", run.seconds_at_stake);
  field("search_seconds", run.search_seconds);
  field("work", run.work);
  field("shows_pattern", run.shows_pattern);
  field("totals", run.has_totals);
}

/// Lists of hashes are written as one text, which is many times quicker to read.
template <class Hash>
std::string as_hex(const std::vector<Hash>& hashes) {
  std::string text;
  for (const Hash hash : hashes) text += hexadecimal(hash).substr(16 - 2 * sizeof hash);
  return text;
}

template <class Hash>
std::vector<Hash> from_hex(const Json& json, std::size_t least = 0, std::size_t most = 4096) {
  const auto& text = json.get_ref<const std::string&>();
  constexpr std::size_t kWidth = 2 * sizeof(Hash);
  std::vector<Hash> hashes(text.size() / kWidth);
  bool is_whole = text.size() % kWidth == 0 && hashes.size() >= least && hashes.size() <= most;
  for (std::size_t i = 0; is_whole && i < hashes.size(); ++i) {
    const char* const first = &text[i * kWidth];
    is_whole = std::from_chars(first, first + kWidth, hashes[i], 16).ptr == first + kWidth;
  }
  if (!is_whole) reject(quote(text), " is not a list of hashes");
  return hashes;
}

Json job_hints_to_json(const JobHints& hints) {
  std::vector<ShortHash> arguments;
  for (const auto& [name, words, digits, may_be_extents] : hints.arguments) {
    arguments.insert(arguments.end(), {name, words, digits, ShortHash{may_be_extents}});
  }
  Json json{{"places", as_hex(std::vector{hints.folder, hints.path, hints.code})},
            {"unseen_input", hints.has_unseen_input},
            {"arguments", as_hex(arguments)},
            {"files", Json::array()}};
  for (const FileHint& file : hints.files) {
    json["files"].push_back(as_hex(std::vector{file.name}) + as_hex(file.parts));
    json["starts"].push_back(as_hex(file.starts));
  }
  return json;
}

Sketch sketch_from_json(const Json& json) {
  Sketch sketch;
  for (const auto value : from_hex<std::uint16_t>(json, 0, Sketch::kSize)) {
    sketch.values.push_back(static_cast<std::int16_t>(value));
  }
  return sketch;
}

std::string sketch_to_json(const Sketch& sketch) {
  return as_hex(std::vector<std::uint16_t>(sketch.values.begin(), sketch.values.end()));
}

}  // namespace

JobHints job_hints_from_json(const Json& json) {
  const auto places = from_hex<std::uint32_t>(json.at("places"), 3, 3);
  JobHints hints{places[0], places[1], places[2], json.at("unseen_input").get<bool>()};
  const auto arguments = from_hex<ShortHash>(json.at("arguments"));
  for (std::size_t i = 0; i + 3 < arguments.size(); i += 4) {
    hints.arguments.push_back(
        {arguments[i], arguments[i + 1], arguments[i + 2], arguments[i + 3] != 0});
  }
  for (const Json& file : json.at("files")) {
    const auto hashes = from_hex<ShortHash>(file, 2, 1 + FileHint::kPartsOfText);
    hints.files.push_back({hashes[0], {hashes.begin() + 1, hashes.end()}});
    if (json.contains("starts")) {
      hints.files.back().starts = from_hex<ShortHash>(json["starts"].at(hints.files.size() - 1));
    }
  }
  return hints;
}

Lesson lesson_from_json(const Json& json) {
  return {from_hex<std::uint32_t>(json.at("harmless")), from_hex<std::uint32_t>(json.at("blamed"))};
}

Counts counts_from_json(const Json& json) {
  const Json placed = json.value("placed_runs", Json(json.value("placed", false) ? 1 : 0));
  return {bounded(json.at("runs"), 0, kMostCountedRuns), bounded(placed, 0, kMostCountedRuns),
          json.value("bytes_saved", 0.0)};
}

void read_sketches(const Json& json, const char* name, RunRecord& run) {
  if (json.contains("traffic")) run.traffic = sketch_from_json(json["traffic"]);
  run.burdens = sketch_from_json(json.at("burdens"));
  json.at(name).get_to(run.entry);
  // The name leads to a file that may be written or removed.
  const auto parts = split(run.entry, "/");
  const bool is_name = parts.size() == 2 && parts[0].find('-') != std::string_view::npos &&
                       parts[1].ends_with(Store::kEntry) && printable(run.entry) == run.entry;
  if (!is_name && (run.shows_pattern || !run.entry.empty())) {
    reject(quote(run.entry), " is not the name of an entry");
  }
}

void add_head(const RunRecord& run, Json& json) {
  head_fields(run, field_writer(json));
  json["complete"] = run.is_complete();
  json["runs"] = std::min(run.counts.runs, kMostCountedRuns);
  json["placed_runs"] = std::min(run.counts.placed, kMostCountedRuns);
  json["bytes_saved"] = run.counts.bytes_saved;
  json["stop_reason"] = run.setback && run.obstacle.empty()
                            ? kStoredSetbacks[static_cast<int>(*run.setback)]
                            : std::string_view(run.obstacle);
  json["hints"] = hints_to_json(run.sample.hints);
  if (run.reason) json["reason"] = code_of(*run.reason);
  for (const auto& [name, before, after] : run.other_gains) {
    json["gains"].push_back({name, before, after});
  }
}

RunRecord head_from_json(const Json& json) {
  const int ranks = bounded(json.at("ranks"), 1, limits::kRanks);
  const auto extents = bounded_list(json.at("extents"), 1, ranks);
  if (length(extents) > limits::kDimensions || (!extents.empty() && product(extents) != ranks)) {
    reject("the grid does not fit ", ranks, " ranks");
  }
  RunRecord run{.shows_pattern = true, .counts = counts_from_json(json)};
  head_fields(run, field_reader(json));
  run.ending = json.at("complete").get<bool>() ? Ending::kFinished : Ending::kTimeLimit;
  json.at("stop_reason").get_to(run.obstacle);
  if (const auto* const found = std::ranges::find(kStoredSetbacks, run.obstacle);
      found != kStoredSetbacks.end()) {
    run.setback = static_cast<Hold::Cause>(found - kStoredSetbacks.begin());
    run.obstacle.clear();
  }
  run.sample.hints = hints_from_json(json.at("hints"));
  run.reason = reason_of_code(json.value("reason", ""));
  for (const Json& gain : json.value("gains", Json::array())) {
    run.other_gains.push_back(
        {gain.at(0).get<std::string>(), bounded_amount(gain.at(1)), bounded_amount(gain.at(2))});
  }
  return run;
}

Json record_to_json(const RunRecord& run) {
  Json json{{"entry", run.entry},
            {"ending", run.ending},
            {"job", job_hints_to_json(run.hints)},
            {"harmless", as_hex(run.lesson.harmless)},
            {"blamed", as_hex(run.lesson.blamed)},
            {"burdens", sketch_to_json(run.burdens)},
            {"seconds", seconds_to_json(run.seconds)}};
  add_head(run, json);
  record_fields(run, field_writer(json));
  if (!run.is_in_blocks) json["in_blocks"] = false;
  if (run.placing != Placing::kAuto) json["place"] = run.placing;
  if (run.usage) add_job_record(*run.usage, json["usage"] = Json::object());
  if (run.traffic) json["traffic"] = sketch_to_json(*run.traffic);
  if (run.wires) json["wires"] = wires_to_json(*run.wires);
  if (const auto& trial = run.trial) {
    json["trial"] = {{"way", trial->way},
                     {"answers_differ", trial->answers_differ},
                     {"saving", estimate_to_json(trial->saving)}};
  }
  return json;
}

RunRecord record_from_json(const Json& json) {
  RunRecord run = head_from_json(json);
  record_fields(run, field_reader(json));
  read_sketches(json, "entry", run);
  run.ending = static_cast<Ending>(bounded(json.at("ending"), 0, int(Ending::kTimeLimit)));
  run.is_in_blocks = json.value("in_blocks", true);
  run.placing =
      static_cast<Placing>(bounded(json.value("place", Json(0)), 0, int(Placing::kProven)));
  run.hints = job_hints_from_json(json.at("job"));
  run.lesson = lesson_from_json(json);
  run.seconds = seconds_from_json(json.at("seconds"));
  if (json.contains("usage")) run.usage = job_record_from_json(json["usage"]);
  if (json.contains("wires")) run.wires = wires_from_json(json["wires"]);
  if (const auto trial = json.find("trial"); trial != json.end()) {
    run.trial = {static_cast<Way>(bounded(trial->at("way"), 0, length(kWayNames) - 1)),
                 trial->at("answers_differ").get<bool>(), estimate_from_json(trial->at("saving"))};
  }
  return run;
}

void check_is_not_newer(const TextFile& file, std::string_view format, int version) {
  if (is_of_later_version(file, format, version)) {
    throw StoreFolder::OffLimits(concat(file.name, ": is from a newer georank"));
  }
}

}  // namespace georank
