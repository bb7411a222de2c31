#pragma once

#include <string>
#include <string_view>

#include "core/base/error.hpp"

namespace georank {

/// A user's file as UTF-8 with plain line ends. Every reader starts from one.
struct TextFile {
  std::string name;
  std::string text;

  static TextFile read(const std::string& path);

  /// Takes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and any kind of line end.
  /// Bytes of other code pages are kept as they are. The bytes may be packed with gzip.
  static TextFile decode(std::string name, std::string bytes);

  [[nodiscard]] std::string at(int line) const { return concat(name, ':', line); }

  template <class... Parts>
  [[noreturn]] void reject_line(int line, const Parts&... parts) const {
    reject(at(line), ": ", parts...);
  }
};

}  // namespace georank
