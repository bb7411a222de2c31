#include "core/store/store_entry.hpp"

#include "core/base/names.hpp"
#include "core/files/profile_file.hpp"
#include "core/store/record_json.hpp"

namespace georank {
namespace {

constexpr const char* kFormat = "georank-store-entry";
constexpr int kVersion = 1;
constexpr std::size_t kMostHeadBytes = 1 << 16;

RunRecord head_of(const TextFile& file, const StoreFolder::Path& name) {
  RunRecord head = parse_entry_head({file.name, file.text.substr(0, file.text.find('\n'))});
  head.entry = name;
  if (head.id == 0) head.id = stable_hash(head.entry);
  return head;
}

}  // namespace

std::string format_entry(const RunRecord& head, const Profile& profile) {
  Json json{{"format", kFormat}, {"format_version", kVersion}};
  add_head(head, json);
  json["record"] = head.id;
  // Earlier releases have these fields.
  json.update({{"losses", 0}, {"timed_runs", 0}, {"seconds_saved", 0}});
  json["unplaced_seconds"] = profile.seconds ? profile.seconds->run : 0;
  return to_text(json, -1) + format_profile(profile);
}

RunRecord parse_entry_head(const TextFile& line) {
  check_is_not_newer(line, kFormat, kVersion);
  return read_stored(line, kFormat, kVersion, [](const Json& json) {
    RunRecord head = head_from_json(json);
    head.id = json.value("record", std::uint64_t{0});
    head.has_totals = true;
    return head;
  });
}

std::optional<RunRecord> read_entry_head(const StoreFolder& folder, const StoreFolder::Path& name) {
  const auto file = folder.read(name, kMostHeadBytes);
  return file ? std::optional(head_of(*file, name)) : std::nullopt;
}

std::optional<Entry> read_entry(const StoreFolder& folder, const StoreFolder::Path& name) {
  auto file = folder.read(name);
  if (!file) return std::nullopt;
  RunRecord head = head_of(*file, name);
  file->text.erase(0, file->text.find('\n') + 1);
  if (is_newer_profile(*file))
    throw StoreFolder::OffLimits(file->name + ": is from a newer georank");
  Profile profile = read_profile(*file);
  if (profile.ranks != head.sample.ranks) reject(file->name, ": is damaged: it has two sizes");
  return Entry{std::move(head), std::move(profile)};
}

std::string entry_id(const StoreFolder::Path& name) {
  return hexadecimal(stable_hash(name.native())).substr(0, 8);
}

}  // namespace georank
