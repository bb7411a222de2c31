#pragma once

#include <cstdint>

namespace georank {

/// Messages or calls, and their bytes.
struct Volume {
  std::uint64_t count = 0;
  std::uint64_t bytes = 0;

  void add(std::uint64_t size) {
    ++count;
    bytes += size;
  }
  Volume& operator+=(const Volume& other) {
    count += other.count;
    bytes += other.bytes;
    return *this;
  }
};

}  // namespace georank
