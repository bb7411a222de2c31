#include "core/trial/differences.hpp"

#include <algorithm>
#include <list>
#include <set>

#include "core/base/numbers.hpp"

namespace georank {
namespace {

using Lines = std::vector<AnswerLine>;

/// Past this many differences among the lines of one form, no more are looked for.
constexpr int kMostDifferences = 20;

/// A line that every placed run must have, but for the numbers that are not to be compared.
struct Expected {
  AnswerLine line;
  std::vector<bool> is_compared;

  /// How many numbers differ, or only how many long ones.
  [[nodiscard]] int misfits(const AnswerLine& other, bool only_long = false) const {
    int count = 0;
    for (std::size_t i = 0; i < is_compared.size(); ++i) {
      const PrintedNumber& number = line.numbers[i];
      const bool counts = is_compared[i] && (!only_long || number.is_long());
      count += counts && !number.agrees_with(other.numbers[i]) ? 1 : 0;
    }
    return count;
  }
};

/// What the native runs agree on in their lines of one form.
class Form {
 public:
  explicit Form(Lines lines) : lines_(std::move(lines)), is_in_all_(lines_.size(), true) {
    varies_.resize(lines_.empty() ? 0 : lines_[0].numbers.size());
  }

  void add_native(const Lines& others) {
    has_fixed_count_ = has_fixed_count_ && others.size() == lines_.size();
    std::multiset<std::string_view> texts;
    for (const AnswerLine& line : others) texts.insert(line.text);
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      if (texts.extract(lines_[i].text).empty()) is_in_all_[i] = false;
    }
    for (std::size_t column = 0; column < varies_.size(); ++column) {
      if (texts_in(column, lines_) != texts_in(column, others)) varies_[column] = true;
    }
  }

  /// Of a line that varies, the long numbers in a column that does not are still compared.
  [[nodiscard]] std::vector<Expected> expected() const {
    std::vector<Expected> all;
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      Expected one{lines_[i], {}};
      for (std::size_t column = 0; column < varies_.size(); ++column) {
        const PrintedNumber& number = one.line.numbers[column];
        one.is_compared.push_back(!number.is_measurement &&
                                  (is_in_all_[i] ? number.is_long() || !varies_[column]
                                                 : number.is_long() && !varies_[column]));
      }
      if (is_in_all_[i] || std::ranges::count(one.is_compared, true) > 0) all.push_back(one);
    }
    std::ranges::stable_sort(all, by_numbers(), &Expected::line);
    return all;
  }

  /// An order in which lines that agree have about the same places.
  struct ByNumbers {
    const std::vector<bool>& varies;
    bool operator()(const AnswerLine& a, const AnswerLine& b) const {
      for (std::size_t i = 0; i < varies.size(); ++i) {
        const auto [x, y] = std::pair(a.numbers[i].value, b.numbers[i].value);
        if (!varies[i] && (x < y || y < x)) return x < y;
      }
      return false;
    }
  };
  [[nodiscard]] ByNumbers by_numbers() const { return {varies_}; }
  [[nodiscard]] int size() const { return length(lines_); }
  [[nodiscard]] bool has_fixed_count() const { return has_fixed_count_; }

 private:
  static std::multiset<std::string_view> texts_in(std::size_t column, const Lines& lines) {
    std::multiset<std::string_view> texts;
    for (const AnswerLine& line : lines) texts.insert(line.numbers[column].text);
    return texts;
  }

  Lines lines_;
  std::vector<bool> is_in_all_;
  std::vector<bool> varies_;
  bool has_fixed_count_ = true;
};

/// The differences of all placed runs, by their native lines.
class DifferenceCount {
 public:
  void add(int run, const Difference& difference, bool is_beyond_chance) {
    auto& [first, runs, is_sure] =
        findings_.try_emplace(difference.native, difference).first->second;
    runs.insert(run);
    is_sure = is_sure || is_beyond_chance;
  }

  /// In the order in which `text` has them.
  [[nodiscard]] std::vector<Difference> those_that_count(int runs, std::string_view text) const {
    std::multimap<std::size_t, Difference> by_place;
    for (const auto& [native, finding] : findings_) {
      if (!finding.is_beyond_chance && 2 * length(finding.runs) <= runs) continue;
      by_place.emplace(native.empty() ? text.size() : text.find(native), finding.first);
    }
    std::vector<Difference> found;
    for (const auto& [place, difference] : by_place) found.push_back(difference);
    return found;
  }

 private:
  struct Finding {
    explicit Finding(Difference difference) : first(std::move(difference)) {}
    Difference first;
    std::set<int> runs;
    bool is_beyond_chance = false;
  };
  std::map<std::string, Finding> findings_;
};

/// Pairs each expected line with a placed one, and tallies those that have no partner.
void match(const Form& form, Lines placed, int run, DifferenceCount& tally) {
  std::ranges::stable_sort(placed, form.by_numbers());
  std::list<AnswerLine> left(placed.begin(), placed.end());
  std::vector<Expected> all = form.expected();
  // A line with fewer numbers to compare must not take the partner of one with more.
  std::ranges::stable_sort(all, std::greater(), [](const Expected& expected) {
    return std::ranges::count(expected.is_compared, true);
  });
  std::vector<const Expected*> unmatched;
  for (const Expected& expected : all) {
    const auto partner = std::ranges::find_if(
        left, [&](const AnswerLine& line) { return expected.misfits(line) == 0; });
    if (partner != left.end()) {
      left.erase(partner);
    } else if (unmatched.push_back(&expected); length(unmatched) == kMostDifferences) {
      break;
    }
  }
  for (const Expected* expected : unmatched) {
    const auto nearest = std::ranges::min_element(
        left, {}, [&](const AnswerLine& line) { return expected->misfits(line); });
    if (nearest == left.end()) {
      tally.add(run, {expected->line.text, ""}, false);
      continue;
    }
    tally.add(run, {expected->line.text, nearest->text}, expected->misfits(*nearest, true) > 0);
    left.erase(nearest);
  }
}

}  // namespace

TextComparison compare_texts(std::span<const std::string_view> native,
                             std::span<const std::string_view> placed,
                             const std::vector<std::string>& hosts) {
  std::map<std::string, Form> forms;
  for (auto& [name, lines] : read_lines(native[0], hosts)) forms.emplace(name, std::move(lines));
  // Native runs may have lines that others lack, such as one with a random word.
  int most_odd_lines = 0;
  for (const std::string_view text : native.subspan(1)) {
    LinesByForm others = read_lines(text, hosts);
    int odd_lines = 0;
    for (const auto& [name, lines] : others) {
      odd_lines += std::abs(length(lines) - forms.try_emplace(name, Lines{}).first->second.size());
    }
    for (auto& [name, form] : forms) form.add_native(others[name]);
    most_odd_lines = std::max(most_odd_lines, odd_lines);
  }
  DifferenceCount tally;
  for (int run = 0; run < length(placed); ++run) {
    LinesByForm lines = read_lines(placed[run], hosts);
    std::vector<std::string> extra;
    for (const auto& [name, found] : lines) {
      const auto form = forms.find(name);
      if (form != forms.end() && !form->second.has_fixed_count()) continue;
      for (int i = form != forms.end() ? form->second.size() : 0; i < length(found); ++i) {
        extra.push_back(found[i].text);
      }
    }
    if (length(extra) > 2 * most_odd_lines) tally.add(run, {"", extra[0]}, false);
    for (const auto& [name, form] : forms) match(form, std::move(lines[name]), run, tally);
  }
  TextComparison comparison{tally.those_that_count(length(placed), native[0])};
  for (const auto& [name, form] : forms) {
    const int compared = length(form.expected());
    comparison.compared += compared;
    comparison.left_out += form.size() - compared;
  }
  return comparison;
}

}  // namespace georank
