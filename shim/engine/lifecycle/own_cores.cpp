#include "shim/engine/lifecycle/own_cores.hpp"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "core/base/names.hpp"
#include "core/base/text.hpp"
#include "core/io/descriptor.hpp"
#include "core/io/file_guard.hpp"
#include "core/io/kernel_file.hpp"
#include "core/machine/discovery.hpp"
#include "shim/engine/lifecycle/binding.hpp"

namespace georank::shim {
namespace {

/// A thread is busy if it wants a processor for this share of the run.
constexpr double kBusyShare = 0.2;
/// A rank whose threads wait for less than this share need not know what else its job has.
constexpr double kNotableShare = 0.02;

struct ThreadTimes {
  double running = 0;
  double waiting = 0;
};

int cpus_at_launch = 0;
double cpu_seconds_at_start = 0;

double cpu_seconds_of_process() {
  timespec time{};
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
  return seconds_of(time);
}

/// Never destroyed, since MPI_Finalize may run from an exit handler.
std::map<int, ThreadTimes>& times_at_start() {
  static auto* const kTimes = new std::map<int, ThreadTimes>;
  return *kTimes;
}

/// By each thread's id. They are 0 where the kernel does not keep them.
std::map<int, ThreadTimes> times_of_threads() {
  std::map<int, ThreadTimes> times;
  std::error_code error;
  for (std::filesystem::directory_iterator task("/proc/self/task", error);
       !error && task != std::filesystem::directory_iterator(); task.increment(error)) {
    const std::string text = read_kernel_file(task->path() / "schedstat", 128) + " 0 0";
    const auto figures = words(text);
    times[static_cast<int>(to_integer(task->path().filename().native()).value_or(0))] = {
        1e-9 * to_number(figures[0]).value_or(0), 1e-9 * to_number(figures[1]).value_or(0)};
  }
  return times;
}

/// What Slurm has granted on the job's smallest node, or else all that the kernel would allow.
int cpus_of_job() {
  const char* const granted = std::getenv("SLURM_JOB_CPUS_PER_NODE");
  std::int64_t cpus = sysconf(_SC_NPROCESSORS_ONLN);
  for (const auto count : words(granted != nullptr ? granted : "", ",")) {
    cpus = std::min(cpus, to_integer(split(count, "(")[0]).value_or(cpus));
  }
  if (granted != nullptr) return static_cast<int>(cpus);
  // Only a thread that is about to end may try, and without one the call runs in the program's.
  return FileGuard::patient().run([caller = pthread_self()] {
    cpu_set_t all{};
    for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) CPU_SET(cpu, &all);
    if (pthread_equal(pthread_self(), caller) == 0) sched_setaffinity(0, sizeof all, &all);
    return static_cast<int>(as_cpu_set(own_binding()).count());
  });
}

}  // namespace

void note_launchers_binding() {
  cpus_at_launch = static_cast<int>(as_cpu_set(own_binding()).count());
}

void start_measuring_cores() {
  times_at_start() = times_of_threads();
  cpu_seconds_at_start = cpu_seconds_of_process();
}

RankCores own_cores(double seconds) {
  RankCores cores{stable_hash(own_host_name())};
  std::vector<CoreUse> threads;
  double of_ended_threads = cpu_seconds_of_process() - cpu_seconds_at_start;
  for (auto [thread, times] : times_of_threads()) {
    cpu_set_t binding{};
    if (sched_getaffinity(thread, sizeof binding, &binding) != 0) continue;
    if (const auto first = times_at_start().find(thread); first != times_at_start().end()) {
      times = {times.running - first->second.running, times.waiting - first->second.waiting};
    }
    of_ended_threads -= times.running;
    const double wanted = times.running + times.waiting;
    const bool is_busy = wanted > kBusyShare * seconds;
    cores.busy_threads += is_busy ? 1 : 0;
    if (is_busy || thread == getpid())
      threads.push_back({as_cpu_set(binding), wanted, times.running, times.waiting});
  }
  std::ranges::sort(threads, std::greater(), &CoreUse::wanted);
  // Threads that have ended are taken to have fared as the busiest did.
  if (cores.busy_threads > 0 && threads[0].running > 0 &&
      of_ended_threads > kNotableShare * seconds) {
    const double ended = of_ended_threads / threads[0].running;
    threads[0].wanted *= 1 + ended;
    cores.busy_threads += static_cast<int>(std::lround(ended));
  }
  for (const CoreUse& thread : threads) {
    const auto same = std::ranges::find(cores.uses, thread.cpus, &CoreUse::cpus);
    same == cores.uses.end() ? cores.uses.push_back(thread) : same->add(thread);
  }
  const auto has_waited = [&](const CoreUse& use) { return use.waiting > kNotableShare * seconds; };
  if (std::ranges::any_of(threads, has_waited)) cores.cpus_of_job = cpus_of_job();
  cores.has_lost_binding =
      !threads.empty() && static_cast<int>(threads[0].cpus.count()) > cpus_at_launch;
  return cores;
}

}  // namespace georank::shim
