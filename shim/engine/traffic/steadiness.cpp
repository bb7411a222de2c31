#include "shim/engine/traffic/steadiness.hpp"

#include <algorithm>

#include "core/machine/levels.hpp"
#include "shim/engine/traffic/ledger.hpp"

namespace georank::shim::traffic {
namespace {

/// Each side of a checkpoint vouches for this many times its own weight. In a steady run, the
/// smaller side has a quarter of it or more.
constexpr double kReach = 8;

/// By the ledgers' keys.
using WeightByUse = FlatMap<double>;

WeightByUse weight_by_use() {
  WeightByUse weights;
  for_each_ledger([&](const Ledger& ledger) {
    ledger.pairs.for_each([&](auto key, const Volume& volume) {
      weights[key] +=
          static_cast<double>(volume.bytes) + kBytesOfMessage * static_cast<double>(volume.count);
    });
    ledger.collectives.for_each([&](auto key, const CollectiveCall& call) {
      weights[key] += static_cast<double>(call.volume.bytes);
    });
  });
  return weights;
}

/// Never destroyed, since MPI_Finalize may run from an exit handler.
std::array<WeightByUse, 2>& checkpoints() {
  static auto* const kInstance = new std::array<WeightByUse, 2>;
  return *kInstance;
}

}  // namespace

void take_checkpoint() { checkpoints()[1] = std::exchange(checkpoints()[0], weight_by_use()); }

Steadiness Steadiness::so_far() {
  const WeightByUse now = weight_by_use();
  Steadiness found;
  now.for_each([&](auto /*key*/, double weight) { found.weight += weight; });
  for (WeightByUse& checkpoint : checkpoints()) {
    double steady = 0;
    now.for_each([&](auto key, double weight) {
      const double* const before = checkpoint.find(key);
      if (before != nullptr)
        steady += std::min(weight, kReach * std::min(*before, weight - *before));
    });
    found.steady_weight = std::max(found.steady_weight, steady);
  }
  return found;
}

}  // namespace georank::shim::traffic
