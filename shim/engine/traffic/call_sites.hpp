#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "core/pattern/traffic.hpp"
#include "shim/engine/traffic/flat_map.hpp"

namespace georank::shim::traffic {

/// By return address and function number.
using CallSiteVolumes = FlatMap<Volume>;

/// Loads libunwind. Throws if it is missing.
void prepare_unwinding();

/// Stands for a call of `function` from the innermost frame that is neither georank's nor MPI's.
std::uint64_t call_site_key(int function);

/// A call site as an offset in its module, which is the same in every process in spite of address
/// space randomisation.
struct RawCallSite {
  std::string module;
  std::uint64_t offset = 0;
  int function = 0;
  Volume volume;
};

template <class Archive>
void fields(Archive& archive, RawCallSite& site) {
  archive(site.module, site.offset, site.function, site.volume);
}

std::vector<RawCallSite> locate(const CallSiteVolumes& volumes);

/// Sums the call sites of all ranks, at the root.
class CallSiteMerger {
 public:
  void add(const std::vector<RawCallSite>& sites);

  /// With the names and lines that the modules' files give, the heaviest first.
  [[nodiscard]] std::vector<CallSite> resolve() const;

 private:
  struct Sum {
    Volume volume;
    int ranks = 0;
  };
  std::map<std::tuple<std::string, std::uint64_t, int>, Sum> sums_;
};

}  // namespace georank::shim::traffic
