#include "shim/engine/lifecycle/gatherer.hpp"

#include <algorithm>

#include "core/base/log.hpp"
#include "core/verdict/advice.hpp"
#include "core/verdict/reasons.hpp"
#include "core/verdict/verdict.hpp"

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
    : root_(root),
      options_(options),
      recorder_({root.machine, root.mapping,
                 baseline_of(std::move(role_slots), root.machine.slot_count()), options},
                root.summary, root.folder ? &*root.folder : nullptr) {
  recorder_.summary().is_complete = is_complete;
}

void Gatherer::add(RankLog log) {
  if (!log.declared.moved_by.empty()) recorder_.summary().placed_by = log.declared.moved_by;
  if (obstacle_.empty()) obstacle_ = log.obstacle;
  calls_.add(log);
  steadiness_ += log.steadiness;
  wires_.bytes += log.wire_bytes.value_or(0);
  wires_.nodes += log.wire_bytes ? 1 : 0;
  wires_.written_bytes += log.amounts[column_of(Quantity::kWritten)];
  if (log.run_time > 0) recorder_.set_amounts(log.rank, log.amounts);
  recorder_.add_rank(std::move(log.totals.rows), std::move(log.declared.edges),
                     std::move(log.declared.grid));
}

const std::optional<Pattern>& Gatherer::conclude() {
  if (wires_.nodes == root_.machine.node_count()) recorder_.summary().wires = wires_;
  auto [calls, collectives] = calls_.finish();
  recorder_.conclude(std::move(calls), std::move(collectives));
  Profile& profile = recorder_.profile();
  Summary& summary = recorder_.summary();
  if (summary.lacks_too_much_traffic()) profile.obstacle = describe_missing_traffic(summary);
  if (!obstacle_.empty()) profile.obstacle = obstacle_;
  profile.hints.numbers = root_.command.numbers_dividing(profile.ranks);
  if (root_.applied) {
    const Assessment assessment = assess(*root_.applied, profile, summary);
    summary.follows_placement = assessment.follows_placement;
    summary.does_other_work = assessment.does_other_work;
    for (const std::string& note : describe(*root_.applied, assessment))
      summary.notes.push_back(note);
  }
  const bool is_recording = root_.keeper && root_.keeper->is_recording();
  const bool was_searched = root_.applied && repeats_recording(*root_.applied, summary);
  return forecast_.emplace(profile, is_recording, was_searched, root_.machine, summary).pattern();
}

std::string Gatherer::write(const Choice& forecast) {
  Summary& summary = recorder_.summary();
  forecast_->predict(forecast, options_.method.least_gain, summary);
  RunOutcome outcome = outcome_of(summary);
  outcome.is_steady = steadiness_.is_steady();
  if (root_.keeper) kept_ = root_.keeper->keep(recorder_.profile(), outcome);
  // Such a program would not send the same in another order.
  if (kept_.stop && kept_.stop->cause == Stop::Cause::kFollowsPlacement) summary.predicted.reset();
  const auto& without_kinds =
      forecast.mapping.empty() ? root_.without_kinds : forecast.without_kinds;
  summary.advice =
      advise({summary, recorder_.profile(), options_, !root_.machine.inner_groups.empty(),
              forecast_->grid(), recorder_.write_profile(), kept_, root_.ties, without_kinds});
  if (root_.network) recorder_.write_network(*root_.network);
  std::string folder = recorder_.write_logs();
  if (root_.pruner) {
    root_.pruner->note(kept_.bytes +
                       (root_.folder && options_.output.empty() ? root_.folder->bytes() : 0));
  }
  return folder;
}

void Gatherer::finish(const Choice& forecast) {
  const std::string folder = write(forecast);
  for (const std::string& line : closing_lines(recorder_.summary(), kept_, folder)) log::info(line);
}

}  // namespace georank::shim
