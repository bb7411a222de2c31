#include "core/store/store_entry.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>

#include "core/base/limits.hpp"
#include "core/files/profile_file.hpp"
#include "core/files/profile_json.hpp"

namespace georank {
namespace {

constexpr const char* kFormat = "georank-store-entry";
constexpr int kVersion = 1;
constexpr std::size_t kMostHeadBytes = 1 << 16;

template <class Value, class Field>
void plain_fields(Value& head, const Field& field) {
  field("program", head.program);
  field("ranks", head.sample.ranks);
  field("pattern", head.pattern);
  field("runs", head.runs);
  field("complete", head.is_complete);
  field("run_seconds", head.run_seconds);
  field("volume", head.volume);
  field("off_node_before", head.off_node_before);
  field("off_node_after", head.off_node_after);
  field("placed", head.was_placed);
  field("losses", head.losses);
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
  return stop->cause == Stop::Cause::kObstacle ? stop->obstacle
                                               : kStoredCauses[static_cast<int>(stop->cause)];
}

std::optional<Stop> stop_of(const std::string& text) {
  if (text.empty()) return std::nullopt;
  const auto cause =
      static_cast<Stop::Cause>(std::ranges::find(kStoredCauses, text) - kStoredCauses.begin());
  return Stop{cause, cause == Stop::Cause::kObstacle ? text : ""};
}

/// Opening a pipe or a device could wait for ever.
void check_is_file(const std::string& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) reject(path, ": is not a file");
}

}  // namespace

std::string format_entry(const EntryHead& head, const Profile& profile) {
  Json json{{"format", kFormat}, {"format_version", kVersion}};
  plain_fields(head, field_writer(json));
  json["unplaced_seconds"] = head.unplaced_seconds;
  json["stop_reason"] = stored_text(head.stop);
  json["hints"] = hints_to_json(head.sample.hints);
  return to_text(json, -1) + format_profile(profile);
}

EntryHead parse_entry_head(const TextFile& line) {
  if (parse_stored(line, kFormat, INT_MAX)["format_version"] > kVersion) {
    throw NewerEntry(concat(line.name, ": is from a newer georank"));
  }
  return read_stored(line, kFormat, kVersion, [](const Json& json) {
    EntryHead head;
    for (const char* name : {"runs", "losses"}) bounded(json.at(name), 0, INT_MAX - 1);
    const int ranks = bounded(json.at("ranks"), 1, limits::kRanks);
    const auto extents = bounded_list(json.at("extents"), 1, ranks);
    if (length(extents) > limits::kDimensions || (!extents.empty() && product(extents) != ranks)) {
      reject("the grid does not fit ", ranks, " ranks");
    }
    plain_fields(head, field_reader(json));
    head.unplaced_seconds = json.value("unplaced_seconds", head.was_placed ? 0 : head.run_seconds);
    head.stop = stop_of(json.at("stop_reason").get<std::string>());
    head.sample.hints = hints_from_json(json.at("hints"));
    return head;
  });
}

EntryHead read_entry_head(const std::string& path) {
  check_is_file(path);
  std::ifstream file(path);
  if (!file) reject(path, ": cannot be read");
  std::string line(kMostHeadBytes, '\0');
  file.getline(line.data(), kMostHeadBytes);
  return parse_entry_head({path, line.c_str()});
}

Profile read_entry_profile(const std::string& path) {
  check_is_file(path);
  TextFile file = TextFile::read(path);
  file.text.erase(0, file.text.find('\n') + 1);
  if (is_newer_profile(file)) throw NewerEntry(concat(path, ": is from a newer georank"));
  return read_profile(file);
}

}  // namespace georank
