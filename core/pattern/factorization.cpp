#include "core/pattern/factorization.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/numbers.hpp"

namespace georank {
namespace {

/// Tries every way to finish `chosen` with factors that do not rise.
void find_closest(int left, int axes, std::vector<int>& chosen, std::vector<int>& best) {
  if (length(chosen) == axes) {
    const auto cost = [](const std::vector<int>& factors) {
      return std::pair(factors.front() - factors.back(),
                       std::accumulate(factors.begin(), factors.end(), 0));
    };
    if (best.empty() || cost(chosen) < cost(best)) best = chosen;
    return;
  }
  for (const int factor : divisors(left)) {
    if (!chosen.empty() && factor > chosen.back()) break;
    if (std::pow(factor, axes - length(chosen)) < left) continue;
    chosen.push_back(factor);
    find_closest(left / factor, axes, chosen, best);
    chosen.pop_back();
  }
}

}  // namespace

std::vector<int> closest_factors(int size, int axes) {
  std::vector<int> chosen;
  std::vector<int> best;
  find_closest(size, axes, chosen, best);
  return best;
}

std::vector<int> greedy_factors(int size, int axes) {
  std::vector<int> factors(axes, 1);
  const auto primes = prime_factors(size);
  for (auto prime = primes.rbegin(); prime != primes.rend(); ++prime) {
    *std::ranges::min_element(factors) *= *prime;
  }
  std::ranges::sort(factors, std::greater());
  return factors;
}

std::vector<int> root_factors(int size, int axes) {
  std::vector<int> factors;
  for (int left = axes; left > 0; --left) {
    auto factor = static_cast<int>(std::lround(std::pow(size, 1.0 / left)));
    while (size % factor != 0) --factor;
    factors.push_back(factor);
    size /= factor;
  }
  return factors;
}

std::vector<int> fill_free_extents(std::vector<int> extents, int size, bool is_greedy) {
  std::vector<int> fixed_extents = extents;
  const auto free_axes = static_cast<int>(std::erase(fixed_extents, 0));
  if (free_axes == 0) return extents;
  if (size % product(fixed_extents) != 0) {
    reject("the grid ", join(extents, "x"), " cannot have ", size, " ranks");
  }
  const auto factors = (is_greedy ? greedy_factors : closest_factors)(
      static_cast<int>(size / product(fixed_extents)), free_axes);
  auto next = factors.begin();
  for (int& extent : extents) extent = extent == 0 ? *next++ : extent;
  return extents;
}

}  // namespace georank
