#include "shim/engine/traffic/steadiness.hpp"

#include <algorithm>

#include "shim/engine/traffic/ledger.hpp"

namespace georank::shim::traffic {
namespace {

/// Each side of a checkpoint vouches for this many times its own bytes. In a steady run, the
/// smaller side has a quarter of them or more.
constexpr double kReach = 8;

/// By the ledgers' keys.
using BytesByUse = FlatMap<double>;

BytesByUse bytes_by_use() {
  BytesByUse bytes;
  for_each_ledger([&](const Ledger& ledger) {
    const auto add = [&](std::uint64_t key, const Volume& volume) {
      bytes[key] += static_cast<double>(volume.bytes);
    };
    ledger.pairs.for_each(add);
    ledger.collectives.for_each([&](auto key, const auto& call) { add(key, call.volume); });
  });
  return bytes;
}

/// Never destroyed, since MPI_Finalize may run from an exit handler.
std::array<BytesByUse, 2>& checkpoints() {
  static auto* const kInstance = new std::array<BytesByUse, 2>;
  return *kInstance;
}

}  // namespace

void take_checkpoint() { checkpoints()[1] = std::exchange(checkpoints()[0], bytes_by_use()); }

Steadiness Steadiness::so_far() {
  const BytesByUse now = bytes_by_use();
  Steadiness found;
  now.for_each([&](auto /*key*/, double bytes) { found.bytes += bytes; });
  for (BytesByUse& checkpoint : checkpoints()) {
    double steady = 0;
    now.for_each([&](auto key, double bytes) {
      const double* const before = checkpoint.find(key);
      if (before != nullptr) steady += std::min(bytes, kReach * std::min(*before, bytes - *before));
    });
    found.steady_bytes = std::max(found.steady_bytes, steady);
  }
  return found;
}

}  // namespace georank::shim::traffic
