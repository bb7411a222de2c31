#include "core/store/store_entry.hpp"

#include "core/base/names.hpp"
#include "core/files/profile_file.hpp"
#include "core/store/entry_json.hpp"

namespace georank {
namespace {

constexpr const char* kFormat = "georank-store-entry";
constexpr int kVersion = 1;
constexpr std::size_t kMostHeadBytes = 1 << 16;

EntryHead head_of(const TextFile& file) {
  return parse_entry_head({file.name, file.text.substr(0, file.text.find('\n'))});
}

}  // namespace

RunCounts& RunCounts::operator+=(const RunCounts& other) {
  runs += other.runs;
  placed += other.placed;
  bytes_saved += other.bytes_saved;
  timed += other.timed;
  seconds_saved += other.seconds_saved;
  return *this;
}

std::string format_entry(const EntryHead& head, const Profile& profile) {
  Json json{{"format", kFormat}, {"format_version", kVersion}};
  add_head(head, json);
  return to_text(json, -1) + format_profile(profile);
}

EntryHead parse_entry_head(const TextFile& line) {
  check_is_not_newer(line, kFormat, kVersion);
  return read_stored(line, kFormat, kVersion, head_from_json);
}

std::optional<EntryHead> read_entry_head(const StoreFolder& folder, const StoreFolder::Path& name) {
  const auto file = folder.read(name, kMostHeadBytes);
  return file ? std::optional(head_of(*file)) : std::nullopt;
}

std::optional<Entry> read_entry(const StoreFolder& folder, const StoreFolder::Path& name) {
  auto file = folder.read(name);
  if (!file) return std::nullopt;
  EntryHead head = head_of(*file);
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
