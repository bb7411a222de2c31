#pragma once

#include <string>
#include <vector>

#include "shim/engine/traffic/stopwatch.hpp"

namespace georank::shim {

/// Slot 0's side of the snapshots. It keeps the latest log of every slot, and never waits.
class SnapshotCollector {
 public:
  /// A snapshot is put off for the sake of ranks that have not posted yet, until none has come for
  /// the first of these, and at most for the second.
  static constexpr traffic::Nanoseconds kLull = 3 * traffic::kSecond / 2;
  static constexpr traffic::Nanoseconds kGrace = 3 * traffic::kSecond;

  explicit SnapshotCollector(int slots) : latest_(slots), is_fresh_(slots) {}

  /// `bytes` is the slot's packed RankLog.
  void take(int slot, std::string bytes);

  /// Writes the logs and the profile if enough is new, and if the run can afford that.
  void write_if_due();

 private:
  /// Returns true if the snapshot has a pattern.
  bool write();

  std::vector<std::string> latest_;
  /// The slots that have posted since the last snapshot, their number, and when the first and the
  /// last did.
  std::vector<bool> is_fresh_;
  int fresh_ = 0;
  traffic::Nanoseconds first_fresh_time_ = 0;
  traffic::Nanoseconds last_fresh_time_ = 0;
  /// The time that all snapshots have taken.
  traffic::Nanoseconds cost_ = 0;
};

}  // namespace georank::shim
