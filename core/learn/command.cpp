#include "core/learn/command.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <fstream>

#include "core/base/names.hpp"
#include "core/base/numbers.hpp"
#include "core/base/text.hpp"

namespace georank {
namespace {

std::string file_name(std::string_view path) {
  while (path.size() > 1 && path.ends_with('/')) path.remove_suffix(1);
  return std::string(path.substr(path.rfind('/') + 1));
}

/// A name that is no file, such as a module's, stays as it is.
std::string resolved(const std::string& name) {
  std::error_code error;
  const auto path = std::filesystem::canonical(name, error);
  return error ? name : path.string();
}

struct Interpreter {
  std::string_view name;
  /// The letters of its options that take the next word as their value.
  std::string_view valued_options;
  /// The letters of its options that are followed by the program's text.
  std::string_view inline_options;
};

constexpr auto kInterpreters = std::to_array<Interpreter>({{"python", "WXQ", "c"},
                                                           {"pypy", "WX", "c"},
                                                           {"julia", "JCtpL", "eE"},
                                                           {"perl", "I", "eE"},
                                                           {"ruby", "IrC", "e"},
                                                           {"lua", "l", "e"},
                                                           {"tclsh", "", ""},
                                                           {"octave", "p", ""}});

/// Matches python3.11 and octave-cli too.
const Interpreter* find_interpreter(std::string_view program) {
  const auto* const found = std::ranges::find(
      kInterpreters, program.substr(0, program.find_first_of("0123456789-")), &Interpreter::name);
  return found != kInterpreters.end() ? found : nullptr;
}

/// The place of the script or module among the words, or 0 if there is none.
int find_script(const Interpreter& interpreter, const std::vector<std::string>& words) {
  for (int i = 1; i < length(words); ++i) {
    const std::string& word = words[i];
    // mpi4py's modules run the script that follows them.
    if (!word.starts_with('-') && (words[i - 1] != "-m" || !word.starts_with("mpi4py"))) return i;
    if (word.size() != 2) continue;
    if (interpreter.inline_options.find(word[1]) != std::string_view::npos) return 0;
    if (interpreter.valued_options.find(word[1]) != std::string_view::npos) ++i;
  }
  return 0;
}

}  // namespace

Command Command::of_words(const std::vector<std::string>& words, const std::string& executable) {
  if (words.empty()) return {};
  int place = 0;
  if (const Interpreter* interpreter = find_interpreter(file_name(words[0]))) {
    place = find_script(*interpreter, words);
  }
  // R's front end passes the script to the real interpreter as an option.
  const auto is_r_script = [](const std::string& word) { return word.starts_with("--file="); };
  if (const auto found = std::ranges::find_if(words, is_r_script);
      file_name(words[0]) == "R" && found != words.end()) {
    const std::string script = found->substr(found->find('=') + 1);
    return {without_controls(file_name(script)), {found + 1, words.end()}, resolved(script)};
  }
  return {without_controls(file_name(words[place])),
          {words.begin() + place + 1, words.end()},
          resolved(place > 0 ? words[place] : executable)};
}

Command Command::of_this_process() {
  std::vector<std::string> words;
  std::ifstream file("/proc/self/cmdline");
  for (std::string word; std::getline(file, word, '\0');) words.push_back(word);
  // A program that was started through the dynamic loader has the loader's name there.
  const auto own = std::ranges::find(words, std::string_view(program_invocation_name));
  if (own == words.end()) return {program_invocation_short_name, {}, resolved("/proc/self/exe")};
  return of_words({own, words.end()}, own == words.begin() ? "/proc/self/exe" : *own);
}

std::vector<ArgumentNumber> Command::numbers_dividing(int ranks) const {
  constexpr std::size_t kMostNumbers = 64;
  constexpr std::string_view kSeparators = "xX,.:*";
  std::vector<ArgumentNumber> numbers;
  std::string_view flag;
  int place = 0;
  for (const std::string_view argument : arguments) {
    const auto equals = argument.find('=');
    const auto pieces = words(argument.substr(equals + 1), kSeparators);
    const auto is_count = [](std::string_view piece) {
      return to_integer(piece).value_or(-1) >= 0;
    };
    const bool is_numeric = !pieces.empty() && std::ranges::all_of(pieces, is_count);
    if (!is_numeric || equals != std::string_view::npos) {
      flag = argument.substr(0, equals);
      place = 0;
    }
    for (int i = 0; is_numeric && i < length(pieces); ++i, ++place) {
      const std::int64_t value = to_integer(pieces[i]).value_or(0);
      if (value == 0 || ranks % value != 0 || numbers.size() == kMostNumbers) continue;
      numbers.push_back({stable_hash(concat(flag, ' ', place)), static_cast<int>(value)});
    }
  }
  return numbers;
}

}  // namespace georank
