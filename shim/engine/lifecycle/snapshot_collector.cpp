#include "shim/engine/lifecycle/snapshot_collector.hpp"

#include <algorithm>

#include "core/base/log.hpp"
#include "shim/engine/lifecycle/gatherer.hpp"
#include "shim/engine/traffic/translation.hpp"

namespace georank::shim {
namespace {

using traffic::Nanoseconds;

/// Past the first snapshot, the run must be this many times as long as all of them have taken.
constexpr int kRunPerCost = 200;

}  // namespace

void SnapshotCollector::take(int slot, std::string bytes) {
  latest_[slot] = std::move(bytes);
  if (is_fresh_[slot]) return;
  is_fresh_[slot] = true;
  last_fresh_time_ = traffic::now();
  if (fresh_++ == 0) first_fresh_time_ = last_fresh_time_;
}

void SnapshotCollector::write_if_due() {
  const Nanoseconds start = traffic::now();
  const int slots = length(latest_);
  if (fresh_ == 0 ||
      (fresh_ < slots && start < std::min(first_fresh_time_ + kGrace, last_fresh_time_ + kLull)) ||
      start - job().start_time < kRunPerCost * cost_) {
    return;
  }
  fresh_ = 0;
  is_fresh_.assign(slots, false);
  // The pattern of a few ranks would mislead the next run.
  if (2 * std::ranges::count(latest_, "") > slots) return;
  const Nanoseconds cpu_start = traffic::time_on(CLOCK_THREAD_CPUTIME_ID);
  // One that comes before any traffic must not put off the first that is of use.
  if (!write() && cost_ == 0) return;
  // On a crowded node, most of the elapsed time is other ranks' work and no loss.
  cost_ +=
      std::max(traffic::time_on(CLOCK_THREAD_CPUTIME_ID) - cpu_start, (traffic::now() - start) / 2);
}

bool SnapshotCollector::write() {
  const int slots = length(latest_);
  std::vector<int> role_slots(slots, -1);
  // Data that a rank fetched is logged with the rank that it came from.
  std::vector<std::vector<TrafficRow>> fetched_from(slots);
  for (int slot = 0; slot < slots; ++slot) {
    if (latest_[slot].empty()) continue;
    const auto log = wire::unpack<RankLog>(latest_[slot]);
    role_slots[slot] = log.declared.role_slot;
    for (const TrafficRow& row : log.totals.rows) {
      if (row.source != traffic::world_rank_of_slot(slot)) fetched_from[row.source].push_back(row);
    }
  }
  Gatherer gatherer(*job().root, job().options, std::move(role_slots), false);
  for (int rank = 0; rank < slots; ++rank) {
    const std::string& bytes = latest_[traffic::slot_of_world_rank(rank)];
    RankLog log = bytes.empty() ? RankLog{} : wire::unpack<RankLog>(bytes);
    auto& rows = log.totals.rows;
    std::erase_if(rows, [&](const TrafficRow& row) { return row.source != rank; });
    rows.insert(rows.end(), fetched_from[rank].begin(), fetched_from[rank].end());
    gatherer.add(std::move(log));
  }
  gatherer.conclude();
  const std::string folder = gatherer.closing().write({}, 0);
  const bool has_pattern = gatherer.closing().recorder().profile().has_pattern();
  if (cost_ == 0 && has_pattern && !folder.empty()) {
    log::info("in case the job is cut short, its logs so far are in " + folder);
  }
  return has_pattern;
}

}  // namespace georank::shim
