#pragma once

#include <map>
#include <tuple>
#include <unordered_map>

#include "core/collectives/collectives.hpp"
#include "core/pattern/traffic.hpp"
#include "shim/engine/lifecycle/rank_log.hpp"

namespace georank::shim {

/// Sums the calls, times and collectives of all ranks, at slot 0.
class CallMerger {
 public:
  void add(const RankLog& log);

  /// The sets come in the order of their ranks, so the result does not depend on hashing.
  std::pair<CallTotals, Collectives> finish();

 private:
  struct FunctionSum {
    FunctionTotals totals;
    int ranks = 0;
  };

  int ranks_ = 0;
  CallTotals calls_{{}, std::vector<Volume>(kSizeClasses), {}, {}};
  std::map<int, FunctionSum> functions_;
  traffic::CallSiteMerger call_sites_;
  std::unordered_map<std::uint64_t, traffic::Totals::Set> sets_;
  /// By set, and then by function, root, size class and variant.
  std::unordered_map<std::uint64_t, std::map<std::tuple<int, int, int, Variant>, Volume>>
      collectives_;
};

}  // namespace georank::shim
