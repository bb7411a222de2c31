#include "shim/engine/lifecycle/gatherer.hpp"

#include <algorithm>

#include "shim/engine/lifecycle/binding.hpp"

namespace georank::shim {
namespace {

Mapping baseline_of(std::vector<int> role_slots, int slots) {
  for (int slot = 0; slot < length(role_slots); ++slot) {
    if (role_slots[slot] < 0) role_slots[slot] = slot;
  }
  auto sorted = role_slots;
  std::ranges::sort(sorted);
  // Overlapping constructors leave no single answer.
  return sorted == sequence(slots) ? role_slots : sequence(slots);
}

}  // namespace

Gatherer::Gatherer(Run& root, const Options& options, std::vector<int> role_slots, bool is_complete)
    : closing_(root, options, baseline_of(std::move(role_slots), root.machine.slot_count()),
               is_complete) {}

void Gatherer::add(RankLog log) {
  if (!log.declared.moved_by.empty()) reports_.moved_by = log.declared.moved_by;
  if (reports_.obstacle.empty()) reports_.obstacle = log.obstacle;
  reports_.uses_gpu = reports_.uses_gpu || log.uses_gpu;
  calls_.add(log);
  reports_.cores.add(log.rank, log.cores);
  steadiness_ += log.steadiness;
  reports_.wires.bytes += log.wire_bytes.value_or(0);
  reports_.wires.nodes += log.wire_bytes ? 1 : 0;
  reports_.wires.written_bytes += log.amounts[column_of(Quantity::kWritten)];
  Recorder& recorder = closing_.recorder();
  if (log.run_time > 0) recorder.set_amounts(log.rank, log.amounts);
  recorder.add_rank(std::move(log.totals.rows), std::move(log.declared.edges),
                    std::move(log.declared.grid));
}

const std::optional<Pattern>& Gatherer::conclude() {
  std::tie(reports_.calls, reports_.collectives) = calls_.finish();
  reports_.is_steady = steadiness_.is_steady();
  if (reports_.cores.has_wide_binding()) reports_.numa_domains = numa_domains();
  return closing_.conclude(std::move(reports_));
}

}  // namespace georank::shim
