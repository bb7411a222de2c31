#include "core/learn/sketch.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/base/names.hpp"
#include "core/base/random.hpp"
#include "core/base/text.hpp"
#include "core/machine/levels.hpp"

namespace georank {
namespace {

/// Runs of one input differ by a tenth of this if each flow varies by a fifth. With a random ring
/// among its benchmarks, hpcc differs from itself by six times as much.
constexpr double kMostAlikeDistance = 0.02;

class Sketcher {
 public:
  /// Each key may come only once.
  void add(std::uint64_t key, double weight) {
    constexpr int kRows = 3;
    constexpr int kColumns = Sketch::kSize / kRows;
    total_ += kRows * weight;
    const double root = std::sqrt(weight);
    std::uint64_t bits = Random(key).next();
    for (int row = 0; row < kRows; ++row, bits >>= 16) {
      sums_[std::size_t{kColumns} * row + (bits >> 1) % kColumns] += (bits & 1) != 0 ? root : -root;
    }
  }

  void add_edges(const Graph& graph, std::uint64_t kind, double scale) {
    graph.for_each_edge([&](std::uint64_t rank, const Arc& arc) {
      add(kind << 62 | rank << 31 | static_cast<unsigned>(arc.to), scale * arc.weight);
    });
  }

  [[nodiscard]] Sketch finish() const {
    Sketch sketch;
    if (total_ == 0) return sketch;
    for (const double sum : sums_) {
      sketch.values.push_back(
          static_cast<int>(std::lround(Sketch::kUnit * sum / std::sqrt(total_))));
    }
    return sketch;
  }

 private:
  std::array<double, Sketch::kSize> sums_{};
  double total_ = 0;
};

}  // namespace

Sketch Sketch::of_traffic(const Profile& profile) {
  if (!profile.roles.empty()) return of_traffic(profile.in_roles());
  Sketcher sketcher;
  sketcher.add_edges(profile.bytes_of_pairs(), 0, 1);
  if (const auto messages = profile.messages_of_pairs()) {
    sketcher.add_edges(*messages, 1, kBytesOfMessage);
  }
  // Which light flows were sampled is a matter of chance, so they count as one.
  std::map<std::uint64_t, double> others;
  for (const Flow& flow : profile.light_flows) {
    others[stable_hash("light")] += flow.volume + kBytesOfMessage * flow.messages;
  }
  std::vector<std::uint64_t> sets;
  for (const RankSet& set : profile.collectives.sets) {
    sets.push_back(stable_hash(format_rank_set(set)));
  }
  for (const CollectiveUse& use : profile.collectives.uses) {
    others[sets[use.set] + stable_hash(use.function)] +=
        static_cast<double>(use.volume.bytes) +
        kBytesOfMessage * static_cast<double>(use.volume.count);
  }
  for (const auto& [key, weight] : others) sketcher.add(key, weight);
  return sketcher.finish();
}

Sketch Sketch::of_burdens(const Profile& profile) {
  if (!profile.roles.empty()) return of_burdens(profile.in_roles());
  const QuantityTable burdens = clear_differences(profile.quantities);
  const Amounts most = most_of_each(burdens);
  Sketcher sketcher;
  for (std::size_t rank = 0; rank < burdens.size(); ++rank) {
    for (std::size_t i = 0; i < most.size(); ++i) {
      if (most[i] > 0) sketcher.add(rank << 8 | i, burdens[rank][i] / most[i]);
    }
  }
  return sketcher.finish();
}

double Sketch::distance(const Sketch& other) const {
  if (values.size() != other.values.size()) return 1;
  double sum = 0;
  for (int i = 0; i < length(values); ++i) sum += std::pow(values[i] - other.values[i], 2);
  return sum / kUnit / kUnit;
}

bool Sketch::is_like(const Sketch& other) const { return distance(other) <= kMostAlikeDistance; }

}  // namespace georank
