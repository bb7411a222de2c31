#pragma once

#include <string>
#include <vector>

namespace georank {

/// A command line, as far as it tells one program's runs from another's.
struct Command {
  /// The program's file name. For an interpreter it is that of the script or module.
  std::string program;
  /// The words after that name.
  std::vector<std::string> arguments;

  static Command of_words(const std::vector<std::string>& words);
  static Command of_this_process();
};

}  // namespace georank
