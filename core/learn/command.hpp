#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace georank {

/// A whole number on a command line, which may be an extent of the program's grid.
struct ArgumentNumber {
  /// A hash of the flag or other word before the number, and of how many numbers lie between them.
  std::uint64_t anchor = 0;
  int value = 0;
};

/// A command line, as far as it tells one program's runs from another's.
struct Command {
  /// The program's file name. For an interpreter it is that of the script or module.
  std::string program;
  /// The words after that name.
  std::vector<std::string> arguments;
  /// The program's or the script's file, which tells programs of one name apart.
  std::string path;

  /// `executable` is the file that the first word stands for.
  static Command of_words(const std::vector<std::string>& words,
                          const std::string& executable = "");
  static Command of_this_process();

  /// The numbers that could be extents of a grid of this many ranks, as in `--px 4`, `--px=4` or
  /// `--grid 4x3x2`.
  [[nodiscard]] std::vector<ArgumentNumber> numbers_dividing(int ranks) const;
};

}  // namespace georank
