#include "core/collectives/model.hpp"

#include <map>
#include <tuple>

#include "core/base/sampling.hpp"

namespace georank {
namespace {

constexpr int kMostRoots = 32;

class ModelBuilder {
 public:
  ModelBuilder(const Collectives& collectives, MpiFamily mpi) : mpi_(mpi) {
    model_.sets = collectives.sets;
    for (const CollectiveUse& use : collectives.uses) {
      if (!use.is_modelled()) continue;
      const auto bytes = static_cast<double>(use.volume.bytes);
      const Calls calls{CollectiveForm::of(use.function),
                        bytes / static_cast<double>(use.volume.count), bytes};
      const RankSet& set = collectives.sets[use.set];
      if (set.local_size == 0) {
        add(calls, use.set, std::max(use.root, 0), length(set.ranks));
      } else {
        add_between_groups(calls, use, set);
      }
    }
  }

  CollectiveModel finish() {
    for (const auto& [key, bytes_by_root] : bytes_) {
      const auto& [set, algorithm, is_reversed, is_by_node] = key;
      std::vector<Exchange> exchanges;
      for (const auto& [root, bytes] : bytes_by_root) {
        exchanges.push_back({set, root, {algorithm, bytes, is_reversed, is_by_node}});
      }
      const auto bytes_of = [](Exchange& exchange) -> double& { return exchange.stage.scale; };
      for (const Exchange& kept : sample_by_weight(exchanges, kMostRoots, 0.5, bytes_of)) {
        model_.exchanges.push_back(kept);
      }
    }
    return std::move(model_);
  }

 private:
  struct Calls {
    CollectiveForm form;
    double block_bytes;
    /// Summed over the calls and over the ranks that contribute.
    double total_bytes;
  };

  void add(const Calls& calls, int set, int root, int contributors) {
    const int size = length(model_.sets[set].ranks);
    for (const Stage& stage : choose_stages(mpi_, calls.form, size, calls.block_bytes)) {
      bytes_[{set, stage.algorithm, stage.is_reversed, stage.is_by_node}]
            [is_tree(stage.algorithm) ? root : 0] += stage.scale * calls.total_bytes / contributors;
    }
  }

  /// The set of one member of an intercommunicator, followed by one of its groups.
  int add_set(int set, int place, std::span<const int> group) {
    const auto [entry, is_new] = derived_sets_.try_emplace({set, place}, length(model_.sets));
    if (!is_new) return entry->second;
    RankSet derived{{model_.sets[set].ranks[place]}};
    derived.ranks.insert(derived.ranks.end(), group.begin(), group.end());
    model_.sets.push_back(std::move(derived));
    return entry->second;
  }

  /// A root works with the other group as if it were its first member. Without a root, a group
  /// collects its data at the other's first member, and the result spreads through that group.
  void add_between_groups(Calls calls, const CollectiveUse& use, const RankSet& set) {
    const auto local = std::span(set.ranks).first(set.local_size);
    const auto remote = std::span(set.ranks).subspan(set.local_size);
    Operation& operation = calls.form.operation;
    if (operation == Operation::kAlltoall) {
      bytes_[{use.set, Algorithm::kPairwiseAlltoall, false, false}][0] +=
          calls.total_bytes / length(local);
    } else if (use.root >= 0) {
      const int root = std::min(use.root, set.local_size - 1);
      add(calls, add_set(use.set, root, remote), 0, length(remote));
    } else {
      const bool gathers =
          operation == Operation::kAllgather || operation == Operation::kAllgatherv;
      operation = gathers ? Operation::kGather : Operation::kReduce;
      add(calls, add_set(use.set, set.local_size, local), 0, length(local));
      operation = Operation::kBcast;
      add(calls, add_set(use.set, 0, remote), 0, gathers ? 1 : length(local));
    }
  }

  MpiFamily mpi_;
  CollectiveModel model_;
  std::map<std::pair<int, int>, int> derived_sets_;
  std::map<std::tuple<int, Algorithm, bool, bool>, std::map<int, double>> bytes_;
};

}  // namespace

CollectiveModel CollectiveModel::of(const Collectives& collectives, MpiFamily mpi) {
  return ModelBuilder(collectives, mpi).finish();
}

}  // namespace georank
