#include "shim/engine/traffic/plans.hpp"

#include <mutex>
#include <unordered_map>

namespace georank::shim::traffic {
namespace {

struct Store {
  std::mutex mutex;
  std::unordered_map<MPI_Request, std::shared_ptr<RequestPlan>> plans;
};

Store& store() {
  static auto* const kInstance = new Store;
  return *kInstance;
}

/// Spares the lock to programs that free ordinary requests and have no others.
std::atomic<bool> has_plans{false};

}  // namespace

void store_plan(MPI_Request request, Sending sending) {
  auto plan = std::make_shared<RequestPlan>();
  plan->sending = std::move(sending);
  const std::lock_guard lock(store().mutex);
  has_plans = true;
  auto& place = store().plans[request];
  if (place != nullptr) place->is_stale = true;
  place = std::move(plan);
}

std::shared_ptr<RequestPlan> find_plan(MPI_Request request) {
  const std::lock_guard lock(store().mutex);
  const auto found = store().plans.find(request);
  return found != store().plans.end() ? found->second : nullptr;
}

void forget_plan(MPI_Request request, const RequestPlan* only) {
  const std::lock_guard lock(store().mutex);
  const auto found = store().plans.find(request);
  if (found == store().plans.end() || (only != nullptr && found->second.get() != only)) return;
  found->second->is_stale = true;
  store().plans.erase(found);
}

void retire_request(const MPI_Request* request) {
  if (has_plans && request != nullptr) forget_plan(*request, nullptr);
}

}  // namespace georank::shim::traffic
