#include "core/search/burdens.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/refine/relief.hpp"

namespace georank {
namespace {

/// A search that starts from a mapping at hand gets this share of the effort.
constexpr double kPolishEffort = 0.4;

/// The steps from even work back towards the leader's, of which the first that is cheap enough
/// wins.
constexpr std::array kStepsFromEven{0.0, 0.5};

/// Ranks of one class are heavy in the same burdens, and choose the same GPU.
std::vector<int> classes_by_burden(const QuantityTable& burdens, int gpus) {
  Amounts least = burdens[0];
  for (const Amounts& row : burdens) {
    for (int i = 0; i < length(least); ++i) least[i] = std::min(least[i], row[i]);
  }
  // The mean of the heavy ranks, since one of them may be far heavier than the rest.
  Amounts heavy{};
  Amounts count{};
  for (const Amounts& row : burdens) {
    for (int i = 0; i < length(heavy); ++i) {
      if (row[i] > least[i]) heavy[i] += (row[i] - heavy[i]) / ++count[i];
    }
  }
  std::map<int, int> numbers;
  std::vector<int> classes;
  for (int rank = 0; rank < length(burdens); ++rank) {
    int key = rank % std::max(gpus, 1);
    for (int i = 0; i < length(least); ++i)
      key = 2 * key + (burdens[rank][i] > (least[i] + heavy[i]) / 2 ? 1 : 0);
    classes.push_back(numbers.try_emplace(key, length(numbers)).first->second);
  }
  return classes;
}

class BurdenSearch {
 public:
  BurdenSearch(const Pattern& weighted, const QuantityTable& burdens, const Machine& machine,
               const Method& method, const MapGraph& map_graph)
      : weighted_(weighted),
        burdens_(burdens),
        machine_(machine),
        method_(method),
        map_graph_(map_graph),
        classes_(classes_by_burden(burdens, method.gpus_per_node)) {
    method_.effort *= kPolishEffort;
  }

  [[nodiscard]] Mapping relieved(Mapping mapping, const Amounts& limits) const {
    const int gpus = method_.gpus_per_node;
    mapping = relieve_nodes(weighted_.graph, machine_, burdens_, limits, gpus, std::move(mapping));
    return gpus > 0 ? in_order_on_nodes(std::move(mapping), machine_) : mapping;
  }

  /// Searches from `start` as if that were the launcher's order, and keeps each node's counts of
  /// heavy ranks. Heavy ranks differ among themselves, so the result is relieved again.
  [[nodiscard]] Mapping polished(const Mapping& start, const Amounts& limits) const {
    if (length(start) != machine_.slot_count()) return start;
    Pattern by_slot =
        std::ranges::is_sorted(start) ? weighted_ : weighted_.contract(start, length(start));
    by_slot.class_of_rank.resize(start.size());
    for (int rank = 0; rank < length(start); ++rank)
      by_slot.class_of_rank[start[rank]] = classes_[rank];
    const Mapping onward = map_graph_(by_slot, method_);
    Mapping mapping = start;
    for (int& slot : mapping) slot = onward[slot];
    return relieved(std::move(mapping), limits);
  }

 private:
  const Pattern& weighted_;
  const QuantityTable& burdens_;
  const Machine& machine_;
  Method method_;
  const MapGraph& map_graph_;
  std::vector<int> classes_;
};

}  // namespace

void enter_for_burdens(const Pattern& weighted, const QuantityTable& burdens,
                       const Machine& machine, const Method& method, const MapGraph& map_graph,
                       Contest& contest) {
  const BurdenSearch search(weighted, burdens, machine, method, map_graph);
  Amounts limits = not_clearly_more(contest.launcher_metrics().fullest);
  if (const Mapping overfull = contest.best_overfull(); !overfull.empty()) {
    const Mapping relieved = search.relieved(overfull, limits);
    contest.enter("relieved", relieved);
    contest.enter("relieved and searched", search.polished(relieved, limits));
    contest.enter("with the launcher's heavy ranks", search.polished(contest.baseline(), limits));
  }

  constexpr int kWork = column_of(Quantity::kWork);
  PricedMetrics even;
  for (const Amounts& row : burdens) even.fullest[kWork] += row[kWork] / machine.node_count();
  const PricedMetrics leading = contest.leader().metrics();
  if (!spreads_work(leading, even)) return;
  for (const double step : kStepsFromEven) {
    limits[kWork] = std::lerp(even.fullest[kWork], leading.fullest[kWork], step);
    const Mapping spread = search.relieved(contest.leader().mapping(), limits);
    if (spread == contest.leader().mapping() ||
        contest.enter_to_spread_work(search.polished(spread, limits), method.least_gain)) {
      return;
    }
  }
}

}  // namespace georank
