#include "core/base/names.hpp"

#include <algorithm>

#include "core/base/random.hpp"

namespace georank {

std::uint64_t stable_hash(std::string_view text) {
  std::uint64_t hash = text.size();
  for (const unsigned char c : text) hash = Random(hash + c).next();
  return hash;
}

std::string hexadecimal(std::uint64_t value) {
  std::string digits;
  for (int shift = 60; shift >= 0; shift -= 4) digits += "0123456789abcdef"[value >> shift & 15];
  return digits;
}

std::string as_file_name(std::string_view text) {
  const auto is_plain = [](char c) {
    return (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '.' ||
           c == '-';
  };
  std::string name(text.substr(0, 100));
  std::ranges::replace_if(
      name, [&](char c) { return !is_plain(c); }, '_');
  return name;
}

}  // namespace georank
