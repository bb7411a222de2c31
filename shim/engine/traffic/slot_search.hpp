#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/base/numbers.hpp"

namespace georank::shim::traffic {

/// An order of processes that communicators are likely to follow, such as that of the world.
struct KnownOrder {
  std::vector<int> slots;
  /// For each slot of the job, its place in `slots`, or -1.
  std::vector<int> places;

  KnownOrder(std::vector<int> ordered_slots, int job_size)
      : slots(std::move(ordered_slots)), places(job_size, -1) {
    for (int place = 0; place < length(slots); ++place) places[slots[place]] = place;
  }
};

inline constexpr int kBlockSize = 64;

/// Finds the slots of a group's members where MPI can only look for a member by scanning another
/// group, as Open MPI does. Scanning the world for each member would be quadratic. So the world is
/// cut into blocks, and each member is first looked for where its predecessors suggest.
///
/// `find(member, block)` returns the member's slot if it is in that block, and else -1.
template <class Find>
class SlotSearch {
 public:
  SlotSearch(int job_size, std::span<const KnownOrder> orders, Find find)
      : job_size_(job_size), orders_(orders), find_(find) {}

  /// A process of another job gets -1. Returns nothing after `most_scans` scans of a block.
  std::optional<std::vector<int>> run(int members, std::int64_t most_scans) {
    for (int member = 0; member < members; ++member) {
      if (scans_ > most_scans) return std::nullopt;
      last_block_ = -1;
      slots_.push_back(locate(member));
    }
    return std::move(slots_);
  }

 private:
  /// Sets that leave out a few ranks here and there are common, so guesses go this far ahead.
  static constexpr int kLookAhead = 32;

  int locate(int member) {
    const int last = member > 0 ? slots_[member - 1] : -1;
    const int before_last = member > 1 ? slots_[member - 2] : -1;
    if (last >= 0 && before_last >= 0) {
      if (try_near(member, 2 * last - before_last)) return found_;
      for (const KnownOrder& order : orders_) {
        if (try_place(member, order, 2 * order.places[last] - order.places[before_last])) {
          return found_;
        }
      }
    }
    for (const KnownOrder& order : orders_) {
      for (int ahead = 1; last >= 0 && ahead <= kLookAhead; ++ahead) {
        if (try_place(member, order, order.places[last] + ahead)) return found_;
      }
    }
    const int start = std::max(last, 0);
    for (int distance = 0; distance < job_size_ + kBlockSize; distance += kBlockSize) {
      if (try_near(member, std::min(start + distance, job_size_ - 1)) ||
          try_near(member, std::max(start - distance, 0))) {
        return found_;
      }
    }
    return -1;
  }

  bool try_place(int member, const KnownOrder& order, int place) {
    return place >= 0 && place < length(order.slots) && try_near(member, order.slots[place]);
  }

  bool try_near(int member, int slot) {
    if (slot < 0 || slot >= job_size_ || slot / kBlockSize == last_block_) return false;
    last_block_ = slot / kBlockSize;
    ++scans_;
    found_ = find_(member, last_block_);
    return found_ >= 0;
  }

  int job_size_;
  std::span<const KnownOrder> orders_;
  Find find_;
  std::vector<int> slots_;
  std::int64_t scans_ = 0;
  int last_block_ = -1;
  int found_ = -1;
};

}  // namespace georank::shim::traffic
