#include "core/trial/answer.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/base/text.hpp"

namespace georank {
namespace {

/// Sums that are taken in another order differ by less than this share.
constexpr double kRoundingShare = 1e-8;
/// A number between these is what rounding has left of a zero, as in a residual.
constexpr double kLeastResidue = 1e-18;
constexpr double kMostResidue = 1e-11;

/// A measurement of the run itself stands after one of the first words, or before one of the
/// second.
constexpr std::string_view kNamesOfMeasurements =
    "time times timer timing timings runtime walltime wall cpu elapsed took duration seconds "
    "performance speed rate bandwidth throughput latency mflops gflops memory rss pid";
constexpr std::string_view kUnitsOfMeasurements =
    "s sec secs second seconds ms us mflops gflops doubles words";
/// These are units too, or else the label of all numbers up to the next word.
constexpr std::string_view kUnitsOfMemory = "bytes kbytes mbytes gbytes kb mb gb kib mib gib";

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
bool is_letter(char letter) { return std::isalpha(static_cast<unsigned char>(letter)) != 0; }

template <const std::string_view& kList>
bool is_among(std::string_view word) {
  static const auto listed = words(kList);
  return std::ranges::count(listed, lowercase(word)) > 0;
}

/// Takes the number that `text` starts with, if it does.
std::optional<PrintedNumber> take_number(std::string_view& text) {
  const auto skip_one = [&](std::size_t at, std::string_view letters) {
    return at + (at < text.size() && letters.find(text[at]) != std::string_view::npos ? 1 : 0);
  };
  const auto skip_digits = [&](std::size_t at) {
    return std::min(text.find_first_not_of("0123456789", at), text.size());
  };
  const std::size_t start = skip_one(0, "+-");
  const std::size_t point = skip_digits(start);
  const std::size_t decimals = skip_digits(skip_one(point, ".")) - skip_one(point, ".");
  if (point == start && decimals == 0) return std::nullopt;
  std::size_t end = decimals > 0 ? point + 1 + decimals : point;
  PrintedNumber number;
  for (const char letter : text.substr(start, end - start)) {
    number.digits += is_digit(letter) && (number.digits > 0 || letter != '0') ? 1 : 0;
  }
  double power = -static_cast<double>(decimals);
  const std::size_t exponent = skip_one(end, "eEdD");
  if (const std::size_t sign = skip_one(exponent, "+-");
      exponent > end && skip_digits(sign) > sign) {
    end = skip_digits(sign);
    power += to_number(text.substr(exponent, end - exponent)).value_or(0);
  }
  number.text = text.substr(0, end);
  number.value = to_number(number.text).value_or(0);
  number.unit = end > point ? std::pow(10, power) : 0;
  text.remove_prefix(end);
  return number;
}

/// Takes the word that `text` starts with, or else one sign.
std::string_view take_word(std::string_view& text) {
  std::size_t end = 1;
  while (is_letter(text[0]) && end < text.size() && (is_letter(text[end]) || is_digit(text[end]))) {
    ++end;
  }
  const std::string_view word = text.substr(0, end);
  text.remove_prefix(end);
  return word;
}

/// Returns the line's form, and adds its numbers.
std::string take_apart(std::string_view text, std::vector<PrintedNumber>& numbers) {
  std::string form;
  bool follows_name = false;
  bool follows_label = false;
  while (!(text = trim(text)).empty()) {
    if (auto number = take_number(text)) {
      // A clock's hours, minutes and seconds are all measurements.
      const bool is_of_clock =
          form.ends_with("#:") && text.starts_with(':') && numbers.back().unit == 0;
      if (is_of_clock) numbers.back().is_measurement = true;
      number->is_measurement = is_of_clock || follows_label || (follows_name && !number->is_long());
      follows_name = is_of_clock;
      numbers.push_back(std::move(*number));
      form += '#';
      continue;
    }
    const std::string_view word = take_word(text);
    const bool is_of_memory = is_among<kUnitsOfMemory>(word);
    const bool is_unit =
        form.ends_with('#') && (is_of_memory || is_among<kUnitsOfMeasurements>(word));
    if (is_unit) numbers.back().is_measurement = true;
    if (is_letter(word[0])) {
      follows_name = follows_name || (!is_unit && is_among<kNamesOfMeasurements>(word));
      follows_label = is_of_memory && !is_unit;
    }
    if (word == "," || word == ";") follows_name = follows_label = false;
    form += word == "#" ? "# " : word;
  }
  return form;
}

std::string without_hosts(std::string_view line, const std::set<std::string_view>& hosts) {
  std::string plain;
  const char* copied = line.data();
  for (const std::string_view word : words(line, " \t.,:;=@()[]<>'\"/")) {
    if (!hosts.contains(word)) continue;
    plain.append(copied, word.data()) += "HOST";
    copied = word.data() + word.size();
  }
  return plain.append(copied, line.data() + line.size());
}

}  // namespace

bool PrintedNumber::agrees_with(const PrintedNumber& other) const {
  if (text == other.text) return true;
  if (unit == 0 && other.unit == 0) return false;
  const double size = std::max(std::abs(value), std::abs(other.value));
  if (size > kLeastResidue && size < kMostResidue) return true;
  // A format may drop the zeros at the end, so the longer number tells where the last digit is.
  const PrintedNumber& longer = digits > other.digits ? *this : other;
  const double last_digits = longer.is_long() ? 9.5 : longer.digits >= 3 ? 1.5 : 0;
  return std::abs(value - other.value) <=
         std::max(kRoundingShare * size, last_digits * longer.unit);
}

LinesByForm read_lines(std::string_view text, const std::vector<std::string>& hosts) {
  std::set<std::string_view> short_names;
  for (const std::string& host : hosts) short_names.insert(split(host, ".")[0]);
  LinesByForm lines;
  for (const std::string_view whole : words(text, "\r\n")) {
    AnswerLine line{without_hosts(trim(whole), short_names)};
    const std::string form = take_apart(line.text, line.numbers);
    if (!form.empty()) lines[form].push_back(std::move(line));
  }
  return lines;
}

}  // namespace georank
