#include "core/store/networks.hpp"

#include <algorithm>
#include <set>

#include "core/base/dates.hpp"
#include "core/base/log.hpp"
#include "core/base/names.hpp"

namespace georank {
namespace {

constexpr const char* kNetworks = "networks";
constexpr double kMostAge = 7 * kSecondsOfDay;
constexpr int kMostNetworksKept = 100;
/// Besides those of the very same hosts, a job reads only this many of the newest.
constexpr int kMostNetworksRead = 8;

double age_of(double time) { return time_now() - time; }

/// A file's name is its time and then this.
std::string ending_for(std::vector<std::string> hosts, const std::string& mpi) {
  std::ranges::sort(hosts);
  return concat('-', hexadecimal(stable_hash(mpi + ' ' + join(hosts, " "))), ".json");
}

/// The newest first.
std::vector<std::string> networks_in(const StoreFolder& folder) {
  auto names = folder.names_in(kNetworks);
  std::erase_if(names, [](const std::string& name) {
    return !name.ends_with(".json") || !to_integer(split(name, "-")[0]);
  });
  std::ranges::reverse(names);
  return names;
}

std::optional<MeasuredNetwork> try_to_read(const StoreFolder& folder, const std::string& name) try {
  return read_network(folder.read(Store::Path(kNetworks) / name).value_or(TextFile{name, ""}));
} catch (const InputError& error) {
  log::debug(error.what());
  return std::nullopt;
}

/// Returns false if the network lacks one of the hosts.
bool cut_down_to(const std::vector<std::string>& hosts, MeasuredNetwork& network) try {
  network.table = network.table.select(hosts);
  return true;
} catch (const InputError&) {
  return false;
}

bool shares_a_host(const MeasuredNetwork& network, const std::vector<std::string>& hosts) {
  const std::set<std::string_view> own(hosts.begin(), hosts.end());
  return std::ranges::any_of(network.table.places,
                             [&](const HostPlace& place) { return own.contains(place.host); });
}

void keep_only_prices(const std::vector<std::string>& hosts, MeasuredNetwork& network) {
  HostTable flat{network.table.source, NetworkSpec{}, {}};
  flat.timings = network.table.timings;
  for (const std::string& host : hosts) flat.places.push_back({host, {}});
  network.table = std::move(flat);
  // It never stands in for a probe that a job asks for.
  network.time = std::min(network.time, time_now() - kSecondsOfDay);
}

}  // namespace

std::optional<MeasuredNetwork> recall_network(const Store& store,
                                              const std::vector<std::string>& hosts,
                                              const std::string& mpi) {
  const std::string own_ending = ending_for(hosts, mpi);
  std::optional<MeasuredNetwork> nearest;
  int best_fit = 0;
  for (const StoreFolder& folder : store.folders()) {
    const bool is_offered = &folder != &store.own();
    try {
      int read = 0;
      for (const std::string& name : networks_in(folder)) {
        const bool is_recent = age_of(to_number(split(name, "-")[0]).value_or(0)) <= kMostAge;
        if (!is_recent && !is_offered) break;
        if (++read > kMostNetworksRead && !name.ends_with(own_ending)) continue;
        auto network = try_to_read(folder, name);
        if (!network) continue;
        const bool has_mpi = mpi.empty() || network->mpi == mpi;
        if (is_recent && has_mpi && cut_down_to(hosts, *network)) return network;
        const bool has_a_host = shares_a_host(*network, hosts);
        const int fit = is_offered || (has_a_host && has_mpi)
                            ? 1 + (has_a_host ? 2 : 0) + (has_mpi ? 1 : 0)
                            : 0;
        if (fit > best_fit) nearest = std::move(network);
        best_fit = std::max(best_fit, fit);
      }
    } catch (const FileGuard::Stalled&) {
      break;
    }
  }
  if (nearest) keep_only_prices(hosts, *nearest);
  return nearest;
}

bool is_fresh(const MeasuredNetwork& network) { return age_of(network.time) < kSecondsOfDay; }

void keep_network(const Store& store, const MeasuredNetwork& network) {
  std::vector<std::string> hosts;
  for (const HostPlace& place : network.table.places) hosts.push_back(place.host);
  const std::string ending = ending_for(hosts, network.mpi);
  try {
    int kept = 0;
    for (const std::string& name : networks_in(store.own())) {
      if (name.ends_with(ending) || ++kept >= kMostNetworksKept)
        store.own().remove(Store::Path(kNetworks) / name);
    }
    store.own().write(
        Store::Path(kNetworks) / concat(static_cast<std::int64_t>(network.time), ending),
        format_network(network));
  } catch (const std::exception& error) {
    warn_unless_stalled(error, "the store does not keep what was measured: ", "");
  }
}

}  // namespace georank
