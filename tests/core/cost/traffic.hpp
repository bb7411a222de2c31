#pragma once

#include "core/files/profile_file.hpp"
#include "core/learn/observations.hpp"
#include "tests/core/support.hpp"

namespace georank::test {

/// What each rank sends to each neighbour along one axis.
struct Halo {
  double bytes = 0;
  double messages = 0;
};

/// A grid in row order, with one halo for each axis.
inline Observations halo_traffic(const std::vector<int>& extents, const std::vector<Halo>& halos) {
  Grid grid = Grid::with_faces(extents);
  Observations seen{grid.size()};
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    grid.stencil = {{std::vector<int>(extents.size())}};
    grid.stencil[0].offset[axis] = 1;
    for (const Flow& edge : grid.graph().flows()) {
      seen.traffic.push_back(
          {edge.source, edge.destination, halos[axis].bytes, halos[axis].messages});
      seen.traffic.push_back(
          {edge.destination, edge.source, halos[axis].bytes, halos[axis].messages});
    }
  }
  return seen;
}

inline void add_world_calls(Observations& seen, const char* function, std::uint64_t calls,
                            std::uint64_t block, Variant variant = {}) {
  seen.collectives.sets = {{sequence(seen.ranks)}};
  seen.collectives.uses.push_back(
      {function, 0, -1, {calls * seen.ranks, calls * block * seen.ranks}, variant});
}

/// By way of the stored file.
inline Profile stored_profile(const Observations& seen, const MpiLibrary& mpi = {}) {
  Profile profile = learn(seen);
  profile.library = mpi;
  return read_profile(file_of(format_profile(profile)));
}

inline Choice choice_for(const Profile& profile, std::string_view settings) {
  const Options options = options_of(settings);
  Team alone;
  return choose_mapping(profile.pattern(), load_offline_machine(options, profile.ranks),
                        options.method, alone);
}

inline double bytes_left(const Reading& reading) {
  return reading.after.off_node_volume / reading.before.off_node_volume;
}

}  // namespace georank::test
