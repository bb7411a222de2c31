#include "core/collectives/collectives.hpp"

#include <algorithm>
#include <array>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/numbers.hpp"

namespace georank {

CollectiveForm CollectiveForm::of(std::string_view function) {
  constexpr std::array<std::string_view, static_cast<int>(Operation::kOther)> kNames{
      "bcast",   "reduce",  "allreduce", "scan",     "reduce_scatter", "reduce_scatter_block",
      "gather",  "gatherv", "scatter",   "scatterv", "allgather",      "allgatherv",
      "alltoall"};
  const std::string lower = lowercase(function.substr(function.find('_') + 1));
  std::string_view name = lower;
  if (name.ends_with("_c")) name.remove_suffix(2);
  const bool is_blocking = !name.starts_with('i') && !name.ends_with("_init");
  if (name.starts_with('i')) name.remove_prefix(1);
  if (name.ends_with("_init")) name.remove_suffix(5);
  if (name == "exscan") name = "scan";
  return {static_cast<Operation>(std::ranges::find(kNames, name) - kNames.begin()), is_blocking};
}

void Collectives::add_stored_set(std::string_view text, int world_size) {
  stored_members += sets.emplace_back(parse_rank_set(text, world_size)).ranks.size();
  if (stored_members > limits::kEdges) {
    reject("the sets of ranks are past the limit of ", limits::kEdges, " members");
  }
}

void Collectives::add_stored_use(CollectiveUse use) {
  if (use.set < 0 || use.set >= length(sets)) reject("there is no set of ranks ", use.set);
  if (use.root < -1 || use.root >= length(sets[use.set].ranks)) {
    reject("the root ", use.root, " is not in its set of ranks");
  }
  if (use.volume.count == 0) reject(quote(use.function), " has no calls");
  uses.push_back(std::move(use));
}

Collectives Collectives::modelled() const {
  Collectives result;
  std::vector<int> new_number(sets.size(), -1);
  for (const CollectiveUse& use : uses) {
    if (!use.is_modelled() || sets[use.set].ranks.size() < 2) continue;
    if (new_number[use.set] < 0) {
      new_number[use.set] = length(result.sets);
      result.sets.push_back(sets[use.set]);
    }
    result.uses.emplace_back(use).set = new_number[use.set];
  }
  return result;
}

Collectives Collectives::in_roles(std::span<const int> roles) const {
  Collectives result = *this;
  for (RankSet& set : result.sets) {
    auto moved = set.ranks;
    for (int& rank : moved) rank = roles[rank];
    if (progressions_of(moved).size() <= progressions_of(set.ranks).size()) {
      set.ranks = std::move(moved);
    }
  }
  return result;
}

}  // namespace georank
