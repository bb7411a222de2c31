#include "core/search/contest.hpp"

#include "core/base/log.hpp"
#include "core/base/text.hpp"

namespace georank {

Contest::Contest(const Pattern& pattern, const Machine& machine, const Standard& standard)
    : pattern_(pattern),
      machine_(machine),
      standard_(standard),
      launcher_(std::make_shared<MappedTraffic>(
          pattern, machine, default_mapping(pattern.size(), machine.slot_count()))),
      baseline_(launcher_),
      refused_bytes_(launcher_->metrics().off_node_volume),
      fewest_bytes_(refused_bytes_) {}

void Contest::enter(std::string_view name, Mapping mapping) {
  if (mapping == baseline_->mapping() || (best_ && mapping == best_->mapping())) return;
  auto entry = std::make_shared<MappedTraffic>(pattern_, machine_, std::move(mapping));
  if (ruled_out_by_ && !best_) {
    baseline_ = best_ = std::move(entry);
    return;
  }
  const Decision decision = decide(entry->readings_against(*baseline_), standard_);
  log::debug(concat(name, ": gains ", fixed(decision.gain, 1), "% of the cost; ",
                    code_of(decision.reason)));
  if (!is_loss(decision.reason) || decision.reason == Reason::kMoreMessages) {
    fewest_bytes_ = std::min(fewest_bytes_, decision.claim.after.off_node_volume);
  }
  if (decision.reason == Reason::kFullerNode && decision.gain > overfull_gain_) {
    overfull_gain_ = decision.gain;
    overfull_ = entry->mapping();
  }
  if (decision.reason == Reason::kGains && (!best_ || decision.gain > best_gain_)) {
    best_gain_ = decision.gain;
    best_ = std::move(entry);
  } else if (const double bytes = entry->metrics().off_node_volume; bytes < refused_bytes_) {
    refused_bytes_ = bytes;
    refusal_ = decision.reason;
  }
}

bool Contest::enter_to_spread_work(Mapping mapping, double least_gain) {
  auto entry = std::make_shared<MappedTraffic>(pattern_, machine_, std::move(mapping));
  const Standard standard = Standard::for_spreading(least_gain);
  // Links and adapters are held against the baseline's, of which the leader may use next to
  // nothing.
  if (decide(entry->readings_against(*baseline_), standard).reason != Reason::kSpreadsWork ||
      decide(entry->readings_against(leader()), standard).gain < -least_gain ||
      !spreads_work(leader().metrics(), entry->metrics())) {
    return false;
  }
  best_ = std::move(entry);
  return true;
}

Choice Contest::finish() {
  MappedTraffic& chosen = leader();
  const Decision decision = decide(chosen.readings_against(*launcher_), standard_);
  const Reason reason = !best_ ? refusal_
                        : decision.reason == Reason::kGains
                            ? Reason::kGains
                            : ruled_out_by_.value_or(Reason::kSpreadsWork);
  return {chosen.mapping(), reason, decision.claim, std::nullopt, 0, fewest_bytes_};
}

}  // namespace georank
