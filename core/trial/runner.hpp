#pragma once

#include <csignal>
#include <functional>
#include <stdexcept>
#include <string>

#include "core/io/descriptor.hpp"

namespace georank {

/// Runs one command after another, each with this process's standard input from its start. While it
/// exists, a signal that would end this process goes to the command instead.
class Runner {
 public:
  Runner();
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;
  ~Runner();

  struct Result {
    /// As a shell gives it: 128 and the signal's number if one ended the command.
    int status = 0;
    double seconds = 0;
    std::string output = {};
    std::string errors = {};
  };

  struct Interrupted : std::runtime_error {
    explicit Interrupted(int number) : std::runtime_error("interrupted"), signal(number) {}
    int signal;
  };

  /// `start` is called in a new process, and must replace it with the command. That is ended once
  /// it has taken `most_seconds`. Throws Interrupted, after the command has ended.
  Result run(const std::function<void()>& start, double most_seconds);

 private:
  int wait_for(pid_t child, Descriptor& input, double most_seconds);
  void feed(Descriptor& input, std::size_t& given);
  [[nodiscard]] int next_ending_signal() const;

  sigset_t former_mask_{};
  Descriptor signals_{-1};
  /// Standard input is read only as far as a command asks for it, since it may never end.
  std::string input_;
  bool has_all_input_;
};

}  // namespace georank
