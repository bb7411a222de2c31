#include "shim/engine/lifecycle/own_amounts.hpp"

#include <algorithm>
#include <cmath>

#include "core/io/kernel_file.hpp"

namespace georank::shim {
namespace {

traffic::Nanoseconds start_time = 0;
traffic::Nanoseconds end_time = 0;
double written_at_start = 0;

/// The number after `label` in one of the kernel's small files, or 0.
double kernel_figure(const char* path, std::string_view label) {
  return static_cast<double>(read_kernel_number(path, label).value_or(0));
}

/// What has gone to files on a disk or a file server, and not to sockets or to shared memory.
double written_bytes() { return kernel_figure("/proc/self/io", "write_bytes:"); }

}  // namespace

void start_measuring_amounts() {
  start_time = traffic::now();
  written_at_start = written_bytes();
}

void stop_measuring_work() { end_time = traffic::now(); }

Amounts own_amounts(traffic::Nanoseconds time_in_mpi) {
  const traffic::Nanoseconds end = end_time > 0 ? end_time : traffic::now();
  const auto outside = static_cast<double>(end - start_time - time_in_mpi);
  Amounts amounts{};
  const auto set = [&](Quantity quantity, double amount) {
    amounts[column_of(quantity)] = std::max(amount, 0.0);
  };
  set(Quantity::kWork, std::round(outside / 1e3) / 1e6);
  set(Quantity::kPeakMemory, 1024 * kernel_figure("/proc/self/status", "VmHWM:"));
  set(Quantity::kWritten, written_bytes() - written_at_start);
  return amounts;
}

}  // namespace georank::shim
