#include "core/collectives/rank_set.hpp"

#include <algorithm>
#include <cstdlib>

#include "core/base/error.hpp"
#include "core/base/numbers.hpp"

namespace georank {
namespace {

std::string format_group(std::span<const int> ranks) {
  std::vector<std::string> parts;
  for (const auto& [first, step, count] : progressions_of(ranks)) {
    const int last = first + step * (count - 1);
    parts.push_back(count == 1            ? concat(first)
                    : count == 2          ? concat(first, ' ', last)
                    : std::abs(step) == 1 ? concat(first, "..", last)
                                          : concat(first, "..", last, '/', std::abs(step)));
  }
  return join(parts, " ");
}

Progression parse_progression(std::string_view word, int world_size) {
  const auto number = [&](std::string_view digits, int least) {
    const auto value = to_integer(digits);
    if (!value || *value < least || *value >= world_size) {
      reject(quote(word), " is not a range of ranks below ", world_size);
    }
    return static_cast<int>(*value);
  };
  const auto dots = word.find("..");
  const int first = number(word.substr(0, dots), 0);
  if (dots == std::string_view::npos) return {first, 0, 1};
  const std::string_view rest = word.substr(dots + 2);
  const auto slash = rest.find('/');
  const int last = number(rest.substr(0, slash), 0);
  const int stride = slash == std::string_view::npos ? 1 : number(rest.substr(slash + 1), 1);
  return {first, last < first ? -stride : stride, std::abs(last - first) / stride + 1};
}

}  // namespace

std::vector<Progression> progressions_of(std::span<const int> values) {
  std::vector<Progression> result;
  for (int i = 0; i < length(values); ++i) {
    if (i > 0 && result.back().count == 1) result.back().step = values[i] - values[i - 1];
    if (i == 0 || result.back().step != values[i] - values[i - 1]) {
      result.push_back({values[i], 0, 0});
    }
    ++result.back().count;
  }
  return result;
}

std::vector<int> values_of(std::span<const Progression> progressions) {
  std::vector<int> values;
  for (const auto& [first, step, count] : progressions) {
    for (int i = 0; i < count; ++i) values.push_back(first + i * step);
  }
  return values;
}

std::string format_rank_set(const RankSet& set) {
  const std::span ranks(set.ranks);
  if (set.local_size == 0) return format_group(ranks);
  return format_group(ranks.first(set.local_size)) + " & " +
         format_group(ranks.subspan(set.local_size));
}

RankSet parse_rank_set(std::string_view text, int world_size) {
  RankSet set;
  for (const auto word : words(text)) {
    if (word == "&" && set.local_size == 0) {
      set.local_size = length(set.ranks);
      continue;
    }
    const Progression run = parse_progression(word, world_size);
    if (length(set.ranks) + run.count > world_size) reject(quote(text), " repeats a rank");
    for (int i = 0; i < run.count; ++i) set.ranks.push_back(run.first + i * run.step);
  }
  if (length(set.ranks) == set.local_size) reject(quote(text), " has a group without ranks");
  auto sorted = set.ranks;
  std::ranges::sort(sorted);
  if (std::ranges::adjacent_find(sorted) != sorted.end()) reject(quote(text), " repeats a rank");
  return set;
}

}  // namespace georank
