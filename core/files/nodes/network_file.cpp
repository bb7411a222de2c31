#include "core/files/nodes/network_file.hpp"

#include "core/base/limits.hpp"
#include "core/io/json.hpp"

namespace georank {
namespace {

constexpr const char* kNetworkFormat = "georank-network";
constexpr int kNetworkVersion = 1;

Json times_to_json(const LinkTimes& times) {
  return {{"latency", times.latency}, {"gap", times.gap}, {"byte", times.byte}};
}

double measured_amount(const Json& value) {
  const double amount = bounded_amount(value);
  if (amount < 1e-18 || amount > 1e9) reject("the amount ", amount, " is out of range");
  return amount;
}

LinkTimes times_from_json(const Json& json) {
  return {measured_amount(json.at("latency")), measured_amount(json.at("gap")),
          measured_amount(json.at("byte"))};
}

}  // namespace

std::string format_network(const MeasuredNetwork& network) {
  const Timings timings = network.table.timings.value();
  Json json{{"format", kNetworkFormat},
            {"format_version", kNetworkVersion},
            {"time", network.time},
            {"mpi", network.mpi},
            {"between_nodes", times_to_json(timings.between_nodes)}};
  if (timings.inside_node) json["inside_node"] = times_to_json(*timings.inside_node);
  json["ranks_at_once"] = timings.ranks_at_once;
  json["far_hop"] = timings.far_hop;
  for (const auto& level : network.table.network.value().bandwidths)
    json["bandwidths"].push_back(level[0]);
  json["notes"] = network.table.notes;
  for (const HostPlace& place : network.table.places) {
    json["hosts"].push_back({{"host", place.host}, {"groups", place.labels}});
  }
  return to_text(json, 1);
}

bool is_network_file(const TextFile& file) { return is_json_with(file, kNetworkFormat); }

MeasuredNetwork read_network(const TextFile& file) {
  return read_stored(file, kNetworkFormat, kNetworkVersion, [&](const Json& json) {
    HostTable table{file.name, NetworkSpec{}, {}};
    Timings& timings = table.timings.emplace(Timings{times_from_json(json.at("between_nodes"))});
    if (json.contains("inside_node")) timings.inside_node = times_from_json(json["inside_node"]);
    timings.ranks_at_once = bounded(json.at("ranks_at_once"), 1, limits::kRanks);
    timings.far_hop = bounded_amount(json.at("far_hop"));
    for (const Json& note : json.at("notes"))
      table.notes.push_back(printable(note.get<std::string>()));
    for (const Json& host : json.at("hosts")) {
      table.places.push_back(
          {host.at("host").get<std::string>(), host.at("groups").get<std::vector<std::string>>()});
      if (table.places.back().labels.size() != table.places[0].labels.size()) {
        reject("the host ", quote(table.places.back().host),
               " has another number of groups than the first");
      }
    }
    if (table.places.empty()) reject("it lists no hosts");
    const std::size_t levels = table.places[0].labels.size();
    NetworkSpec& spec = table.network.emplace(
        NetworkSpec{levels > 0 ? NetworkKind::kTree : NetworkKind::kFlat, {}, {}});
    for (const Json& level : json.value("bandwidths", Json::array()))
      spec.bandwidths.push_back({measured_amount(level)});
    if (!spec.bandwidths.empty() && spec.bandwidths.size() != levels + 1)
      reject("its bandwidths do not fit its groups");
    return MeasuredNetwork{std::move(table), bounded_amount(json.at("time")),
                           json.at("mpi").get<std::string>()};
  });
}

}  // namespace georank
