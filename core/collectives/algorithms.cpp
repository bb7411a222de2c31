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

void visit_tree(Algorithm tree, int size, int root, const VisitPair& visit) {
  for (int place = 1; place < size; ++place) {
    const int parent = parent_of(tree, place);
    visit((parent + root) % size, (place + root) % size,
          tree == Algorithm::kBinomialGather ? std::min(place - parent, size - place) : 1);
  }
}

/// Members exchange with those whose place differs in one bit. Where the size is no power of two,
/// the first few members pair up beforehand and exchange `pair_blocks`, and one of each pair goes
/// on.
template <class BlocksAt>
void visit_butterfly(int size, double pair_blocks, const BlocksAt& blocks_at,
                     const VisitPair& visit) {
  const int active = floor_power_of_two(size);
  const int pairs = size - active;
  const auto member = [&](int place) { return place < pairs ? 2 * place : place + pairs; };
  for (int pair = 0; pair < pairs; ++pair) {
    visit(2 * pair, 2 * pair + 1, pair_blocks);
    visit(2 * pair + 1, 2 * pair, pair_blocks);
  }
  for (int distance = 1; distance < active; distance *= 2) {
    const double blocks = blocks_at(distance, active);
    for (int place = 0; place < active; ++place) {
      visit(member(place), member(place ^ distance), blocks);
    }
  }
}

void visit_shift(int size, int distance, double blocks, const VisitPair& visit) {
  for (int place = 0; place < size; ++place) visit(place, (place + distance) % size, blocks);
}

void visit_bruck_allgather(int size, const VisitPair& visit) {
  for (int distance = 1; distance < size; distance *= 2) {
    visit_shift(size, size - distance, std::min(distance, size - distance), visit);
  }
}

/// Each step passes on the parts whose remaining distance has that step's bit.
void visit_bruck_alltoall(int size, const VisitPair& visit) {
  for (int distance = 1; distance < size; distance *= 2) {
    const int whole_periods = size / (2 * distance);
    const int parts = whole_periods * distance + std::max(size % (2 * distance) - distance, 0);
    visit_shift(size, distance, static_cast<double>(parts) / size, visit);
  }
}

}  // namespace

void for_each_message(Algorithm algorithm, int size, int root, const VisitPair& visit) {
  if (size < 2) return;
  switch (algorithm) {
    case Algorithm::kRecursiveDoublingSum:
      return visit_butterfly(
          size, 1, [](int /*distance*/, int /*active*/) { return 1.0; }, visit);
    case Algorithm::kNearFirstReduceScatter:
      return visit_butterfly(
          size, 0.625, [](int distance, int /*active*/) { return 0.5 / distance; }, visit);
    case Algorithm::kFarFirstReduceScatter:
      return visit_butterfly(
          size, 0.5, [](int distance, int active) { return 1.0 * distance / active; }, visit);
    case Algorithm::kRingReduceScatter:
      return visit_shift(size, 1, (size - 1.0) / size, visit);
    case Algorithm::kRecursiveDoublingAllgather:
      if (size != floor_power_of_two(size)) return visit_bruck_allgather(size, visit);
      return visit_butterfly(
          size, 0, [](int distance, int /*active*/) { return 1.0 * distance; }, visit);
    case Algorithm::kBruckAllgather:
      return visit_bruck_allgather(size, visit);
    case Algorithm::kRingAllgather:
      return visit_shift(size, 1, size - 1, visit);
    case Algorithm::kNeighborAllgather:
      if (size % 2 == 1) return visit_shift(size, 1, size - 1, visit);
      visit_shift(size, 1, (size - 1) / 2.0, visit);
      return visit_shift(size, size - 1, (size - 1) / 2.0, visit);
    case Algorithm::kBruckAlltoall:
      return visit_bruck_alltoall(size, visit);
    case Algorithm::kPairwiseAlltoall:
      for (int distance = 1; distance < size; ++distance) {
        visit_shift(size, distance, 1.0 / size, visit);
      }
      return;
    default:
      return visit_tree(algorithm, size, root, visit);
  }
}

}  // namespace georank
