#include "core/trial/runner.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>

#include <array>
#include <chrono>
#include <cstring>
#include <iostream>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/io/kernel_file.hpp"

namespace georank {
namespace {

/// A command gets this long to end after a signal, before it is killed.
constexpr double kSecondsToEnd = 15;
constexpr int kNotRunnable = 127;
constexpr int kEndedBySignal = 128;

double clock_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

[[noreturn]] void fail_to(const char* what) {
  throw std::runtime_error(concat("cannot ", what, ": ", std::strerror(errno)));
}

/// Output goes to a file without a name, so that a command never waits for this process.
Descriptor make_capture() {
  const char* const folder = std::getenv("TMPDIR");
  std::string name =
      concat(folder != nullptr && folder[0] != '\0' ? folder : "/tmp", "/georank-XXXXXX");
  Descriptor file(mkostemp(name.data(), O_APPEND | O_CLOEXEC));
  if (!file) fail_to("make a file in TMPDIR for the command's output");
  unlink(name.c_str());
  return file;
}

std::string read_capture(const Descriptor& file) {
  lseek(*file, 0, SEEK_SET);
  return read_up_to(*file, limits::kFileBytes);
}

}  // namespace

Runner::Runner() : has_all_input_(isatty(STDIN_FILENO) != 0 || fcntl(STDIN_FILENO, F_GETFD) < 0) {
  sigset_t caught{};
  sigemptyset(&caught);
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE}) {
    // One that is ignored, as under nohup, stays so.
    struct sigaction action {};
    sigaction(number, nullptr, &action);
    if (action.sa_handler != SIG_IGN) sigaddset(&caught, number);
  }
  sigaddset(&caught, SIGCHLD);
  std::signal(SIGCHLD, SIG_DFL);
  sigprocmask(SIG_BLOCK, &caught, &former_mask_);
  signals_ = Descriptor(signalfd(-1, &caught, SFD_CLOEXEC | SFD_NONBLOCK));
  if (!signals_) fail_to("wait for signals");
}

Runner::~Runner() { sigprocmask(SIG_SETMASK, &former_mask_, nullptr); }

/// Returns 0 if none is pending.
int Runner::next_ending_signal() const {
  signalfd_siginfo caught{};
  while (read(*signals_, &caught, sizeof caught) > 0) {
    if (caught.ssi_signo != SIGCHLD && caught.ssi_signo != SIGPIPE) {
      return static_cast<int>(caught.ssi_signo);
    }
  }
  return 0;
}

/// Gives the command as much as can be given without waiting, and closes `input` after the last.
void Runner::feed(Descriptor& input, std::size_t& given) {
  while (input) {
    if (given < input_.size()) {
      const ssize_t count = write(*input, &input_[given], input_.size() - given);
      if (count < 0 && errno == EAGAIN) return;
      if (count < 0) break;
      given += count;
      continue;
    }
    if (has_all_input_) break;
    pollfd own{STDIN_FILENO, POLLIN, 0};
    if (poll(&own, 1, 0) <= 0) return;
    std::array<char, 1 << 16> piece{};
    const ssize_t count = read(STDIN_FILENO, piece.data(), piece.size());
    has_all_input_ = count <= 0;
    if (count > 0) input_.append(piece.data(), count);
  }
  input = Descriptor(-1);
}

int Runner::wait_for(pid_t child, Descriptor& input, double most_seconds) {
  double deadline = clock_seconds() + most_seconds;
  bool is_ending = false;
  int interruption = 0;
  std::size_t given = 0;
  int status = 0;
  while (true) {
    const int signal = next_ending_signal();
    if (signal != 0) interruption = signal;
    if (waitpid(child, &status, WNOHANG) != 0) break;
    if (signal != 0 || clock_seconds() > deadline) {
      kill(-child, signal != 0 ? signal : is_ending ? SIGKILL : SIGTERM);
      is_ending = true;
      deadline = clock_seconds() + kSecondsToEnd;
    }
    feed(input, given);
    const bool waits_for_room = given < input_.size();
    std::array<pollfd, 2> events{{{*signals_, POLLIN, 0}, {-1, 0, 0}}};
    if (input)
      events[1] = waits_for_room ? pollfd{*input, POLLOUT, 0} : pollfd{STDIN_FILENO, POLLIN, 0};
    poll(events.data(), events.size(), 1000);
  }
  if (interruption != 0) throw Interrupted(interruption);
  return WIFSIGNALED(status) ? kEndedBySignal + WTERMSIG(status) : WEXITSTATUS(status);
}

Runner::Result Runner::run(const std::function<void()>& start, double most_seconds) {
  if (const int signal = next_ending_signal()) throw Interrupted(signal);
  const Descriptor output = make_capture();
  const Descriptor errors = make_capture();
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) fail_to("make a pipe");
  Descriptor commands_end(ends[0]);
  Descriptor input(ends[1]);
  fcntl(*input, F_SETFL, O_NONBLOCK);
  const double started = clock_seconds();
  const pid_t child = fork();
  if (child < 0) fail_to("start the command");
  // In a group of its own, a script gets a signal together with its launcher, and gets it once.
  setpgid(child, child);
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    sigprocmask(SIG_SETMASK, &former_mask_, nullptr);
    dup2(*commands_end, STDIN_FILENO);
    dup2(*output, STDOUT_FILENO);
    dup2(*errors, STDERR_FILENO);
    try {
      start();
    } catch (const std::exception& error) {
      std::cerr << error.what() << '\n';
    }
    _exit(kNotRunnable);
  }
  commands_end = Descriptor(-1);
  const int status = wait_for(child, input, most_seconds);
  return {status, clock_seconds() - started, read_capture(output), read_capture(errors)};
}

}  // namespace georank
