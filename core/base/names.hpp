#pragma once

#include <cstdint>
#include <string>
#include <string_view>

/// Names for files that georank makes. Stored files depend on them, so they must never change.
namespace georank {

/// The same on every machine and in every release. It is no cryptographic hash.
std::uint64_t stable_hash(std::string_view text);

/// Sixteen digits.
std::string hexadecimal(std::uint64_t value);

/// At most 100 letters, digits, dots, dashes and underscores.
std::string as_file_name(std::string_view text);

}  // namespace georank
