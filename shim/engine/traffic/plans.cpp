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

void store_plan(MPI_Request request, std::shared_ptr<RequestPlan> plan) {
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

void forget_plan(MPI_Request request) {
  if (!has_plans) return;
  const std::lock_guard lock(store().mutex);
  if (const auto entry = store().plans.extract(request)) entry.mapped()->is_stale = true;
}

}  // namespace georank::shim::traffic
