#include "shim/engine/lifecycle/snapshots.hpp"

#include <sched.h>

#include <algorithm>
#include <list>
#include <mutex>

#include "core/base/log.hpp"
#include "shim/engine/lifecycle/gatherer.hpp"
#include "shim/engine/traffic/translation.hpp"

namespace georank::shim {
namespace {

using traffic::Nanoseconds;

constexpr Nanoseconds kSecond = 1'000'000'000;
/// Ranks post at this time after MPI_Init, and then at twice that, four times that, and so on. With
/// the grace below, a job of 10 s has left its first snapshot.
constexpr Nanoseconds kFirstPost = 6 * kSecond;
/// How long slot 0 lets a snapshot lie for the sake of ranks that have not posted yet.
constexpr Nanoseconds kGrace = 2 * kSecond;
constexpr Nanoseconds kPollInterval = kSecond / 20;
/// Past the first snapshot, the run must be this many times as long as all of them have taken.
constexpr int kRunPerCost = 200;
/// Slot 0 holds all ranks' rows at once, which this keeps to about 500 MB.
constexpr int kMostRows = 1 << 24;

Nanoseconds now() { return traffic::time_on(CLOCK_MONOTONIC); }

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

/// Slot 0's side. It keeps the latest log of every slot.
class Collector {
 public:
  explicit Collector(const Collective& slots)
      : comm_(slots.comm()), latest_(slots.size()), is_fresh_(slots.size()) {}

  void take(int slot, std::string bytes) {
    latest_[slot] = std::move(bytes);
    if (is_fresh_[slot]) return;
    is_fresh_[slot] = true;
    if (fresh_++ == 0) first_fresh_time_ = now();
  }

  void poll() {
    for (int has_message = 1; has_message != 0;) {
      MPI_Message message = MPI_MESSAGE_NULL;
      MPI_Status status;
      // Matching takes the message for good, so the room for its request is made first.
      incoming_.emplace_back();
      PMPI_Improbe(MPI_ANY_SOURCE, 0, comm_, &has_message, &message, &status);
      if (has_message == 0) {
        incoming_.pop_back();
        continue;
      }
      int size = 0;
      PMPI_Get_count(&status, MPI_BYTE, &size);
      Incoming& next = incoming_.back() = {status.MPI_SOURCE, std::string(size, '\0')};
      PMPI_Imrecv(next.bytes.data(), size, MPI_BYTE, &message, &next.request);
    }
    incoming_.remove_if([this](Incoming& next) {
      int is_done = 0;
      PMPI_Test(&next.request, &is_done, MPI_STATUS_IGNORE);
      if (is_done == 0) return false;
      take(next.slot, std::move(next.bytes));
      ++received_;
      return true;
    });
  }

  [[nodiscard]] std::int64_t received() const { return received_; }

  void write_if_due() {
    const Nanoseconds start = now();
    const int slots = length(latest_);
    if (fresh_ == 0 || (fresh_ < slots && start < first_fresh_time_ + kGrace) ||
        start - job().start_time < kRunPerCost * cost_) {
      return;
    }
    fresh_ = 0;
    is_fresh_.assign(slots, false);
    // The pattern of a few ranks would mislead the next run.
    if (2 * std::ranges::count(latest_, "") > slots) return;
    const Nanoseconds cpu_start = traffic::time_on(CLOCK_THREAD_CPUTIME_ID);
    // One that comes before any traffic must not put off the first that is of use.
    if (!write() && cost_ == 0) return;
    // On a crowded node, most of the elapsed time is other ranks' work and no loss.
    cost_ += std::max(traffic::time_on(CLOCK_THREAD_CPUTIME_ID) - cpu_start, (now() - start) / 2);
  }

 private:
  struct Incoming {
    int slot = 0;
    std::string bytes;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  /// Returns true if the snapshot has a pattern.
  bool write() {
    const int slots = length(latest_);
    std::vector<int> role_slots(slots, -1);
    // Data that a rank fetched is logged with the rank that it came from.
    std::vector<std::vector<TrafficRow>> fetched_from(slots);
    for (int slot = 0; slot < slots; ++slot) {
      if (latest_[slot].empty()) continue;
      const auto log = wire::unpack<RankLog>(latest_[slot]);
      role_slots[slot] = log.declared.role_slot;
      for (const TrafficRow& row : log.totals.rows) {
        if (row.source != traffic::world_rank_of_slot(slot))
          fetched_from[row.source].push_back(row);
      }
    }
    Gatherer gatherer(*job().root, job().options, std::move(role_slots), false);
    for (int rank = 0; rank < slots; ++rank) {
      const std::string& bytes = latest_[traffic::slot_of_world_rank(rank)];
      RankLog log = bytes.empty() ? RankLog{} : wire::unpack<RankLog>(bytes);
      auto& rows = log.totals.rows;
      std::erase_if(rows, [&](const TrafficRow& row) { return row.source != rank; });
      rows.insert(rows.end(), fetched_from[rank].begin(), fetched_from[rank].end());
      gatherer.add(std::move(log));
    }
    gatherer.conclude();
    const std::string folder = gatherer.write({});
    if (cost_ == 0 && gatherer.has_pattern() && !folder.empty()) {
      log::info("in case the job is cut short, its logs so far are in " + folder);
    }
    return gatherer.has_pattern();
  }

  MPI_Comm comm_;
  std::list<Incoming> incoming_;
  std::int64_t received_ = 0;
  std::vector<std::string> latest_;
  std::vector<bool> is_fresh_;
  int fresh_ = 0;
  Nanoseconds first_fresh_time_ = 0;
  Nanoseconds cost_ = 0;
};

class Snapshots {
 public:
  explicit Snapshots(MPI_Comm comm) : slots_(comm) {
    if (slots_.is_root()) collector_.emplace(slots_);
    traffic::due_time = next_post_;
  }

  void work() noexcept {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock || is_over_) return;
    const OwnArithmetic arithmetic;
    try {
      if (now() >= next_post_) post();
      if (collector_) {
        collector_->poll();
        collector_->write_if_due();
      }
      traffic::due_time = collector_ ? now() + kPollInterval : next_post_;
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
    const bool was_silent = now() > next_post_ + kGrace && !is_follow_up_;
    Nanoseconds next = kFirstPost;
    while (next <= elapsed) next *= 2;
    is_follow_up_ = was_silent && elapsed + kFirstPost < next;
    next_post_ = job().start_time + (is_follow_up_ ? elapsed + kFirstPost : next);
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
  std::optional<Collector> collector_;
  Nanoseconds next_post_ = job().start_time + kFirstPost;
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
