#include "core/io/file_guard.hpp"

#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <future>
#include <thread>
#include <utility>

#include "core/base/log.hpp"
#include "core/base/text.hpp"
#include "core/io/kernel_file.hpp"

namespace georank {
namespace {

using FractionalSeconds = std::chrono::duration<double>;

/// A server that is well takes up to this long for a call, and for each byte. That is not counted,
/// or else the snapshots of a long job would use the budget up.
constexpr double kUsualCallSeconds = 0.02;
constexpr double kUsualByteSeconds = 1 / 50e6;

thread_local bool is_guarded_thread = false;

/// The thread takes none of the program's signals. Returns false if there is no thread to be had.
bool start_thread(const std::function<void()>& work) {
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  bool is_started = true;
  try {
    std::thread([work] {
      is_guarded_thread = true;
      work();
    }).detach();
  } catch (const std::exception&) {
    is_started = false;
  }
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  return is_started;
}

}  // namespace

struct FileGuard::Budget {
  double seconds;
  /// Of the last call that was left behind.
  std::future<void> late = {};
};

FileGuard::FileGuard(double most_seconds) : budget_(new Budget{most_seconds}) {}

void FileGuard::run_in_thread(std::function<void()> call, std::size_t bytes) const {
  if (!budget_) return call();
  const auto is_done = [](const std::future<void>& end, double seconds) {
    return end.wait_for(FractionalSeconds(seconds)) == std::future_status::ready;
  };
  if (budget_->late.valid() && !is_done(budget_->late, 0)) throw Stalled();

  const auto task = std::make_shared<std::packaged_task<void()>>(std::move(call));
  const auto thread = std::make_shared<std::atomic<int>>(0);
  std::future<void> end = task->get_future();
  const auto work = [task, thread] {
    *thread = static_cast<int>(syscall(SYS_gettid));
    (*task)();
  };
  if (!start_thread(work)) work();

  double usual = kUsualCallSeconds + kUsualByteSeconds * static_cast<double>(bytes);
  for (auto last = std::chrono::steady_clock::now(); !is_done(end, kUsualCallSeconds);) {
    const auto now = std::chrono::steady_clock::now();
    const double waited = FractionalSeconds(now - std::exchange(last, now)).count();
    // On a crowded node, a thread may be waiting for a processor and not for the server.
    if (*thread == 0 || status_of_process(*thread).is_running || is_done(end, 0)) continue;
    usual -= waited;
    if (usual >= 0) continue;
    budget_->seconds += std::exchange(usual, 0);
    if (budget_->seconds > 0) continue;
    if (!budget_->late.valid()) {
      log::warn("a file server does not answer, so the job goes on without the store or the spool");
    }
    budget_->late = std::move(end);
    throw Stalled();
  }
  end.get();
}

bool leave_programs_descriptors() {
  // The C library names this call and its flag only from version 2.34. All processors share them.
  constexpr long kCloseRange = 436;
  constexpr unsigned kUnshare = 2;
  return is_guarded_thread && syscall(kCloseRange, STDERR_FILENO + 1, ~0U, kUnshare) == 0;
}

void warn_unless_stalled(const std::exception& error, std::string_view before,
                         std::string_view after) {
  if (dynamic_cast<const FileGuard::Stalled*>(&error) == nullptr) {
    log::warn(concat(before, error.what(), after));
  }
}

}  // namespace georank
