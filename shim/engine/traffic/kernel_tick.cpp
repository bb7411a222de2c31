#include "shim/engine/traffic/kernel_tick.hpp"

#include <fcntl.h>

#include <array>
#include <charconv>
#include <ctime>

#include "core/base/text.hpp"
#include "core/io/descriptor.hpp"
#include "core/io/kernel_file.hpp"

namespace georank::shim::traffic {
namespace {

/// The clocks are in the first of these.
constexpr int kWords = 128;

const std::uint64_t* find_shared_page() {
  const std::string maps = read_kernel_file("/proc/self/maps");
  for (const std::string_view line : words(maps, "\n")) {
    std::uintptr_t address = 0;
    std::from_chars(line.data(), line.data() + line.size(), address, 16);
    if (line.ends_with(" [vvar]")) return reinterpret_cast<const std::uint64_t*>(address);
  }
  return nullptr;
}

/// A write fails where a load would end the process.
bool is_readable(const std::uint64_t* page) {
  std::array<int, 2> ends{-1, -1};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return false;
  const Descriptor out(ends[0]);
  const Descriptor in(ends[1]);
  return write(*in, page, kWords * sizeof *page) == kWords * sizeof *page;
}

}  // namespace

const volatile std::uint64_t* find_kernel_tick() {
  const std::uint64_t* const page = find_shared_page();
  if (page == nullptr || !is_readable(page)) return nullptr;
  const volatile std::uint64_t* const values = page;
  // The clock may tick during a search.
  for (int attempt = 0; attempt < 3; ++attempt) {
    timespec time{};
    clock_gettime(CLOCK_MONOTONIC_COARSE, &time);
    for (int i = 0; time.tv_nsec != 0 && i + 1 < kWords; ++i) {
      if (values[i] == static_cast<std::uint64_t>(time.tv_sec) &&
          values[i + 1] == static_cast<std::uint64_t>(time.tv_nsec)) {
        return values + i;
      }
    }
  }
  return nullptr;
}

}  // namespace georank::shim::traffic
