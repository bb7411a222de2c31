#pragma once

#include <set>

#include "core/store/store.hpp"

namespace georank {

/// What a store is thought to hold. Jobs that end at once may miss each other's part, which the
/// next pruning makes good.
struct StoreUsage {
  double bytes = 0;
  /// Since the last pruning.
  int jobs = 0;
};

std::string format_usage(const StoreUsage& usage);
StoreUsage read_usage(const TextFile& file);

/// Keeps a store within its bounds, and looks through it only when it may have left them. It
/// touches only files that are named as the store's own are.
class Pruner {
 public:
  Pruner(const Store& store, double most_megabytes)
      : folder_(store.own()), most_bytes_(1e6 * most_megabytes) {}

  /// Called whenever a job has written, with the size of all that it has in the store, and the
  /// last parts of its entry's and its log folder's names, which are kept. It never fails.
  void note(double bytes_of_job, const std::set<Store::Path>& own = {}) noexcept;

 private:
  StoreFolder folder_;
  double most_bytes_;
  /// This job's part of the usage, once it has one.
  std::optional<double> noted_bytes_;
};

}  // namespace georank
