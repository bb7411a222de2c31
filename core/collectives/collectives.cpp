#include "core/collectives/collectives.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/numbers.hpp"

namespace georank {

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

int Collectives::sets_with_bytes() const {
  std::vector<bool> has_bytes(sets.size());
  for (const CollectiveUse& use : uses) {
    if (use.volume.bytes > 0) has_bytes[use.set] = true;
  }
  return static_cast<int>(std::count(has_bytes.begin(), has_bytes.end(), true));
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
