#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace georank {

std::string_view trim(std::string_view text);
std::string lowercase(std::string_view text);

std::string without_digits(std::string text);

/// Every piece between separators, empty ones too.
std::vector<std::string_view> split(std::string_view text, std::string_view separators);

/// The pieces between separators that are not empty.
std::vector<std::string_view> words(std::string_view text, std::string_view separators = " \t");

std::optional<std::int64_t> to_integer(std::string_view text);

/// A finite number, with a decimal point and an optional E or Fortran D exponent.
std::optional<double> to_number(std::string_view text);

/// An integer, also as spreadsheets write it: 3, 3.0 or 3,00.
std::optional<std::int64_t> to_whole_number(std::string_view text);

/// Replaces control characters with question marks.
std::string without_controls(std::string_view text);
/// Replaces each byte that is no part of a UTF-8 character with U+FFFD, as JSON files have it.
std::string as_utf8(std::string_view text);
/// Does both, for text that people are to read.
std::string printable(std::string_view text);

/// Printable, and cut to at most `most` bytes, between characters.
std::string clipped(std::string_view text, std::size_t most);

/// A user's text for a message: printable, cut short, and in quotes.
std::string quote(std::string_view text);

/// The word as a shell needs it, in quotes only if need be.
std::string for_shell(const std::string& word);

std::string fixed(double value, int decimals);

/// The shortest text that reads back as `value`.
std::string exact(double value);

std::string human_bytes(double bytes);
std::string human_seconds(double seconds);

/// The change from one value to another, such as "-62%".
std::string percent_change(double before, double after);

/// The entry of `choices` with the least edit distance to `word`.
std::string nearest_word(std::string_view word, const std::vector<std::string>& choices);

template <class Part>
void append(std::string& text, const Part& part) {
  if constexpr (std::is_same_v<Part, char> || !std::is_arithmetic_v<Part>) {
    text += part;
  } else if constexpr (std::is_floating_point_v<Part>) {
    text += exact(part);
  } else {
    text += std::to_string(part);
  }
}

template <class... Parts>
std::string concat(const Parts&... parts) {
  std::string text;
  (append(text, parts), ...);
  return text;
}

template <class Items>
std::string join(const Items& items, std::string_view separator) {
  std::string text;
  std::string_view before;
  for (const auto& item : items) {
    text += before;
    append(text, item);
    before = separator;
  }
  return text;
}

/// Calls `visit(line_number, line)` for each line, counting from 1.
template <class Visit>
void for_each_line(std::string_view text, const Visit& visit) {
  for (int number = 1; !text.empty(); ++number) {
    const auto end = text.find('\n');
    visit(number, text.substr(0, end));
    text.remove_prefix(end == std::string_view::npos ? text.size() : end + 1);
  }
}

}  // namespace georank
