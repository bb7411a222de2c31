#pragma once

#include <mpi.h>

#include <atomic>
#include <memory>
#include <vector>

#include "core/pattern/traffic.hpp"

namespace georank::shim::traffic {

/// One message between this rank and another.
struct Transfer {
  /// The program's world rank of the other, or negative if it has none.
  int peer;
  TrafficKind kind;
  std::uint64_t bytes;
  /// The data comes from the peer, as in MPI_Get.
  bool is_fetched = false;
};

/// What each start of a persistent or partitioned request sends.
struct RequestPlan {
  std::vector<Transfer> transfers;
  std::uint64_t bytes = 0;
  /// Set when the request is freed, for the threads that have kept the plan.
  std::atomic<bool> is_stale{false};
};

/// The plans of all threads, by request. These take a lock, so threads keep what they find.
void store_plan(MPI_Request request, std::shared_ptr<RequestPlan> plan);
std::shared_ptr<RequestPlan> find_plan(MPI_Request request);
void forget_plan(MPI_Request request);

}  // namespace georank::shim::traffic
