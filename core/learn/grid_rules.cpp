#include "core/learn/grid_rules.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>

#include "core/base/error.hpp"
#include "core/machine/levels.hpp"
#include "core/pattern/factorization.hpp"

namespace georank {
namespace {

/// A grid is carried over only if it leaves less than these shares of the traffic untold: in pairs,
/// and in collectives on parts of the world, whose sets at another size are not known.
constexpr double kMostMisfit = 0.5;
constexpr double kMostPartialCollectives = 0.1;

/// These bound the work on a long command line and on a grid of many axes.
constexpr int kMostArgumentRules = 10'000;
constexpr int kMostPermutedAxes = 5;
constexpr std::size_t kMostModels = 4;
/// No one mapping gains under more grids than this.
constexpr std::size_t kMostGuesses = 12;

/// Traffic cannot show an axis of one.
std::vector<int> without_ones(std::vector<int> extents) {
  std::erase(extents, 1);
  return extents;
}

using Rule = std::function<std::vector<int>(int ranks, const GridHints& hints)>;

bool explains(const Rule& rule, const GridSample& sample) {
  return !sample.extents.empty() &&
         without_ones(rule(sample.ranks, sample.hints)) == without_ones(sample.extents);
}

/// An anchor that a command line lacks gives 0.
Rule argument_rule(const std::vector<std::uint64_t>& anchors) {
  return [anchors](int /*ranks*/, const GridHints& hints) {
    std::vector<int> extents;
    for (const std::uint64_t anchor : anchors) {
      const auto found = std::ranges::find(hints.numbers, anchor, &ArgumentNumber::anchor);
      extents.push_back(found != hints.numbers.end() ? found->value : 0);
    }
    return extents;
  };
}

/// Every way to give each of the model's axes a number of its own from its arguments.
void list_argument_rules(const GridSample& model, std::vector<std::uint64_t>& anchors, int& steps,
                         std::vector<Rule>& rules) {
  if (anchors.size() == model.extents.size()) return rules.push_back(argument_rule(anchors));
  for (const ArgumentNumber& number : model.hints.numbers) {
    if (number.value != model.extents[anchors.size()] ||
        std::ranges::count(anchors, number.anchor) > 0 || ++steps > kMostArgumentRules) {
      continue;
    }
    anchors.push_back(number.anchor);
    list_argument_rules(model, anchors, steps, rules);
    anchors.pop_back();
  }
}

struct Factorization {
  std::vector<int> (*factors)(int size, int axes);
  /// For each axis, the fastest first, the place of its extent among the factors.
  std::vector<int> order;

  std::vector<int> operator()(int ranks, const GridHints& /*hints*/) const {
    const auto all = factors(ranks, length(order));
    auto extents = order;
    for (int& extent : extents) extent = all[extent];
    return extents;
  }
};

/// MPI_Cart_create takes the extents as MPI_Dims_create gives them. Other programs may turn them.
std::vector<Rule> list_dims_create_rules(const GridSample& model) {
  if (!model.hints.calls_dims_create) return {};
  const auto own = model.hints.is_open_mpi ? greedy_factors : closest_factors;
  const auto largest_fastest = sequence(length(model.extents));
  std::vector<Rule> rules{Factorization{own, {largest_fastest.rbegin(), largest_fastest.rend()}}};
  if (!model.is_declared || !explains(rules[0], model)) {
    rules.emplace_back(Factorization{own, largest_fastest});
  }
  return rules;
}

/// The likeliest first.
std::vector<Rule> list_near_cubic_rules(const GridSample& model) {
  const auto largest_fastest = sequence(length(model.extents));
  const std::vector<int> largest_slowest(largest_fastest.rbegin(), largest_fastest.rend());
  std::vector<Rule> rules;
  // Libraries that lay out a grid themselves tend to settle the middle axis of three first.
  if (!model.is_declared && largest_fastest.size() == 3) {
    rules.emplace_back(Factorization{root_factors, {1, 0, 2}});
  }
  if (!model.is_declared) rules.emplace_back(Factorization{closest_factors, largest_slowest});
  for (const auto factors : {closest_factors, greedy_factors, root_factors}) {
    rules.emplace_back(Factorization{factors, largest_fastest});
    rules.emplace_back(Factorization{factors, largest_slowest});
    for (auto order = largest_fastest;
         length(order) <= kMostPermutedAxes && std::ranges::next_permutation(order).found;) {
      rules.emplace_back(Factorization{factors, order});
    }
  }
  return rules;
}

std::vector<Rule> list_rules(GridRule kind, const GridSample& model) {
  if (kind == GridRule::kDimsCreate) return list_dims_create_rules(model);
  if (kind == GridRule::kNearCubic) return list_near_cubic_rules(model);
  std::vector<Rule> rules;
  std::vector<std::uint64_t> anchors;
  int steps = 0;
  list_argument_rules(model, anchors, steps, rules);
  return rules;
}

/// The rules of one kind that explain a model and the most other samples.
struct Explanation {
  GridRule kind = GridRule::kArguments;
  int model = 0;
  std::ptrdiff_t explained = 0;
  std::vector<Rule> rules = {};
};

Explanation explain(std::span<const GridSample> samples) {
  // A large grid of many axes shows the most of its stencil.
  auto models = sequence(length(samples));
  std::erase_if(models, [&](int i) { return samples[i].extents.empty(); });
  std::ranges::stable_sort(models, std::greater(), [&](int i) {
    return std::pair(samples[i].extents.size(), samples[i].ranks);
  });
  models.resize(std::min(models.size(), kMostModels));
  Explanation best;
  for (const auto kind : {GridRule::kArguments, GridRule::kDimsCreate, GridRule::kNearCubic}) {
    for (const int model : models) {
      for (Rule& rule : list_rules(kind, samples[model])) {
        if (!explains(rule, samples[model])) continue;
        const auto count = std::ranges::count_if(
            samples, [&](const GridSample& sample) { return explains(rule, sample); });
        if (count > best.explained) best = {kind, model, count};
        if (count == best.explained && kind == best.kind && model == best.model) {
          best.rules.push_back(std::move(rule));
        }
      }
    }
  }
  return best;
}

/// One size shows no order, since many programs order their factors differently from size to size.
/// Nor does a grid such as 2x2x2.
bool shows_order(const Rule& rule, std::span<const GridSample> samples) {
  std::set<int> sizes;
  for (const GridSample& sample : samples) {
    if (explains(rule, sample) &&
        std::ranges::count(sample.extents, sample.extents[0]) < length(sample.extents)) {
      sizes.insert(sample.ranks);
    }
  }
  return sizes.size() > 1;
}

/// The stencil's entry along each axis, or one without weight.
std::vector<StencilEntry> faces_of(const Grid& grid) {
  std::vector<StencilEntry> faces(grid.extents.size(), {{}, 0});
  for (const StencilEntry& entry : grid.stencil) {
    if (std::ranges::count(entry.offset, 0) != grid.dimensions() - 1) continue;
    const auto axis = std::ranges::find_if(entry.offset, [](int step) { return step != 0; });
    faces[axis - entry.offset.begin()] = entry;
  }
  return faces;
}

/// Where a fixed domain is cut up, a face's area is in proportion to the extent of its axis. Where
/// each rank has a fixed block, it is the same at any size. The faces that were seen tell which.
bool has_fixed_domain(const Grid& grid, bool otherwise) {
  const auto faces = faces_of(grid);
  const auto spread = [&](int power) {
    std::vector<double> scaled;
    for (int axis = 0; axis < grid.dimensions(); ++axis) {
      const double weight = faces[axis].weight;
      if (weight > 0) scaled.push_back(weight / std::pow(grid.extents[axis], power));
    }
    return scaled.empty() ? 1 : std::ranges::max(scaled) / std::ranges::min(scaled);
  };
  return std::abs(spread(1) - spread(0)) < 1e-9 ? otherwise : spread(1) < spread(0);
}

/// What the model could not show of its short axes is taken from its other axes.
void complete_short_axes(Grid& grid) {
  bool has_rings = false;
  bool has_lines = false;
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    if (grid.extents[axis] > 2) (grid.periodic[axis] ? has_rings : has_lines) = true;
  }
  const auto faces = faces_of(grid);
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    if (grid.order == Order::kColumn && grid.extents[axis] == 2 && has_rings && !has_lines) {
      grid.wrap_short_axis(axis);
    }
    const auto heaviest = std::ranges::max_element(faces, {}, &StencilEntry::weight);
    if (grid.extents[axis] > 1 || heaviest->weight == 0) continue;
    grid.stencil.push_back({std::vector<int>(grid.extents.size()),
                            heaviest->weight / grid.extents[heaviest - faces.begin()],
                            heaviest->messages});
    grid.stencil.back().offset[axis] = 1;
  }
}

/// A guess has only the stencil, so it would know nothing of many small messages beside it.
bool stencil_tells_messages(const Profile& profile, const PlacedGrid& placed) {
  const double told = placed.grid.of_messages().graph().total_weight();
  Flow all;
  for (const Flow& flow : profile.flows) {
    all.volume += flow.volume;
    all.messages += flow.messages;
  }
  return kBytesOfMessage * (all.messages - told) <=
         kMostMisfit * (all.volume + kBytesOfMessage * all.messages);
}

bool is_whole_world(const RankSet& set, int ranks) {
  return set.local_size == 0 && set.ranks == sequence(ranks);
}

}  // namespace

GridSample GridSample::of(const Profile& profile) {
  if (!profile.roles.empty()) return of(profile.in_roles());
  GridSample sample{profile.ranks, {}, false, profile.hints};
  const auto& placed = profile.grid;
  if (!placed || !placed->ranks.empty() || placed->grid.size() != profile.ranks ||
      (!profile.flows.empty() && profile.misfit > kMostMisfit) ||
      !stencil_tells_messages(profile, *placed)) {
    return sample;
  }
  double partial_bytes = 0;
  for (const CollectiveUse& use : profile.collectives.uses) {
    const bool is_partial = length(profile.collectives.sets[use.set].ranks) < profile.ranks;
    partial_bytes += is_partial ? static_cast<double>(use.volume.bytes) : 0;
  }
  if (partial_bytes > kMostPartialCollectives * placed->grid.graph().total_weight()) return sample;
  sample.extents = placed->grid.extents;
  sample.is_declared = placed->grid.order == Order::kRow;
  if (sample.is_declared) std::ranges::reverse(sample.extents);
  return sample;
}

std::vector<GridGuess> guess_grids(std::span<const GridSample> samples, int ranks,
                                   const Command& command, bool has_same_input) {
  auto [kind, likeliest, explained, rules] = explain(samples);
  if (rules.empty() || 2 * explained < length(samples)) return {};
  const GridSample& model = samples[likeliest];
  if (kind == GridRule::kNearCubic && !shows_order(rules[0], samples)) {
    if (!has_same_input) return {};
    std::ranges::move(list_near_cubic_rules(model), std::back_inserter(rules));
  }
  const GridHints hints{command.numbers_dividing(ranks)};
  std::vector<std::vector<int>> answers;
  for (const Rule& rule : rules) {
    const auto extents = rule(ranks, hints);
    if (product(extents) == ranks && std::ranges::count(answers, extents) == 0) {
      answers.push_back(extents);
    }
  }
  // Other samples of the model's very grid are there because their stencils differ.
  std::vector<GridGuess> guesses;
  for (int i = likeliest; i < length(samples); ++i) {
    if (samples[i].extents != model.extents) continue;
    for (const auto& extents : answers) guesses.push_back({i, extents, kind});
  }
  return guesses.size() <= kMostGuesses ? guesses : std::vector<GridGuess>{};
}

Profile carry_over(const Profile& model, const GridGuess& guess) {
  if (!model.roles.empty()) return carry_over(model.in_roles(), guess);
  if (!model.grid || model.grid->grid.extents.size() != guess.extents.size()) {
    reject("the profile does not have the grid that its rule was made from");
  }
  Grid grid = model.grid->grid;
  complete_short_axes(grid);
  auto extents = guess.extents;
  if (grid.order == Order::kRow) std::ranges::reverse(extents);
  const auto ranks = static_cast<int>(product(extents));
  if (has_fixed_domain(grid, guess.rule != GridRule::kArguments)) {
    for (StencilEntry& entry : grid.stencil) {
      for (int axis = 0; axis < grid.dimensions(); ++axis) {
        if (entry.offset[axis] == 0) entry.weight *= 1.0 * grid.extents[axis] / extents[axis];
      }
    }
  }
  grid.extents = extents;

  Profile profile{ranks, PlacedGrid{grid, {}}, {}};
  profile.program = model.program;
  profile.mpi = model.mpi;
  profile.library = model.library;
  profile.counts_messages = model.counts_messages;
  profile.may_use_gpu = model.may_use_gpu;
  profile.guess = GuessOrigin{guess.rule, model.ranks};
  std::vector<bool> is_carried;
  for (const RankSet& set : model.collectives.sets) {
    is_carried.push_back(is_whole_world(set, model.ranks));
  }
  profile.collectives.sets.push_back({sequence(ranks)});
  for (const CollectiveUse& use : model.collectives.uses) {
    if (!is_carried[use.set]) continue;
    const auto scaled = [&](std::uint64_t sum) {
      return sum == 0 ? 0 : ((sum - 1) / model.ranks + 1) * ranks;
    };
    profile.collectives.uses.push_back({use.function,
                                        0,
                                        std::min(use.root, ranks - 1),
                                        {scaled(use.volume.count), scaled(use.volume.bytes)},
                                        use.variant});
  }
  profile.collectives = profile.collectives.modelled();
  return profile;
}

}  // namespace georank
