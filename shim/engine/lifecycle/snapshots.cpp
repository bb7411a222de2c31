#include "shim/engine/lifecycle/snapshots.hpp"

#include <algorithm>
#include <mutex>
#include <numeric>

#include "core/base/log.hpp"
#include "shim/engine/exchange/relay.hpp"
#include "shim/engine/job/job.hpp"
#include "shim/engine/lifecycle/rank_log.hpp"
#include "shim/engine/lifecycle/snapshot_collector.hpp"

namespace georank::shim {
namespace {

using traffic::kSecond;
using traffic::Nanoseconds;
using traffic::now;

constexpr Nanoseconds kFirstPost = kFirstSnapshotSeconds * kSecond;
constexpr Nanoseconds kBusyPollInterval = kSecond / 100;
constexpr Nanoseconds kQuietPollInterval = kSecond / 10;
/// A rank whose calls are this far apart stays for this long after a post, to pass on those of
/// others.
constexpr Nanoseconds kLongStep = kSecond / 5;
constexpr Nanoseconds kLingering = kSecond / 50;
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
  explicit Snapshots(const Collective& slots) : slots_(slots), relay_(slots) {
    if (slots.is_root()) collector_.emplace(slots.size());
    traffic::due_time = next_checkpoint_;
  }

  void work() noexcept {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock || is_over_) return;
    const OwnThreadState own_state;
    try {
      if (now() >= std::min(next_checkpoint_, next_post_)) {
        next_checkpoint_ = INT64_MAX;
        if (now() >= next_post_) post();
        traffic::take_checkpoint();
      }
      if (relay_.poll()) last_news_ = now();
      if (collector_) {
        for (Relay::Post& post : relay_.take()) collector_->take(post.slot, std::move(post.bytes));
        collector_->write_if_due();
        job().root.value().show_life();
      }
      traffic::due_time = std::min({next_checkpoint_, next_post_, next_poll()});
    } catch (const std::exception& error) {
      if (collector_) log::warn(concat("there are no more snapshots: ", error.what()));
      stop();
    }
  }

  void end() {
    const std::lock_guard lock(mutex_);
    stop();
    collector_.reset();
    relay_.end();
  }

 private:
  void stop() {
    is_over_ = true;
    traffic::due_time = INT64_MAX;
  }

  void schedule_next_post() {
    const Nanoseconds elapsed = now() - job().start_time;
    // A rank that is late was silent, so what it does next may be news, and is posted soon.
    const bool was_silent = now() > next_post_ + SnapshotCollector::kLull && !is_follow_up_;
    Nanoseconds next = kFirstPost;
    while (next <= elapsed) next *= 2;
    is_follow_up_ = was_silent && elapsed + kFirstPost < next;
    next_post_ = job().start_time + (is_follow_up_ ? elapsed + kFirstPost : next);
    next_checkpoint_ = std::midpoint(now(), next_post_);
  }

  void post() {
    const bool calls_seldom = now() > next_post_ + kLongStep;
    schedule_next_post();
    relay_.post(pack_own_log(slots_.size()));
    last_news_ = now();
    // Posts would else take one of the program's steps for each level of the tree.
    if (!calls_seldom || slots_.tree().children.empty()) return;
    wait_until([&] {
      relay_.poll();
      return now() > last_news_ + kLingering;
    });
  }

  [[nodiscard]] Nanoseconds next_poll() const {
    if (now() < last_news_ + SnapshotCollector::kGrace) return now() + kBusyPollInterval;
    return collector_ || slots_.tree().is_above_others ? now() + kQuietPollInterval : INT64_MAX;
  }

  std::mutex mutex_;
  const Collective& slots_;
  Relay relay_;
  std::optional<SnapshotCollector> collector_;
  Nanoseconds next_post_ = job().start_time + kFirstPost;
  /// There is a checkpoint with each post, and one halfway between.
  Nanoseconds next_checkpoint_ = job().start_time + kFirstPost / 2;
  bool is_follow_up_ = false;
  bool is_over_ = false;
  Nanoseconds last_news_ = 0;
};

/// Never destroyed, since a thread may still look at it during MPI_Finalize.
Snapshots* snapshots = nullptr;

}  // namespace

void start_snapshots(const Collective& slots) {
  traffic::due_work = []() noexcept { snapshots->work(); };
  snapshots = new Snapshots(slots);
}

void end_snapshots() {
  if (snapshots != nullptr) snapshots->end();
}

}  // namespace georank::shim
