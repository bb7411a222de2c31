#include "core/files/profile_file.hpp"

#include "core/base/limits.hpp"
#include "core/files/json.hpp"

namespace georank {
namespace {

constexpr const char* kFormat = "georank-profile";
constexpr int kVersion = 1;

}  // namespace

Profile read_profile(const TextFile& file) {
  return read_stored(file, kFormat, kVersion, [](const Json& json) {
    Profile profile{bounded(json.at("ranks"), 1, limits::kRanks), std::nullopt, {}};
    if (json.contains("grid")) profile.grid = grid_from_json(json["grid"], profile.ranks);
    const Json& flows = json.at("flows");
    for (std::size_t i = 0; i < flows.size(); i += 3) {
      const Flow flow{bounded(flows.at(i), 0, profile.ranks - 1),
                      bounded(flows.at(i + 1), 0, profile.ranks - 1),
                      flows.at(i + 2).get<double>()};
      if (flow.volume < 0 || flow.volume > 1e100) reject("a volume is out of range");
      profile.flows.push_back(flow);
    }
    return profile;
  });
}

std::string format_profile(const Profile& profile) {
  // The flows are written by hand: as JSON values, millions of them would take gigabytes.
  std::string text = concat("{\n\"format\": \"", kFormat, "\",\n\"format_version\": ", kVersion,
                            ",\n\"ranks\": ", profile.ranks, ",\n");
  if (profile.grid) text += concat("\"grid\": ", grid_to_json(*profile.grid).dump(), ",\n");
  text += "\"flows\": [";
  const char* separator = "\n";
  for (const Flow& flow : profile.flows) {
    text += concat(std::exchange(separator, ",\n"), flow.source, ',', flow.destination, ',',
                   flow.volume);
  }
  return text + "]\n}\n";
}

}  // namespace georank
