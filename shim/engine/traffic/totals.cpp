#include "shim/engine/traffic/totals.hpp"

#include <algorithm>

#include "core/base/numbers.hpp"

namespace georank::shim::traffic {
namespace {

TrafficRow row_of(std::uint64_t key, const Volume& volume, int own_rank) {
  TrafficRow row{own_rank, static_cast<int>(key >> 8), static_cast<TrafficKind>((key & 0xff) >> 1),
                 volume};
  if ((key & 1) != 0) std::swap(row.source, row.destination);
  return row;
}

/// The messages between pairs and the calls of collectives, with the bytes of both.
Volume traffic_of(const Ledger& ledger) {
  Volume sum{0, ledger.unattributed_bytes};
  ledger.pairs.for_each([&](auto /*key*/, const Volume& volume) { sum += volume; });
  ledger.collectives.for_each([&](auto /*key*/, const CollectiveCall& call) {
    if (!call.has_counted_pairs) sum += call.volume;
  });
  return sum;
}

}  // namespace

Totals Totals::so_far(int own_rank) {
  Totals totals;
  std::vector<FunctionCount> functions(function_names().size());
  std::array<Volume, kSizeClasses> sizes{};
  FlatMap<Volume> pairs;
  CallSiteVolumes call_sites;
  for_each_ledger([&](const Ledger& ledger) {
    for (int i = 0; i < length(functions); ++i) {
      functions[i].volume += ledger.functions[i].volume;
      functions[i].account.time += std::max<Nanoseconds>(ledger.functions[i].account.time, 0);
    }
    for (int i = 0; i < length(sizes); ++i) sizes[i] += ledger.sizes[i];
    ledger.pairs.for_each([&](auto key, const Volume& volume) { pairs[key] += volume; });
    ledger.call_sites.for_each([&](auto key, const Volume& volume) { call_sites[key] += volume; });
    ledger.collectives.for_each([&](auto /*key*/, const CollectiveCall& call) {
      if (call.volume.count == 0) return;
      totals.collectives.push_back(
          {call.members->id, call.function, call.root, call.size_class, call.variant, call.volume});
    });
    Nanoseconds mpi_time = ledger.stopwatch.total();
    if (const auto& paused = ledger.while_paused) {
      mpi_time += paused->stopwatch.total();
      totals.paused += traffic_of(*paused);
    }
    totals.mpi_time = std::max(totals.mpi_time, mpi_time);
    totals.unattributed_bytes += ledger.unattributed_bytes;
  });
  for (int i = 0; i < length(functions); ++i) {
    if (functions[i].volume.count > 0) totals.functions.push_back({i, functions[i]});
  }
  for (int i = 0; i < length(sizes); ++i) {
    if (sizes[i].count > 0) totals.sizes.push_back({i, sizes[i]});
  }
  pairs.for_each([&](auto key, const Volume& volume) {
    totals.rows.push_back(row_of(key, volume, own_rank));
  });
  for (const Members* members : sets_led_by_this_rank()) {
    totals.sets.push_back({members->id, members->is_inter ? members->local_size : 0,
                           progressions_of(members->all())});
  }
  totals.call_sites = locate(call_sites);
  return totals;
}

}  // namespace georank::shim::traffic
