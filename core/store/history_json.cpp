#include <algorithm>
#include <charconv>

#include "core/base/names.hpp"
#include "core/store/entry_json.hpp"
#include "core/store/history.hpp"
#include "core/store/store.hpp"

namespace georank {
namespace {

constexpr const char* kHistoryFormat = "georank-store-history";
constexpr int kHistoryVersion = 1;
constexpr int kMostStoredJobs = 1000;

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
  }
  return json;
}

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
  }
  return hints;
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

Json known_entry_to_json(const KnownEntry& entry) {
  Json json{{"name", entry.name}, {"burdens", sketch_to_json(entry.burdens)}};
  if (entry.traffic) json["traffic"] = sketch_to_json(*entry.traffic);
  add_head(entry.head, json);
  return json;
}

KnownEntry known_entry_from_json(const Json& json) {
  KnownEntry entry{json.at("name").get<std::string>(), head_from_json(json)};
  // The name leads to a file that may be written or removed.
  const auto parts = split(entry.name, "/");
  if (parts.size() != 2 || parts[0].find('-') == std::string_view::npos ||
      !parts[1].ends_with(Store::kEntry) || printable(entry.name) != entry.name) {
    reject(quote(entry.name), " is not the name of an entry");
  }
  if (json.contains("traffic")) entry.traffic = sketch_from_json(json["traffic"]);
  entry.burdens = sketch_from_json(json.at("burdens"));
  return entry;
}

Json past_job_to_json(const PastJob& job) {
  const auto& [losses, count, runs_left, cause] = job.pause;
  Json json{{"id", job.id},
            {"time", job.time},
            {"entry", job.entry},
            {"shows_pattern", job.shows_pattern},
            {"hints", job_hints_to_json(job.hints)},
            {"harmless", as_hex(job.lesson.harmless)},
            {"blamed", as_hex(job.lesson.blamed)},
            {"pause", {losses, count, runs_left, static_cast<int>(cause)}}};
  add_counts(job.counts, json);
  return json;
}

PastJob past_job_from_json(const Json& json) {
  const Json& pause = json.at("pause");
  return {
      json.at("id").get<std::uint64_t>(),
      bounded_amount(json.at("time")),
      job_hints_from_json(json.at("hints")),
      json.at("entry").get<std::string>(),
      json.at("shows_pattern").get<bool>(),
      {from_hex<std::uint32_t>(json.at("harmless")), from_hex<std::uint32_t>(json.at("blamed"))},
      {bounded(pause.at(0), 0, 10), bounded(pause.at(1), 0, 10), bounded(pause.at(2), 0, 1 << 20),
       static_cast<Stop::Cause>(
           bounded(pause.at(3), 0, static_cast<int>(Stop::Cause::kObstacle) - 1))},
      counts_from_json(json)};
}

}  // namespace

std::string format_history(const History& history) {
  Json json{{"format", kHistoryFormat},
            {"format_version", kHistoryVersion},
            {"entries", Json::array()},
            {"jobs", Json::array()}};
  for (const KnownEntry& entry : history.entries) {
    if (entry.is_own) json["entries"].push_back(known_entry_to_json(entry));
  }
  for (const PastJob& job : history.jobs) {
    if (job.is_own) json["jobs"].push_back(past_job_to_json(job));
  }
  return to_text(json, -1);
}

History read_history(const TextFile& file) {
  check_is_not_newer(file, kHistoryFormat, kHistoryVersion);
  return read_stored(file, kHistoryFormat, kHistoryVersion, [](const Json& json) {
    if (std::max(json.at("entries").size(), json.at("jobs").size()) > kMostStoredJobs) {
      reject("it has too many jobs");
    }
    History history;
    for (const Json& entry : json["entries"]) history.put(known_entry_from_json(entry));
    for (const Json& job : json["jobs"]) {
      const std::string& name = history.jobs.emplace_back(past_job_from_json(job)).entry;
      if (history.find(name) == nullptr) reject("a job's entry ", quote(name), " is missing");
    }
    return history;
  });
}

}  // namespace georank
