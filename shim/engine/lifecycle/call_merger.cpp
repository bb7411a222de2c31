#include "shim/engine/lifecycle/call_merger.hpp"

#include <algorithm>

namespace georank::shim {
namespace {

double in_seconds(traffic::Nanoseconds time) { return static_cast<double>(time) / 1e9; }

}  // namespace

void CallMerger::add(const RankLog& log) {
  // A snapshot has an empty log for a rank that has not posted.
  if (log.run_time == 0) return;
  const traffic::Totals& totals = log.totals;
  for (const auto& [number, count] : totals.functions) {
    auto& [sum, ranks] = functions_[number];
    const double seconds = in_seconds(count.account.time);
    sum.volume += count.volume;
    sum.seconds += seconds;
    sum.least_seconds = ranks++ == 0 ? seconds : std::min(sum.least_seconds, seconds);
    sum.most_seconds = std::max(sum.most_seconds, seconds);
  }
  for (const auto& [number, volume] : totals.sizes) calls_.sizes[number] += volume;
  for (const auto& set : totals.sets) sets_[set.id] = set;
  for (const auto& use : totals.collectives) {
    collectives_[use.set_id][{use.function, use.root, use.size_class, use.variant}] += use.volume;
  }
  call_sites_.add(totals.call_sites);
  calls_.unattributed_bytes += totals.unattributed_bytes;
  calls_.paused += totals.paused;

  Seconds& seconds = calls_.seconds;
  const double in_mpi =
      in_seconds(std::clamp<traffic::Nanoseconds>(totals.mpi_time, 0, log.run_time));
  seconds.run = std::max(seconds.run, in_seconds(log.run_time));
  seconds.mpi_least = ranks_++ == 0 ? in_mpi : std::min(seconds.mpi_least, in_mpi);
  seconds.mpi_most = std::max(seconds.mpi_most, in_mpi);
  seconds.mpi_mean += (in_mpi - seconds.mpi_mean) / ranks_;
}

std::pair<CallTotals, Collectives> CallMerger::finish() {
  const auto names = traffic::function_names();
  for (auto& [number, sum] : functions_) {
    sum.totals.name = names[number];
    if (sum.ranks < ranks_) sum.totals.least_seconds = 0;
    calls_.functions.push_back(sum.totals);
  }
  calls_.call_sites = call_sites_.resolve();

  std::map<std::pair<std::vector<int>, int>, std::uint64_t> ordered;
  for (const auto& [id, uses] : collectives_) {
    if (const auto set = sets_.find(id); set != sets_.end()) {
      ordered[{values_of(set->second.ranks), set->second.local_size}] = id;
    } else {
      // The set's first member has not reported.
      for (const auto& [key, volume] : uses) calls_.unattributed_bytes += volume.bytes;
    }
  }
  Collectives collectives;
  for (const auto& [set, id] : ordered) {
    for (const auto& [key, volume] : collectives_[id]) {
      collectives.uses.push_back({names[std::get<0>(key)], length(collectives.sets),
                                  std::get<1>(key), volume, std::get<3>(key)});
    }
    collectives.sets.push_back({set.first, set.second});
  }
  return {std::move(calls_), std::move(collectives)};
}

}  // namespace georank::shim
