#include "core/collectives/algorithms.hpp"

#include <algorithm>
#include <bit>

namespace georank {
namespace {

int floor_power_of_two(int value) {
  return static_cast<int>(std::bit_floor(static_cast<unsigned>(value)));
}

int parent_of(Algorithm tree, int place) {
  switch (tree) {
    case Algorithm::kStar:
      return 0;
    case Algorithm::kChain:
      return place - 1;
    case Algorithm::kBinaryTree: {
      // The tree is filled level by level, and siblings lie half a level apart.
      const int width = floor_power_of_two(place + 1);
      return width / 2 - 1 + (place + 1 - width) % (width / 2);
    }
    case Algorithm::kBinomialDoubling:
      return place - floor_power_of_two(place);
    case Algorithm::kFourNomial:
      return place & ~(3 << (std::countr_zero(static_cast<unsigned>(place)) / 2 * 2));
    default:
      return place & (place - 1);
  }
}

void visit_tree(Algorithm tree, int size, const VisitPair& visit) {
  for (int place = 1; place < size; ++place) {
    const int parent = parent_of(tree, place);
    visit(parent, place,
          tree == Algorithm::kBinomialGather ? std::min(place - parent, size - place) : 1, 1);
  }
}

/// The members of a butterfly, which are numbered anew without those that have paired up.
class Butterfly {
 public:
  explicit Butterfly(int size) : size_(size), pairs_(pairs_before_butterfly(size)) {}

  /// Calls `blocks(to, distance)` for the volume of each exchange.
  template <class Blocks>
  void visit_exchanges(const Blocks& blocks, const VisitPair& visit) const {
    for (int distance = 1; distance < size_ - pairs_; distance *= 2) {
      for (int from = 0; from < size_ - pairs_; ++from) {
        visit(member(from), member(from ^ distance), blocks(from ^ distance, distance), 1);
      }
    }
  }

  void visit_gather(const VisitPair& visit) const {
    for (int from = 1; from < size_ - pairs_; ++from) {
      const int distance = floor_power_of_two(from);
      visit(member(from), member(from - distance), 0.5 / distance, 1);
    }
  }

  /// The share of all members that the aligned run of `width` places around `place` stands for.
  [[nodiscard]] double share_of_run(int place, int width) const {
    const int paired = std::clamp(pairs_ - place / width * width, 0, width);
    return static_cast<double>(width + paired) / size_;
  }

 private:
  [[nodiscard]] int member(int place) const {
    return place < pairs_ ? 2 * place + 1 : place + pairs_;
  }

  int size_;
  int pairs_;
};

void visit_shift(int size, int distance, double blocks, double messages, const VisitPair& visit) {
  for (int place = 0; place < size; ++place) {
    visit(place, (place + distance) % size, blocks, messages);
  }
}

void visit_scan(int size, const VisitPair& visit) {
  for (int distance = 1; distance < size; distance *= 2) {
    for (int place = 0; place < size; ++place) {
      if ((place ^ distance) < size) visit(place, place ^ distance, 1, 1);
    }
  }
}

void visit_bruck_allgather(int size, const VisitPair& visit) {
  for (int distance = 1; distance < size; distance *= 2) {
    visit_shift(size, size - distance, std::min(distance, size - distance), 1, visit);
  }
}

/// Each step passes on the parts whose remaining distance has that step's bit.
void visit_bruck_alltoall(int size, const VisitPair& visit) {
  for (int distance = 1; distance < size; distance *= 2) {
    const int whole_periods = size / (2 * distance);
    const int parts = whole_periods * distance + std::max(size % (2 * distance) - distance, 0);
    visit_shift(size, distance, static_cast<double>(parts) / size, 1, visit);
  }
}

}  // namespace

int pairs_before_butterfly(int size) { return size - floor_power_of_two(size); }

void for_each_message(Algorithm algorithm, int size, const VisitPair& visit) {
  if (size < 2) return;
  const Butterfly butterfly(size);
  const double steps = size - 1;
  switch (algorithm) {
    case Algorithm::kFirstToSecond:
      return visit(0, 1, 1, 1);
    case Algorithm::kDissemination:
      for (int distance = 1; distance < size; distance *= 2)
        visit_shift(size, distance, 1, 1, visit);
      return;
    case Algorithm::kRecursiveDoublingScan:
      return visit_scan(size, visit);
    case Algorithm::kPairUp:
      for (int pair = 0; pair < pairs_before_butterfly(size); ++pair) {
        visit(2 * pair, 2 * pair + 1, 1, 1);
      }
      return;
    case Algorithm::kRecursiveDoublingSum:
      return butterfly.visit_exchanges([](int /*to*/, int /*distance*/) { return 1.0; }, visit);
    case Algorithm::kNearFirstReduceScatter:
      return butterfly.visit_exchanges([](int /*to*/, int distance) { return 0.5 / distance; },
                                       visit);
    case Algorithm::kFarFirstReduceScatter:
      return butterfly.visit_exchanges(
          [&](int to, int distance) { return butterfly.share_of_run(to, distance); }, visit);
    case Algorithm::kNearLastGather:
      return butterfly.visit_gather(visit);
    case Algorithm::kRingReduceScatter:
      return visit_shift(size, 1, steps / size, steps, visit);
    case Algorithm::kRecursiveDoublingAllgather:
      if (pairs_before_butterfly(size) > 0) return visit_bruck_allgather(size, visit);
      return butterfly.visit_exchanges([](int /*to*/, int distance) { return 1.0 * distance; },
                                       visit);
    case Algorithm::kBruckAllgather:
      return visit_bruck_allgather(size, visit);
    case Algorithm::kRingAllgather:
      return visit_shift(size, 1, steps, steps, visit);
    case Algorithm::kNeighborAllgather:
      if (size % 2 == 1) return visit_shift(size, 1, steps, steps, visit);
      visit_shift(size, 1, steps / 2, size / 4.0, visit);
      return visit_shift(size, size - 1, steps / 2, size / 4.0, visit);
    case Algorithm::kBruckAlltoall:
      return visit_bruck_alltoall(size, visit);
    case Algorithm::kPairwiseAlltoall:
      for (int distance = 1; distance < size; ++distance) {
        visit_shift(size, distance, 1.0 / size, 1, visit);
      }
      return;
    default:
      return visit_tree(algorithm, size, visit);
  }
}

}  // namespace georank
