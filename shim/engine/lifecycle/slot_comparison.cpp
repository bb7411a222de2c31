#include "shim/engine/lifecycle/slot_comparison.hpp"

#include "core/base/numbers.hpp"
#include "core/base/text.hpp"
#include "core/slots/environment.hpp"
#include "shim/engine/exchange/wire_core.hpp"

namespace georank::shim {
namespace {

/// The names of differences come from this many slots at most.
constexpr int kMostWitnesses = 8;

/// Collective. Drops the variables that repeat the same one of `numbers` on every slot, unless they
/// could as well hold the slot's number in the job. Returns whether any slot has a difference left.
bool drop_repetitions(const Collective& world, const std::vector<Variable>& first,
                      const Environment& own, std::vector<std::string> numbers,
                      std::vector<Variable>& different) {
  constexpr std::uint64_t kDiffers = 1ULL << 63;
  const std::uint64_t not_the_slot = 1ULL << numbers.size();
  numbers.push_back(concat(world.rank()));
  // For each of the first slot's variables, a bit for each number that it is not. One more word is
  // for the variables that the first slot lacks.
  std::vector<std::uint64_t> misses(first.size() + 1);
  const auto word_of = [&](const Variable& variable) -> std::uint64_t& {
    return misses[std::ranges::find(first, variable.name, &Variable::name) - first.begin()];
  };
  for (int i = 0; i < length(first); ++i) {
    const auto found = own.find(first[i].name);
    for (int bit = 0; bit < length(numbers); ++bit) {
      if (found == own.end() || found->second != numbers[bit]) misses[i] |= 1ULL << bit;
    }
  }
  for (const Variable& variable : different) word_of(variable) |= kDiffers;
  world.bitwise_or(misses);
  const auto repeats = [&](std::uint64_t word) {
    return (word & not_the_slot) != 0 && (~word & (not_the_slot - 1)) != 0;
  };
  std::erase_if(different, [&](const Variable& variable) { return repeats(word_of(variable)); });
  return std::ranges::any_of(
      misses, [&](std::uint64_t word) { return (word & kDiffers) != 0 && !repeats(word); });
}

/// Collective. In each round, the lowest slot that has any differences left names them.
std::vector<std::string> name_differences(const Collective& world,
                                          const std::vector<Variable>& different) {
  std::vector<std::string> names;
  for (int round = 0; round < kMostWitnesses; ++round) {
    std::vector<std::string> more;
    for (const Variable& variable : different) {
      if (std::ranges::count(names, variable.name) == 0) more.push_back(variable.name);
    }
    std::array<std::int64_t, 1> from_end{more.empty() ? 0 : world.size() - world.rank()};
    world.maximum(from_end);
    if (from_end[0] == 0) break;
    std::string bytes = wire::pack(more);
    world.broadcast(bytes, world.size() - static_cast<int>(from_end[0]));
    std::ranges::copy(wire::unpack<std::vector<std::string>>(bytes), std::back_inserter(names));
  }
  return names;
}

}  // namespace

SlotComparison compare_slots(const Collective& world, SlotTraits own, const Options& options) {
  const Environment whole = own_environment();
  const Environment environment = without_harmless(whole, options.ignored_variables);
  // Most jobs are spared all further steps. Where the counts of cores agree, which they are is no
  // matter.
  SlotTraits at_a_glance = own;
  at_a_glance.binding = at_a_glance.input = 0;
  at_a_glance.variables = hash_of(variables_of(environment, {}));
  using Value = std::optional<std::int64_t>;
  const auto [are_alike, has_one_input, has_one_size, has_one_name] =
      world.agree_on_each(std::array{
          Value(own.runtime == kNoRuntime ? fingerprint(wire::pack(at_a_glance)) : -1),
          world.is_root() ? Value() : Value(own.input), Value(own.program), Value(own.name)});
  if (are_alike && has_one_input) return {};
  if (has_one_size && !has_one_name) own.read_program();

  const auto variables = variables_of(
      environment, without_harmless(daemon_environment(whole), options.ignored_variables));
  std::string bytes = wire::pack(variables);
  world.broadcast(bytes);
  const auto first = wire::unpack<std::vector<Variable>>(bytes);
  std::vector<Variable> different = differences(variables, first);
  const int place =
      options.ranks_per_node > 0 ? world.rank() % options.ranks_per_node : launcher_place(whole);
  const bool has_differences =
      drop_repetitions(world, first, environment, own_numbers(whole, place), different);
  own.variables = hash_of(different);
  SlotComparison comparison{wire::as_items<SlotTraits>(world.gather(wire::pack(own))), {}};
  if (has_differences) comparison.variables = name_differences(world, different);
  return comparison;
}

}  // namespace georank::shim
