#include "core/store/networks.hpp"

#include <algorithm>
#include <ctime>

#include "core/base/log.hpp"
#include "core/base/names.hpp"

namespace georank {
namespace {

constexpr const char* kNetworks = "networks";
constexpr double kDay = 24 * 3600;
constexpr double kMostAge = 7 * kDay;
constexpr int kMostNetworksKept = 100;
/// Besides those of the very same hosts, a job reads only this many of the newest.
constexpr int kMostNetworksRead = 8;

double age_of(double time) { return static_cast<double>(std::time(nullptr)) - time; }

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

}  // namespace

std::optional<MeasuredNetwork> recall_network(const Store& store,
                                              const std::vector<std::string>& hosts,
                                              const std::string& mpi) {
  const std::string own_ending = ending_for(hosts, mpi);
  for (const StoreFolder& folder : store.folders()) {
    try {
      int read = 0;
      for (const std::string& name : networks_in(folder)) {
        if (age_of(to_number(split(name, "-")[0]).value_or(0)) > kMostAge) break;
        if (++read > kMostNetworksRead && !name.ends_with(own_ending)) continue;
        try {
          MeasuredNetwork network =
              read_network(folder.read(Store::Path(kNetworks) / name).value_or(TextFile{name, ""}));
          network.table = network.table.select(hosts);
          if (mpi.empty() || network.mpi == mpi) return network;
        } catch (const InputError& error) {
          log::debug(error.what());
        }
      }
    } catch (const FileGuard::Stalled&) {
      break;
    }
  }
  return std::nullopt;
}

bool is_fresh(const MeasuredNetwork& network) { return age_of(network.time) < kDay; }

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
