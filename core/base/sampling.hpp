#pragma once

#include <cmath>
#include <vector>

#include "core/base/numbers.hpp"

namespace georank {

/// Thins `items` to at most `most`, whose weights add up to the same total. The items are laid end
/// to end by weight and hit at even intervals, starting at the fraction `phase` of an interval, so
/// over all phases each keeps its own weight. `weight(item)` must return a reference.
template <class Item, class Weight>
std::vector<Item> sample_by_weight(std::vector<Item> items, int most, double phase,
                                   const Weight& weight) {
  if (length(items) <= most) return items;
  double total = 0;
  for (Item& item : items) total += weight(item);
  std::vector<Item> sample;
  double passed = 0;
  double hits = 0;
  for (Item& item : items) {
    passed += weight(item);
    const double reached = std::ceil(passed / total * most - phase);
    if (!(reached > hits)) continue;
    weight(item) = (reached - hits) * total / most;
    hits = reached;
    sample.push_back(item);
  }
  return sample;
}

}  // namespace georank
