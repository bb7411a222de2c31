#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/base/limits.hpp"

namespace georank {

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1f\x8b"); }

/// Unpacks all members of a gzip file. Throws InputError if it is damaged, or if it holds more than
/// `most_bytes`. The size is found first, so a file that is refused takes no memory.
std::string gunzip(std::string_view bytes, std::int64_t most_bytes = limits::kFileBytes);

}  // namespace georank
