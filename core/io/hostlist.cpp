#include "core/io/hostlist.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/numbers.hpp"

namespace georank {
namespace {

struct Range {
  std::int64_t first;
  std::int64_t last;
  /// Numbers are padded to the width of the low bound.
  std::size_t width;
};

/// Some text, then the numbers of one pair of brackets, if any.
struct Piece {
  std::string_view text;
  std::vector<Range> ranges;
};

using Name = std::vector<Piece>;

Range parse_range(std::string_view text) {
  const auto bounds = split(text, "-");
  const auto bound = [&](std::string_view digits) {
    digits = trim(digits);
    if (bounds.size() > 2 || digits.empty() || digits.size() > 18 ||
        digits.find_first_not_of("0123456789") != std::string_view::npos) {
      reject(quote(text), " is not a number or a range such as 1-8");
    }
    return to_integer(digits).value_or(0);
  };
  const Range range{bound(bounds.front()), bound(bounds.back()), trim(bounds.front()).size()};
  if (range.first > range.last) reject("the range ", quote(text), " runs backward");
  return range;
}

/// Takes one name from the front of `text`, and the separator after it.
Name take_name(std::string_view& text) {
  Name name;
  while (true) {
    const auto stop = text.find_first_of("[], \t\n");
    name.push_back({text.substr(0, stop), {}});
    const char mark = stop == std::string_view::npos ? ',' : text[stop];
    text.remove_prefix(stop == std::string_view::npos ? text.size() : stop + 1);
    if (mark == ']') reject("a ] has no [");
    if (mark != '[') return name;
    const auto close = text.find(']');
    if (close == std::string_view::npos) reject("a [ has no ]");
    for (const auto range : split(text.substr(0, close), ",")) {
      name.back().ranges.push_back(parse_range(range));
    }
    text.remove_prefix(close + 1);
  }
}

double count_names(const Name& name) {
  double count = 1;
  std::size_t longest = 0;
  for (const Piece& piece : name) {
    double numbers = piece.ranges.empty() ? 1 : 0;
    std::size_t width = 0;
    for (const Range& range : piece.ranges) {
      numbers += static_cast<double>(range.last - range.first + 1);
      width = std::max({width, range.width, std::to_string(range.last).size()});
    }
    count *= numbers;
    longest += piece.text.size() + width;
  }
  if (longest > limits::kNameLength) {
    reject("a name is past the limit of ", limits::kNameLength, " characters");
  }
  return longest == 0 ? 0 : count;
}

void expand(std::span<const Piece> pieces, const std::string& prefix,
            std::vector<std::string>& names) {
  const std::string start = concat(prefix, pieces[0].text);
  if (pieces.size() == 1 && !start.empty()) names.push_back(start);
  for (const Range& range : pieces[0].ranges) {
    for (auto number = range.first; number <= range.last; ++number) {
      const std::string digits = std::to_string(number);
      const std::string padding(range.width - std::min(range.width, digits.size()), '0');
      expand(pieces.subspan(1), concat(start, padding, digits), names);
    }
  }
}

}  // namespace

std::vector<std::string> expand_hostlist(std::string_view text, int most) {
  return with_origin(concat("hostlist ", quote(text)), [&] {
    std::vector<Name> parsed;
    for (double count = 0; !text.empty();) {
      parsed.push_back(take_name(text));
      count += count_names(parsed.back());
      if (count > most) reject("is past the limit of ", limits::kHosts, " names");
    }
    std::vector<std::string> names;
    for (const Name& name : parsed) expand(name, "", names);
    return names;
  });
}

}  // namespace georank
