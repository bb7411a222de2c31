#pragma once

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <numeric>
#include <span>
#include <vector>

namespace georank {

/// A container's size as an int, the type of every rank, slot and node.
template <class Container>
int length(const Container& container) {
  return static_cast<int>(std::size(container));
}

/// 0, 1, ..., count - 1.
inline std::vector<int> sequence(int count) {
  std::vector<int> values(count);
  std::iota(values.begin(), values.end(), 0);
  return values;
}

inline std::vector<int> inverse(std::span<const int> permutation) {
  std::vector<int> result(permutation.size());
  for (int i = 0; i < length(permutation); ++i) result[permutation[i]] = i;
  return result;
}

/// The product of positive factors, held at 2^31 so that it cannot overflow.
inline std::int64_t product(std::span<const int> factors) {
  std::int64_t result = 1;
  for (const int factor : factors) result = std::min(result * factor, std::int64_t{1} << 31);
  return result;
}

/// Where part `index` begins when `total` things are dealt evenly into `parts`.
inline int share_begin(int total, int parts, int index) {
  return static_cast<int>(std::int64_t{total} * index / parts);
}

/// In ascending order, with repeats.
inline std::vector<int> prime_factors(int value) {
  std::vector<int> primes;
  for (int prime = 2; prime <= value / prime; ++prime) {
    for (; value % prime == 0; value /= prime) primes.push_back(prime);
  }
  if (value > 1) primes.push_back(value);
  return primes;
}

/// In ascending order.
inline std::vector<int> divisors(int value) {
  std::vector<int> result;
  for (int divisor = 1; divisor <= value / divisor; ++divisor) {
    if (value % divisor == 0) result.push_back(divisor);
  }
  for (int i = length(result) - 1; i >= 0; --i) {
    if (result[i] != value / result[i]) result.push_back(value / result[i]);
  }
  return result;
}

/// Steps `digits` to the next value, last digit fastest. False after the last value.
inline bool count_on(std::span<int> digits, std::span<const int> radices) {
  for (int i = length(digits) - 1; i >= 0; --i) {
    if (++digits[i] < radices[i]) return true;
    digits[i] = 0;
  }
  return false;
}

/// The items 0, 1, ... sorted into groups, each in ascending order.
class Groups {
 public:
  Groups() = default;
  Groups(std::span<const int> group_of_item, int count)
      : begin_(count + 1), items_(group_of_item.size()) {
    for (const int group : group_of_item) ++begin_[group];
    std::partial_sum(begin_.begin(), begin_.end(), begin_.begin());
    for (int item = length(items_) - 1; item >= 0; --item) {
      items_[--begin_[group_of_item[item]]] = item;
    }
  }

  [[nodiscard]] std::span<const int> operator[](int group) const {
    return {items_.data() + begin_[group], items_.data() + begin_[group + 1]};
  }
  std::span<int> operator[](int group) {
    return {items_.data() + begin_[group], items_.data() + begin_[group + 1]};
  }

 private:
  std::vector<int> begin_;
  std::vector<int> items_;
};

/// The lower one of an even number, and 0 of none.
inline double median_of(std::vector<double> values) {
  if (values.empty()) return 0;
  const auto middle = values.begin() + (length(values) - 1) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

}  // namespace georank
