#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/io/text_file.hpp"

namespace georank {

/// A YAML value as a plain tree. Aliases are refused, since they can blow a small file up.
struct Yaml {
  int line = 0;
  /// Its key in the parent, if that is a mapping.
  std::string key;
  std::string scalar;
  std::vector<Yaml> children;

  static Yaml parse(const TextFile& file);

  /// The child with this key, in any letter case, or else a value whose line is 0.
  const Yaml& operator[](std::string_view name) const;

  [[nodiscard]] bool exists() const { return line > 0; }

  /// A scalar, or the scalars of a list with commas between.
  [[nodiscard]] std::string as_list() const;
};

}  // namespace georank
