#pragma once

#include <unistd.h>

#include <chrono>
#include <iostream>

#include "core/base/text.hpp"
#include "core/search/thread_team.hpp"

namespace georank::cli {

/// A team of threads that shows a percentage on a terminal once the work has lasted a moment.
class ProgressLine : public ThreadTeam {
 public:
  explicit ProgressLine(const char* work, int threads = 1) : ThreadTeam(threads), work_(work) {}
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() override {
    if (shown_ >= 0) std::cerr << "\r\033[K";
  }

  void progress(double done) override {
    const auto percent = static_cast<int>(100 * done);
    if (!is_terminal_ || percent == shown_ || std::chrono::steady_clock::now() < quiet_until_) {
      return;
    }
    shown_ = percent;
    std::cerr << concat("\rgeorank: ", work_, ' ', percent, "%\033[K");
  }

 private:
  const char* work_;
  bool is_terminal_ = isatty(STDERR_FILENO) != 0;
  std::chrono::steady_clock::time_point quiet_until_ =
      std::chrono::steady_clock::now() + std::chrono::milliseconds(300);
  int shown_ = -1;
};

}  // namespace georank::cli
