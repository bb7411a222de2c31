#pragma once

#include <mpi.h>

#include <atomic>
#include <memory>
#include <optional>
#include <vector>

#include "core/collectives/forms.hpp"
#include "core/pattern/traffic.hpp"
#include "shim/engine/traffic/members.hpp"

namespace georank::shim::traffic {

/// One message between this rank and another.
struct Transfer {
  /// The program's world rank of the other, or a negative constant of Members.
  int peer;
  TrafficKind kind;
  std::uint64_t bytes;
  /// The data comes from the peer, as in MPI_Get.
  bool is_fetched = false;
};

/// One call of a collective. Where one member can know the bytes of all, it counts for all.
struct CollectiveCall {
  /// Null if they are not known, or not kept.
  const Members* members = nullptr;
  int function = 0;
  /// The root's place in the local group, or -1.
  int root = -1;
  /// The number of bits in the size of a block, since the size decides MPI's algorithm.
  int size_class = 0;
  /// The members that this counts for, and their bytes.
  Volume volume;
  Variant variant = {};
  /// Its bytes are among the transfers too.
  bool has_counted_pairs = false;
};

/// What each start of a persistent or partitioned request sends.
struct Sending {
  std::vector<Transfer> transfers;
  std::optional<CollectiveCall> collective;
  std::uint64_t bytes = 0;
};

struct RequestPlan {
  Sending sending;
  /// Set when the request is freed, for the threads that have kept the plan.
  std::atomic<bool> is_stale{false};
};

/// The plans of all threads, by request. These take a lock, so threads keep what they find.
void store_plan(MPI_Request request, Sending sending);
std::shared_ptr<RequestPlan> find_plan(MPI_Request request);
/// Unless `only` is null, another plan that the handle has been given meanwhile stays.
void forget_plan(MPI_Request request, const RequestPlan* only);
/// Called before a request is freed, with its address, which may be null.
void retire_request(const MPI_Request* request);

}  // namespace georank::shim::traffic
