#include "shim/engine/lifecycle/gatherer.hpp"

#include <algorithm>

#include "core/base/log.hpp"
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

Gatherer::Gatherer(Job::Root& root, const Options& options, std::vector<int> role_slots,
                   bool is_complete)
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
  recorder_.add_rank(std::move(log.totals.rows), std::move(log.declared.edges),
                     std::move(log.declared.grid));
}

const std::optional<Pattern>& Gatherer::conclude() {
  auto [calls, collectives] = calls_.finish();
  recorder_.conclude(std::move(calls), std::move(collectives));
  Profile& profile = recorder_.profile();
  if (!obstacle_.empty()) profile.obstacle = obstacle_;
  profile.hints.numbers = root_.command.numbers_dividing(profile.ranks);
  if (root_.applied) assess(*root_.applied, profile, recorder_.summary());
  advisor_.emplace(profile, root_.keeper && root_.keeper->is_recording(),
                   root_.applied && repeats_recording(*root_.applied, recorder_.summary()),
                   root_.machine, options_, recorder_.summary());
  return advisor_->pattern_to_forecast();
}

std::string Gatherer::write(const Mapping& forecast) {
  advisor_->predict(forecast);
  ProfileKeeper::Kept kept;
  if (root_.keeper) kept = root_.keeper->keep(recorder_.profile(), outcome_of(recorder_.summary()));
  advisor_->advise(recorder_.write_profile(), std::move(kept));
  std::string folder = recorder_.write_logs();
  if (root_.store) root_.store->prune();
  return folder;
}

void Gatherer::finish(const Mapping& forecast) {
  const std::string folder = write(forecast);
  const Summary& summary = recorder_.summary();
  for (const std::string& line : verdict(summary)) log::info(line);
  if (!summary.advice.empty()) log::info(summary.advice);
  if (!folder.empty()) log::info("logs are in " + folder);
}

}  // namespace georank::shim
