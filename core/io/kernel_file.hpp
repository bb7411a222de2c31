#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace georank {

/// The first bytes of one of the kernel's files, as they are. Empty if it cannot be read.
std::string read_kernel_file(const std::string& path, std::size_t most_bytes = 1 << 24);

/// The next bytes of an open file, up to its end or to an error.
std::string read_up_to(int descriptor, std::size_t most_bytes);

/// The number that follows `label` at the start of a line. A limit of "max" gives none.
std::optional<std::int64_t> read_kernel_number(const std::string& path,
                                               std::string_view label = "");

struct ProcessStatus {
  /// False also for a process that has ended, and that its parent has not yet asked about.
  bool is_alive = false;
  /// 0 if it is not known.
  int parent = 0;
  /// It has a processor, or waits for nothing else.
  bool is_running = false;
  /// In ticks since the host booted, which tells it from a later process with its number.
  std::int64_t start = 0;
};

/// A thread's id will do too.
ProcessStatus status_of_process(int process);

}  // namespace georank
