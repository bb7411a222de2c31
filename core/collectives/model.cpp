#include "core/collectives/model.hpp"

#include <algorithm>
#include <utility>

#include "core/base/sampling.hpp"

namespace georank {
namespace {

constexpr int kMostRoots = 32;
constexpr int kNoQuestion = -1;

int question_of(const CollectiveModel& model, int set, const Calls& calls) {
  const RankSet& members = model.sets[set];
  const CallShape call{calls.form, calls.variant, length(members.ranks), calls.block_bytes, {}};
  if (members.local_size > 0 || !is_unsure(model.mpi, call)) return kNoQuestion;
  return 2 * calls.form.number() +
         (is_long_block(calls.block_bytes, length(members.ranks)) ? 1 : 0);
}

std::vector<Stages> choices_for(const CollectiveModel& model, int set, const Calls& calls,
                                NodeSpread spread) {
  const RankSet& members = model.sets[set];
  if (members.local_size > 0) return {stages::rootless(Algorithm::kPairwiseAlltoall)};
  return plausible_choices(model.mpi,
                           {calls.form, calls.variant, length(members.ranks), calls.block_bytes,
                            model.mpi.sees_nodes ? spread : NodeSpread{}});
}

/// Keeps the bytes and the calls of all roots, on the roots that stand for them.
std::vector<Exchange> sample_roots(const std::map<int, Exchange>& by_root) {
  std::vector<Exchange> exchanges;
  double bytes = 0;
  double calls = 0;
  for (const auto& [root, exchange] : by_root) {
    exchanges.push_back(exchange);
    bytes += exchange.bytes;
    calls += exchange.calls;
  }
  if (length(exchanges) <= kMostRoots) return exchanges;
  const auto measure = bytes > 0 ? &Exchange::bytes : &Exchange::calls;
  exchanges = sample_by_weight(std::move(exchanges), kMostRoots, 0.5,
                               [&](Exchange& exchange) -> double& { return exchange.*measure; });
  if (bytes == 0) return exchanges;
  for (Exchange& exchange : exchanges) exchange.calls = calls * exchange.bytes / bytes;
  return exchanges;
}

class ModelBuilder {
 public:
  ModelBuilder(const Collectives& collectives, const MpiLibrary& mpi)
      : model_{mpi, collectives.sets, {}} {
    model_.calls_of_set.resize(model_.sets.size());
    for (const CollectiveUse& use : collectives.uses) {
      if (!use.is_modelled()) continue;
      // Until it is added, the count is summed over the ranks that contribute.
      const auto count = static_cast<double>(use.volume.count);
      const Calls calls{CollectiveForm::of(use.function), use.variant, std::max(use.root, 0),
                        static_cast<double>(use.volume.bytes) / count, count};
      const RankSet& set = collectives.sets[use.set];
      if (set.local_size == 0) {
        add(calls, use.set, length(set.ranks));
      } else {
        add_between_groups(calls, use, set);
      }
    }
  }

  CollectiveModel finish() { return std::move(model_); }

 private:
  void add(Calls calls, int set, int contributors) {
    calls.count /= contributors;
    model_.calls_of_set[set].push_back(calls);
  }

  /// The set of one member of an intercommunicator, followed by one of its groups.
  int add_set(int set, int place, std::span<const int> group) {
    const auto [entry, is_new] = derived_sets_.try_emplace({set, place}, length(model_.sets));
    if (!is_new) return entry->second;
    RankSet derived{{model_.sets[set].ranks[place]}};
    derived.ranks.insert(derived.ranks.end(), group.begin(), group.end());
    model_.sets.push_back(std::move(derived));
    model_.calls_of_set.emplace_back();
    return entry->second;
  }

  /// A root works with the other group as if it were its first member. Without a root, a group
  /// collects its data at the other's first member, and the result spreads through that group.
  void add_between_groups(Calls calls, const CollectiveUse& use, const RankSet& set) {
    const auto local = std::span(set.ranks).first(set.local_size);
    const auto remote = std::span(set.ranks).subspan(set.local_size);
    Operation& operation = calls.form.operation;
    calls.root = 0;
    if (operation == Operation::kAlltoall) {
      add(calls, use.set, length(local));
    } else if (use.root >= 0) {
      add(calls, add_set(use.set, std::min(use.root, set.local_size - 1), remote), length(remote));
    } else {
      const bool gathers =
          operation == Operation::kAllgather || operation == Operation::kAllgatherv;
      operation = gathers ? Operation::kGather : Operation::kReduce;
      add(calls, add_set(use.set, set.local_size, local), length(local));
      operation = Operation::kBcast;
      if (gathers) calls.block_bytes *= length(local);
      add(calls, add_set(use.set, 0, remote), length(local));
    }
  }

  CollectiveModel model_;
  std::map<std::pair<int, int>, int> derived_sets_;
};

}  // namespace

CollectiveModel CollectiveModel::of(const Collectives& collectives, const MpiLibrary& mpi) {
  return ModelBuilder(collectives, mpi).finish();
}

std::vector<Exchange> CollectiveModel::exchanges(int set, NodeSpread spread,
                                                 const Assumptions& assumed) const {
  std::map<Stage, std::map<int, Exchange>> merged;
  for (const Calls& calls : calls_of_set[set]) {
    const auto answer = assumed.find(question_of(*this, set, calls));
    const auto choices = choices_for(*this, set, calls, spread);
    for (Stage stage : choices.at(answer != assumed.end() ? answer->second : 0)) {
      const double bytes = std::exchange(stage.scale, 1) * calls.block_bytes * calls.count;
      const bool is_rooted =
          stage.seating != Seating::kInOrder && stage.seating != Seating::kPairsSwapped;
      const int root = is_rooted ? calls.root : 0;
      Exchange& sum = merged[stage].try_emplace(root, Exchange{stage, root}).first->second;
      sum.bytes += bytes;
      sum.calls += calls.count;
    }
  }
  std::vector<Exchange> all;
  for (const auto& [stage, by_root] : merged) {
    for (const Exchange& exchange : sample_roots(by_root)) all.push_back(exchange);
  }
  return all;
}

std::map<int, int> CollectiveModel::open_questions() const {
  std::map<int, int> questions;
  for (int set = 0; set < length(sets); ++set) {
    for (const Calls& calls : calls_of_set[set]) {
      const int question = question_of(*this, set, calls);
      if (question == kNoQuestion || questions.contains(question)) continue;
      questions[question] = length(choices_for(*this, set, calls, {}));
    }
  }
  return questions;
}

CollectiveModel CollectiveModel::part_for(int question) const {
  CollectiveModel part{mpi, {}, {}};
  for (int set = 0; set < length(sets); ++set) {
    auto chosen = calls_of_set[set];
    std::erase_if(chosen,
                  [&](const Calls& calls) { return question_of(*this, set, calls) != question; });
    if (chosen.empty()) continue;
    part.sets.push_back(sets[set]);
    part.calls_of_set.push_back(std::move(chosen));
  }
  return part;
}

}  // namespace georank
