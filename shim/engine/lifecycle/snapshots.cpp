#include "shim/engine/lifecycle/snapshots.hpp"

#include <sched.h>

#include <algorithm>
#include <mutex>
#include <numeric>

#include "core/base/log.hpp"
#include "shim/engine/job/job.hpp"
#include "shim/engine/lifecycle/rank_log.hpp"
#include "shim/engine/lifecycle/snapshot_collector.hpp"

namespace georank::shim {
namespace {

using traffic::kSecond;
using traffic::Nanoseconds;
using traffic::now;

constexpr Nanoseconds kFirstPost = kFirstSnapshotSeconds * kSecond;
constexpr Nanoseconds kPollInterval = kSecond / 20;
/// Slot 0 holds all ranks' rows at once, which this keeps to about 500 MB.
constexpr int kMostRows = 1 << 24;

std::string pack_own_log(int ranks) {
  RankLog log = RankLog::so_far();
  auto& rows = log.totals.rows;
  if (const int most = std::max(kMostRows / ranks, 64); length(rows) > most) {
    std::ranges::nth_element(rows, rows.begin() + most, std::greater(),
                             [](const TrafficRow& row) { return row.volume.bytes; });
    for (const TrafficRow& row : std::span(rows).subspan(most)) {
      log.totals.unattributed_bytes += row.volume.bytes;
    }
    rows.resize(most);
  }
  return wire::pack(log);
}

class Snapshots {
 public:
  explicit Snapshots(MPI_Comm comm) : slots_(comm) {
    if (slots_.is_root()) collector_.emplace(slots_);
    traffic::due_time = next_checkpoint_;
  }

  void work() noexcept {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock || is_over_) return;
    const OwnArithmetic arithmetic;
    try {
      if (now() >= std::min(next_checkpoint_, next_post_)) {
        next_checkpoint_ = INT64_MAX;
        if (now() >= next_post_) post();
        traffic::take_checkpoint();
      }
      if (collector_) {
        collector_->poll();
        collector_->write_if_due();
      }
      traffic::due_time =
          collector_ ? now() + kPollInterval : std::min(next_checkpoint_, next_post_);
    } catch (const std::exception& error) {
      if (collector_) log::warn(concat("there are no more snapshots: ", error.what()));
      stop();
    }
  }

  void end() {
    const std::lock_guard lock(mutex_);
    stop();
    const std::int64_t posted = slots_.sum(posted_);
    while (collector_ && collector_->received() < posted) {
      collector_->poll();
      sched_yield();
    }
    collector_.reset();
    if (request_ != MPI_REQUEST_NULL) {
      PMPI_Wait(&request_, MPI_STATUS_IGNORE);
      PMPI_Request_free(&request_);
    }
    MPI_Comm comm = slots_.comm();
    PMPI_Comm_free(&comm);
  }

 private:
  void stop() {
    is_over_ = true;
    traffic::due_time = INT64_MAX;
  }

  void schedule_next_post() {
    const Nanoseconds elapsed = now() - job().start_time;
    // A rank that is late was silent, so what it does next may be news, and is posted soon.
    const bool was_silent = now() > next_post_ + SnapshotCollector::kGrace && !is_follow_up_;
    Nanoseconds next = kFirstPost;
    while (next <= elapsed) next *= 2;
    is_follow_up_ = was_silent && elapsed + kFirstPost < next;
    next_post_ = job().start_time + (is_follow_up_ ? elapsed + kFirstPost : next);
    next_checkpoint_ = std::midpoint(now(), next_post_);
  }

  void post() {
    schedule_next_post();
    if (collector_) return collector_->take(0, pack_own_log(slots_.size()));
    if (request_ != MPI_REQUEST_NULL) {
      int is_done = 0;
      PMPI_Test(&request_, &is_done, MPI_STATUS_IGNORE);
      if (is_done == 0) return;
      PMPI_Request_free(&request_);
    }
    outgoing_ = pack_own_log(slots_.size());
    // As a persistent send, this stays out of Open MPI's own count of the program's messages.
    PMPI_Send_init(outgoing_.data(), length(outgoing_), MPI_BYTE, 0, 0, slots_.comm(), &request_);
    PMPI_Start(&request_);
    ++posted_;
  }

  std::mutex mutex_;
  Collective slots_;
  std::optional<SnapshotCollector> collector_;
  Nanoseconds next_post_ = job().start_time + kFirstPost;
  /// There is a checkpoint with each post, and one halfway between.
  Nanoseconds next_checkpoint_ = job().start_time + kFirstPost / 2;
  bool is_follow_up_ = false;
  bool is_over_ = false;
  std::string outgoing_;
  MPI_Request request_ = MPI_REQUEST_NULL;
  std::int64_t posted_ = 0;
};

/// Never destroyed, since a thread may still look at it during MPI_Finalize.
Snapshots* snapshots = nullptr;

}  // namespace

void start_snapshots(const Collective& slots) {
  traffic::due_work = []() noexcept { snapshots->work(); };
  snapshots = new Snapshots(slots.duplicate());
}

void end_snapshots() {
  if (snapshots != nullptr) snapshots->end();
}

}  // namespace georank::shim
