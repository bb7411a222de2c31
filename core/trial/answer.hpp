#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

/// What a run of a program has answered, in a form in which two runs can be compared.
namespace georank {

struct PrintedNumber {
  double value = 0;
  /// The value of a 1 in its last digit, or 0 for a whole number.
  double unit = 0;
  /// Without the zeros in front.
  int digits = 0;
  /// As it was printed, since a double cannot hold every whole number.
  std::string text = {};
  /// The words around it say that it is a time, a speed or an amount of memory.
  bool is_measurement = false;

  /// Two runs do not agree in such a number by chance.
  [[nodiscard]] bool is_long() const { return digits >= 5; }
  /// Whole numbers must be equal, and others may differ by rounding.
  [[nodiscard]] bool agrees_with(const PrintedNumber& other) const;
};

struct AnswerLine {
  std::string text;
  std::vector<PrintedNumber> numbers = {};
};

/// The lines of one text by their form, which is a line without its numbers.
using LinesByForm = std::map<std::string, std::vector<AnswerLine>>;

/// `hosts` are names that a rank may print as its own, and that all count as the same word.
LinesByForm read_lines(std::string_view text, const std::vector<std::string>& hosts = {});

}  // namespace georank
