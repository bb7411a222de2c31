// Times what slot 0 does for 131,072 slots of 1,000 kinds, whose ranks have uneven work.

#include <chrono>
#include <iostream>

#include "core/base/random.hpp"
#include "core/base/text.hpp"
#include "core/learn/profile.hpp"
#include "core/load/load.hpp"
#include "core/search/mapper.hpp"
#include "core/slots/kinds.hpp"

namespace georank {
namespace {

constexpr int kKinds = 1000;

/// One rank in ten has five times the work of the others.
Profile uneven_profile() {
  const Grid grid = Grid::with_faces({32, 64, 64});
  Profile profile{grid.size(), PlacedGrid{grid, {}}, {}};
  Random random(1);
  for (int rank = 0; rank < profile.ranks; ++rank) {
    profile.quantities.push_back({(random.below(10) == 0 ? 50.0 : 10.0) + random.below(3), 1e9, 0});
  }
  return profile;
}

void print_row(const Profile& profile, const std::string& network, bool is_dealt) {
  Settings settings{{"ranks-per-node", {"32", ""}}};
  if (!network.empty()) settings["network"] = {network, ""};
  const Options options = parse_options(settings);
  Machine machine = load_offline_machine(options, profile.ranks);
  std::vector<SlotTraits> slots(profile.ranks);
  for (int slot = 0; slot < profile.ranks; ++slot) {
    slots[slot].variables = is_dealt ? slot % kKinds : slot * kKinds / profile.ranks;
  }

  const auto start = std::chrono::steady_clock::now();
  machine.kind_of_slot = find_kinds(slots, machine.node_of_slot).of_slot;
  Team alone;
  const auto [before, after] =
      choose_mapping(profile.pattern(), machine, options.method, alone).claim;
  const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;

  constexpr int kWork = column_of(Quantity::kWork);
  std::cout << concat("| ", is_dealt ? "dealt in turn" : "blocks", " | ",
                      network.empty() ? "flat" : network, " | ",
                      fixed(after.off_node_volume / before.off_node_volume, 2), " | ",
                      fixed(after.fullest[kWork] / before.fullest[kWork], 2), " | ",
                      fixed(time.count(), 1), " |\n");
}

}  // namespace
}  // namespace georank

int main() {
  std::cout << "Slot 0 gathers " << sizeof(georank::SlotTraits) << " bytes from each rank.\n\n"
            << "| Kinds | Network | Off-node bytes | Fullest node's work | Seconds |\n"
            << "|---|---|---|---|---|\n";
  const georank::Profile profile = georank::uneven_profile();
  for (const bool is_dealt : {false, true}) {
    for (const char* network : {"", "torus:16x16x16"})
      georank::print_row(profile, network, is_dealt);
  }
}
