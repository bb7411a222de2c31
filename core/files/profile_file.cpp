#include "core/files/profile_file.hpp"

#include <algorithm>

#include "core/base/limits.hpp"
#include "core/files/profile_json.hpp"

namespace georank {
namespace {

constexpr const char* kFormat = "georank-profile";
constexpr int kVersion = 3;

std::vector<Flow> read_flows(const Json& list, int ranks) {
  std::vector<Flow> flows;
  for (std::size_t i = 0; i < list.size(); i += 3) {
    flows.push_back({bounded(list.at(i), 0, ranks - 1), bounded(list.at(i + 1), 0, ranks - 1),
                     bounded_amount(list.at(i + 2))});
  }
  return flows;
}

Collectives read_collectives(const Json& json, int ranks) {
  Collectives collectives;
  for (const Json& set : json.at("sets")) collectives.add_stored_set(set.get<std::string>(), ranks);
  for (const Json& use : json.at("collectives")) {
    if (!use.at(3).is_number_unsigned() || !use.at(4).is_number_unsigned()) {
      reject("a collective's calls or bytes are not a count");
    }
    collectives.add_stored_use(
        {use.at(0).get<std::string>(),
         bounded(use.at(1), 0, limits::kEdges),
         bounded(use.at(2), -1, ranks - 1),
         {use[3].get<std::uint64_t>(), use[4].get<std::uint64_t>()},
         Variant::of_words(use.size() > 5 ? use[5].get<std::string>() : "")});
  }
  return collectives;
}

template <class Value, class Field>
void plain_fields(Value& profile, const Field& field) {
  field("program", profile.program);
  field("mpi", profile.mpi);
  field("complete", profile.is_complete);
  field("obstacle", profile.obstacle);
  field("misfit", profile.misfit);
}

void read_version_2(const Json& json, Profile& profile) {
  plain_fields(profile, field_reader(json));
  if (json.contains("seconds")) profile.seconds = seconds_from_json(json["seconds"]);
  profile.library = library_from_json(json);
  profile.hints = hints_from_json(json.at("hints"));
  profile.roles = bounded_list(json.value("roles", Json::array()), 0, profile.ranks - 1);
  auto sorted = profile.roles;
  std::ranges::sort(sorted);
  if (!sorted.empty() && sorted != sequence(profile.ranks)) reject("each rank needs one role");
  profile.collectives = read_collectives(json, profile.ranks);
  profile.light_flows = read_flows(json.at("light_flows"), profile.ranks);
}

void read_messages(const Json& json, const char* name, std::vector<Flow>& flows) {
  const Json& counts = json.at(name);
  if (counts.size() != flows.size()) reject(name, " needs one count for each flow");
  for (std::size_t i = 0; i < flows.size(); ++i) flows[i].messages = bounded_amount(counts.at(i));
}

QuantityTable read_quantities(const Json& json, int ranks) {
  QuantityTable table;
  for (std::size_t i = 0; i < kQuantities.size(); ++i) {
    const std::string key(kQuantities[i].key);
    if (!json.contains(key)) continue;
    if (length(json[key]) != ranks) reject(key, " needs one amount for each rank");
    table.resize(ranks);
    for (int rank = 0; rank < ranks; ++rank) table[rank][i] = bounded_amount(json[key].at(rank));
  }
  return table;
}

void read_version_3(const Json& json, Profile& profile) {
  profile.quantities = read_quantities(json, profile.ranks);
  if (profile.seconds)
    profile.seconds->work_most = most_of_each(profile.quantities)[column_of(Quantity::kWork)];
  if (json.contains("wires")) profile.wires = wires_from_json(json["wires"]);
  profile.may_use_gpu = json.value("may_use_gpu", true);
  profile.counts_messages = json.contains("messages");
  if (!profile.counts_messages) return;
  read_messages(json, "messages", profile.flows);
  read_messages(json, "light_messages", profile.light_flows);
}

/// Long lists are written as text: as JSON values, millions of flows would take gigabytes.
template <class Item, class Format>
void append_list(std::string& text, std::string_view name, const std::vector<Item>& items,
                 const Format& format) {
  text += concat(",\n\"", name, "\": [");
  const char* separator = "\n";
  for (const Item& item : items) text += concat(std::exchange(separator, ",\n"), format(item));
  text += ']';
}

std::string one_line(const Json& json) { return std::string(trim(to_text(json, -1))); }

}  // namespace

Profile read_profile(const TextFile& file) {
  return read_stored(file, kFormat, kVersion, [](const Json& json) {
    Profile profile{bounded(json.at("ranks"), 1, limits::kRanks), std::nullopt, {}};
    if (json.contains("grid")) profile.grid = grid_from_json(json["grid"], profile.ranks);
    profile.flows = read_flows(json.at("flows"), profile.ranks);
    if (json["format_version"] >= 2) read_version_2(json, profile);
    if (json["format_version"] >= 3) read_version_3(json, profile);
    return profile;
  });
}

bool is_newer_profile(const TextFile& file) { return is_of_later_version(file, kFormat, kVersion); }

std::string format_profile(const Profile& profile) {
  Json head{{"format", kFormat}, {"format_version", kVersion}, {"ranks", profile.ranks}};
  plain_fields(profile, field_writer(head));
  if (profile.seconds) head["seconds"] = seconds_to_json(*profile.seconds);
  if (profile.wires) head["wires"] = wires_to_json(*profile.wires);
  if (!profile.may_use_gpu) head["may_use_gpu"] = false;
  head["algorithms"] = library_to_json(profile.library);
  head["hints"] = hints_to_json(profile.hints);
  if (profile.grid) head["grid"] = grid_to_json(*profile.grid);
  if (!profile.roles.empty()) head["roles"] = profile.roles;
  std::string text;
  for (const auto& item : head.items()) {
    text += concat(text.empty() ? "{" : ",", "\n\"", item.key(), "\": ", one_line(item.value()));
  }
  append_list(text, "sets", profile.collectives.sets,
              [](const RankSet& set) { return concat('"', format_rank_set(set), '"'); });
  append_list(text, "collectives", profile.collectives.uses, [](const CollectiveUse& use) {
    Json row{use.function, use.set, use.root, use.volume.count, use.volume.bytes};
    if (use.variant != Variant{}) row.push_back(use.variant.words());
    return one_line(row);
  });
  const auto as_text = [](const Flow& flow) {
    return concat(flow.source, ',', flow.destination, ',', flow.volume);
  };
  append_list(text, "light_flows", profile.light_flows, as_text);
  append_list(text, "flows", profile.flows, as_text);
  for (std::size_t i = 0; i < kQuantities.size() && !profile.quantities.empty(); ++i) {
    append_list(text, kQuantities[i].key, profile.quantities,
                [i](const Amounts& row) { return row[i]; });
  }
  if (profile.counts_messages) {
    const auto count = [](const Flow& flow) { return flow.messages; };
    append_list(text, "light_messages", profile.light_flows, count);
    append_list(text, "messages", profile.flows, count);
  }
  return text + "\n}\n";
}

}  // namespace georank
