#include "core/search/learned_pattern.hpp"

#include <algorithm>

#include "core/base/log.hpp"
#include "core/base/text.hpp"
#include "core/cost/decision.hpp"
#include "core/metrics/metrics.hpp"
#include "core/search/stand_ins.hpp"

namespace georank {
namespace {

/// Traffic below this share of the rest cannot decide a placement, so it gets no search of its own.
constexpr double kNegligibleShare = 0.02;

/// A chain is cut into pieces whatever the effort, so it gets this share.
constexpr double kChainEffort = 0.05;

class Contest {
 public:
  Contest(const Pattern& pattern, const Machine& machine)
      : pattern_(pattern),
        machine_(machine),
        best_(default_mapping(pattern.size(), machine.slot_count())),
        launcher_(measure(pattern, machine, best_)) {}

  [[nodiscard]] const Metrics& launcher() const { return launcher_; }

  void enter(std::string_view name, Mapping mapping) {
    if (mapping == best_) return;
    const Metrics metrics = measure(pattern_, machine_, mapping);
    const bool does_harm = would_harm(launcher_, metrics);
    const double gain = percent_gain(launcher_, metrics);
    log::debug(concat(name, ": gains ", fixed(gain, 1), '%', does_harm ? ", but does harm" : ""));
    if (does_harm || gain <= gain_) return;
    gain_ = gain;
    best_ = std::move(mapping);
  }

  [[nodiscard]] Mapping winner(double least_gain) const {
    return gain_ >= least_gain ? best_ : default_mapping(pattern_.size(), machine_.slot_count());
  }

 private:
  const Pattern& pattern_;
  const Machine& machine_;
  Mapping best_;
  Metrics launcher_;
  double gain_ = 0;
};

}  // namespace

Mapping map_learned_pattern(const Pattern& pattern, const Machine& machine, const Method& method,
                            const MapGraph& map_graph) {
  Contest contest(pattern, machine);
  const double pair_bytes = pattern.graph.total_weight();
  const StandIns stand_ins(pattern, machine);
  if (pair_bytes > kNegligibleShare * contest.launcher().modelled_volume) {
    contest.enter("pairs alone", map_graph(pattern, method));
  }
  if (stand_ins.collective_bytes() > kNegligibleShare * pair_bytes) {
    contest.enter("pairs and collectives", map_graph(stand_ins.whole(), method));
  }
  Method quick = method;
  quick.effort *= kChainEffort;
  for (const auto& order : stand_ins.orders_by_set(kNegligibleShare * contest.launcher().volume)) {
    contest.enter("set by set", map_graph(chain_through(order), quick));
  }
  return contest.winner(method.least_gain);
}

}  // namespace georank
