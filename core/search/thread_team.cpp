#include "core/search/thread_team.hpp"

#include <sched.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <exception>
#include <system_error>
#include <thread>

namespace georank {

void ThreadTeam::run(int jobs, const std::function<void(int job)>& work) {
  const int threads = std::max(1, std::min(threads_, jobs));
  std::atomic<int> next_job = 0;
  std::vector<std::exception_ptr> failures(threads);
  const auto take_jobs = [&](int thread) {
    try {
      for (int job = next_job++; job < jobs; job = next_job++) work(job);
    } catch (...) {
      failures[thread] = std::current_exception();
      next_job = jobs;
    }
  };
  {
    std::vector<std::jthread> helpers;
    try {
      for (int thread = 1; thread < threads; ++thread) helpers.emplace_back(take_jobs, thread);
    } catch (const std::system_error&) {
      // The system allows no more threads, so those that have started take all of the jobs.
    }
    take_jobs(0);
  }
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

int usable_cores() {
  // The call fails if the set is smaller than the kernel's, which has at most 8,192 cores.
  std::array<cpu_set_t, 8192 / CPU_SETSIZE> cores{};
  if (sched_getaffinity(0, sizeof(cores), cores.data()) != 0) return 1;
  return std::max(1, CPU_COUNT_S(sizeof(cores), cores.data()));
}

}  // namespace georank
