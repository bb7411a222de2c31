#pragma once

#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string_view>
#include <type_traits>

namespace georank {

/// Bounds the time that a job can lose to a file server that does not answer. Copies share one
/// budget, and are for one thread at a time.
class FileGuard {
 public:
  /// The guard has warned of it, once.
  class Stalled : public std::runtime_error {
   public:
    Stalled() : std::runtime_error("the file server does not answer") {}
  };

  /// Calls run in the caller's thread, for as long as they take.
  FileGuard() = default;
  explicit FileGuard(double most_seconds);
  /// This leaves room, within 2 s, for the calls before a stall is seen.
  static FileGuard for_job() { return FileGuard(1.5); }
  /// Calls get a thread of their own, and as long as they take.
  static FileGuard patient() { return FileGuard(std::numeric_limits<double>::infinity()); }

  /// Returns what `call` does, which is to make a few file calls and to move about `bytes`. It runs
  /// in a thread of its own, and is left behind once the budget is spent, so it must own all that
  /// it uses. Throws Stalled then, and at once for as long as that call has not come back.
  template <class Call>
  auto run(Call call, std::size_t bytes = 0) const {
    using Result = std::invoke_result_t<Call&>;
    if constexpr (std::is_void_v<Result>) {
      run_in_thread(std::move(call), bytes);
    } else {
      const auto result = std::make_shared<std::optional<Result>>();
      run_in_thread([result, call = std::move(call)]() mutable { result->emplace(call()); }, bytes);
      return std::move(*result).value();
    }
  }

 private:
  struct Budget;
  void run_in_thread(std::function<void()> call, std::size_t bytes) const;

  std::shared_ptr<Budget> budget_;
};

/// For a call that a guard runs. Its thread gives up all descriptors but the standard three, and
/// gets a table of its own, so closing a file there cannot drop the program's locks on it. Returns
/// false if the call has no thread of its own, and on kernels before Linux 5.9.
bool leave_programs_descriptors();

/// Warns of a failure that is no stall.
void warn_unless_stalled(const std::exception& error, std::string_view before,
                         std::string_view after);

}  // namespace georank
