#include "core/base/text.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <numeric>

namespace georank {
namespace {

template <class Number>
std::optional<Number> parse_all(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  return value;
}

std::size_t edit_distance(std::string_view left, std::string_view right) {
  std::vector<std::size_t> row(right.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : left) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 1; i < row.size(); ++i) {
      const std::size_t replaced = diagonal + (letter == right[i - 1] ? 0 : 1);
      diagonal = row[i];
      row[i] = std::min({replaced, row[i] + 1, row[i - 1] + 1});
    }
  }
  return row.back();
}

/// The bytes of the UTF-8 character with which the text starts, or 0 if it starts with none.
std::size_t size_of_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const std::size_t size = std::countl_one(lead);
  if (size == 0) return 1;
  if (size == 1 || size > 4 || size > text.size()) return 0;
  char32_t code = lead & (0x7f >> size);
  for (const char next : text.substr(1, size - 1)) {
    if ((next & 0xc0) != 0x80) return 0;
    code = code << 6 | (next & 0x3f);
  }
  constexpr std::array<char32_t, 5> kLeastCode{0, 0, 0x80, 0x800, 0x10000};
  const bool is_surrogate = code >= 0xd800 && code <= 0xdfff;
  return code >= kLeastCode[size] && code <= 0x10ffff && !is_surrogate ? size : 0;
}

}  // namespace

std::string_view trim(std::string_view text) {
  const auto is_space = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string without_digits(std::string text) {
  std::erase_if(text, [](char c) { return c >= '0' && c <= '9'; });
  return text;
}

std::string lowercase(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  while (true) {
    const auto end = text.find_first_of(separators);
    pieces.push_back(text.substr(0, end));
    if (end == std::string_view::npos) return pieces;
    text.remove_prefix(end + 1);
  }
}

std::vector<std::string_view> words(std::string_view text, std::string_view separators) {
  auto pieces = split(text, separators);
  std::erase(pieces, std::string_view{});
  return pieces;
}

std::optional<std::int64_t> to_integer(std::string_view text) {
  return parse_all<std::int64_t>(trim(text));
}

std::optional<double> to_number(std::string_view text) {
  text = trim(text);
  auto value = parse_all<double>(text);
  if (const auto mark = text.find_first_of("dD"); !value && mark != std::string_view::npos) {
    value = parse_all<double>(std::string(text).replace(mark, 1, 1, 'e'));
  }
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<std::int64_t> to_whole_number(std::string_view text) {
  if (const auto integer = to_integer(text)) return integer;
  std::string plain(trim(text));
  std::replace(plain.begin(), plain.end(), ',', '.');
  // 1.000 may be a thousand.
  if (plain.ends_with(".000") && !plain.starts_with("0.")) return std::nullopt;
  const auto value = to_number(plain);
  if (!value || *value != std::floor(*value) || std::abs(*value) > 1e15) return std::nullopt;
  return static_cast<std::int64_t>(*value);
}

std::string as_utf8(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t size = size_of_character(text);
    result += size > 0 ? text.substr(0, size) : "\xef\xbf\xbd";
    text.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return result;
}

std::string printable(std::string_view text) { return as_utf8(without_controls(text)); }

std::string without_controls(std::string_view text) {
  std::string result(text);
  std::replace_if(
      result.begin(), result.end(), [](unsigned char c) { return c < ' ' || c == 0x7f; }, '?');
  return result;
}

std::string clipped(std::string_view text, std::size_t most) {
  if (text.size() <= most) return printable(text);
  std::size_t end = most - 3;
  while (end > 0 && (static_cast<unsigned char>(text[end]) & 0xc0) == 0x80) --end;
  return printable(text.substr(0, end)) + "...";
}

std::string quote(std::string_view text) { return concat('\'', clipped(text, 80), '\''); }

std::string for_shell(const std::string& word) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("/._-+,:").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (std::ranges::all_of(word, is_plain)) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

std::string fixed(double value, int decimals) {
  std::array<char, 400> buffer{};
  char* const first = buffer.data();
  return {
      first,
      std::to_chars(first, first + buffer.size(), value, std::chars_format::fixed, decimals).ptr};
}

std::string exact(double value) {
  if (value == std::floor(value) && std::abs(value) < 1e18) return fixed(value, 0);
  std::array<char, 32> buffer{};
  return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
}

std::string percent_change(double before, double after) {
  if (before == after) return "0%";
  if (before == 0) return "from 0";
  const double percent = 100 * (after / before - 1);
  return concat(percent > 0 ? "+" : "", fixed(percent, std::abs(percent) < 10 ? 1 : 0), '%');
}

std::string human_bytes(double bytes) {
  constexpr std::array kUnits{" B", " kB", " MB", " GB", " TB", " PB"};
  std::size_t unit = 0;
  for (; bytes >= 1000 && unit + 1 < kUnits.size(); ++unit) bytes /= 1000;
  return fixed(bytes, unit == 0 ? 0 : 1) + kUnits[unit];
}

std::string human_seconds(double seconds) {
  if (seconds > 0 && seconds < 1e-5) return fixed(1000 * seconds, 4) + " ms";
  if (seconds < 0.1) return fixed(1000 * seconds, seconds < 0.01 ? 2 : 1) + " ms";
  return fixed(seconds, seconds < 10 ? 2 : seconds < 1000 ? 1 : 0) + " s";
}

std::string nearest_word(std::string_view word, const std::vector<std::string>& choices) {
  const std::string lower = lowercase(word.substr(0, 100));
  return *std::min_element(choices.begin(), choices.end(), [&](const auto& a, const auto& b) {
    return edit_distance(lower, lowercase(a)) < edit_distance(lower, lowercase(b));
  });
}

}  // namespace georank
