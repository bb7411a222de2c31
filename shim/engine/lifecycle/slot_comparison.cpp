#include "shim/engine/lifecycle/slot_comparison.hpp"

#include "core/base/numbers.hpp"
#include "core/base/text.hpp"
#include "core/slots/environment.hpp"
#include "shim/engine/exchange/wire_core.hpp"

namespace georank::shim {
namespace {

/// Collective. Drops the variables that hold each slot's place on its node, unless they could as
/// well hold its number in the job.
void drop_places(const Collective& world, const std::vector<Variable>& first,
                 const Environment& own, int place, std::vector<Variable>& different) {
  std::vector<std::string> names;
  std::vector<std::int64_t> misses;
  for (const Variable& variable : first) {
    if (variable.value != hash_of_value("0")) continue;
    const auto found = own.find(variable.name);
    const auto differs_from = [&](int number) {
      return found == own.end() || found->second != concat(number);
    };
    names.push_back(variable.name);
    misses.insert(misses.end(), {differs_from(place), differs_from(world.rank())});
  }
  if (names.empty()) return;
  world.maximum(misses);
  for (int i = 0; i < length(names); ++i) {
    if (misses[2 * i] != 0 || misses[2 * i + 1] == 0) continue;
    std::erase_if(different, [&](const Variable& variable) { return variable.name == names[i]; });
  }
}

/// Collective. The names of the lowest slot that has any differences.
std::vector<std::string> name_differences(const Collective& world,
                                          const std::vector<Variable>& different) {
  std::array<std::int64_t, 1> from_end{different.empty() ? 0 : world.size() - world.rank()};
  world.maximum(from_end);
  if (from_end[0] == 0) return {};
  std::vector<std::string> names;
  names.reserve(different.size());
  for (const Variable& variable : different) names.push_back(variable.name);
  std::string bytes = wire::pack(names);
  world.broadcast(bytes, world.size() - static_cast<int>(from_end[0]));
  return wire::unpack<std::vector<std::string>>(bytes);
}

}  // namespace

SlotComparison compare_slots(const Collective& world, SlotTraits own, const Options& options) {
  const Environment whole = own_environment();
  const Environment environment = without_harmless(whole, options.ignored_variables);
  // Most jobs are spared all further steps. Where the counts of cores agree, which they are is no
  // matter.
  SlotTraits at_a_glance = own;
  at_a_glance.binding = 0;
  at_a_glance.variables = hash_of(variables_of(environment, {}));
  if (world.agree(own.runtime == kNoRuntime ? fingerprint(wire::pack(at_a_glance)) : -1)) return {};

  const auto variables = variables_of(
      environment, without_harmless(daemon_environment(whole), options.ignored_variables));
  std::string bytes = wire::pack(variables);
  world.broadcast(bytes);
  const auto first = wire::unpack<std::vector<Variable>>(bytes);
  std::vector<Variable> different = differences(variables, first);
  const int place =
      options.ranks_per_node > 0 ? world.rank() % options.ranks_per_node : launcher_place(whole);
  drop_places(world, first, environment, place, different);
  own.variables = hash_of(different);
  auto traits = wire::as_items<SlotTraits>(world.gather(wire::pack(own)));
  return {std::move(traits), name_differences(world, different)};
}

}  // namespace georank::shim
