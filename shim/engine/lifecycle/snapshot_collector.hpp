#pragma once

#include <list>
#include <string>
#include <vector>

#include "shim/engine/exchange/collective.hpp"
#include "shim/engine/traffic/stopwatch.hpp"

namespace georank::shim {

/// Slot 0's side of the snapshots. It keeps the latest log of every slot, and never waits.
class SnapshotCollector {
 public:
  /// How long a snapshot is put off for the sake of ranks that have not posted yet.
  static constexpr traffic::Nanoseconds kGrace = 2 * traffic::kSecond;

  explicit SnapshotCollector(const Collective& slots)
      : comm_(slots.comm()), latest_(slots.size()), is_fresh_(slots.size()) {}

  /// `bytes` is the slot's packed RankLog.
  void take(int slot, std::string bytes);

  /// Starts to receive what has been posted, and takes what has arrived.
  void poll();
  [[nodiscard]] std::int64_t received() const { return received_; }

  /// Writes the logs and the profile if enough is new, and if the run can afford that.
  void write_if_due();

 private:
  struct Incoming {
    int slot = 0;
    std::string bytes;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  /// Returns true if the snapshot has a pattern.
  bool write();

  MPI_Comm comm_;
  std::list<Incoming> incoming_;
  std::int64_t received_ = 0;
  std::vector<std::string> latest_;
  /// The slots that have posted since the last snapshot, their number, and when the first did.
  std::vector<bool> is_fresh_;
  int fresh_ = 0;
  traffic::Nanoseconds first_fresh_time_ = 0;
  /// The time that all snapshots have taken.
  traffic::Nanoseconds cost_ = 0;
};

}  // namespace georank::shim
