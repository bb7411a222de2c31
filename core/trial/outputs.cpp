#include "core/trial/outputs.hpp"

#include <fcntl.h>

#include <regex>

#include "core/base/limits.hpp"
#include "core/base/names.hpp"
#include "core/io/kernel_file.hpp"

namespace georank {
namespace {

namespace fs = std::filesystem;

/// Every run's text stays in memory, so a longer one is compared by its hash, as a binary file is.
constexpr std::size_t kMostBytesOfText = 32 << 20;
/// std::regex needs stack for each letter, so it is given only the start of a line.
constexpr std::size_t kMostBytesOfLine = 2000;
constexpr std::size_t kLastLines = 10;

std::regex compile(const char* flag, const std::string& pattern) {
  try {
    return std::regex(pattern);
  } catch (const std::regex_error&) {
    reject(flag, ": ", quote(pattern), " is not a regular expression");
  }
}

/// Empty for all but a regular file.
std::string bytes_of(const std::string& name) {
  std::error_code ignored;
  const Descriptor file(
      fs::is_regular_file(name, ignored) ? open(name.c_str(), O_RDONLY | O_CLOEXEC) : -1);
  return file ? read_up_to(*file, limits::kFileBytes) : "";
}

std::string last_lines(std::string_view text) {
  const auto lines = words(text, "\n");
  std::string last;
  for (const auto line : std::span(lines).last(std::min(lines.size(), kLastLines))) {
    last += "\n  " + clipped(line, 300);
  }
  return last.empty() ? "" : ". Its last words were:" + last;
}

}  // namespace

struct Outputs::Patterns {
  std::vector<std::regex> ignored;
  std::optional<std::regex> time;
};

Outputs::Outputs(const std::vector<std::string>& files, const std::vector<std::string>& ignored,
                 const std::string& time)
    : patterns_(std::make_unique<Patterns>()) {
  for (const std::string& name : files) files_.push_back({name});
  for (const std::string& pattern : ignored)
    patterns_->ignored.push_back(compile("--ignore", pattern));
  if (!time.empty()) patterns_->time = compile("--time", time);
}

Outputs::~Outputs() = default;

void Outputs::note_files() {
  std::error_code ignored;
  for (File& file : files_)
    file = {file.name, fs::last_write_time(file.name, ignored), bytes_of(file.name)};
}

/// Takes out the ignored lines and the time, and sets `seconds` to the last time.
std::string Outputs::comparable(std::string_view text, std::optional<double>& seconds) const {
  std::string kept;
  for_each_line(text, [&](int /*number*/, std::string_view whole) {
    std::string line(whole);
    const std::string start = line.substr(0, kMostBytesOfLine);
    if (std::smatch match; patterns_->time && std::regex_search(start, match, *patterns_->time)) {
      const std::size_t group = match.size() > 1 && match[1].matched ? 1 : 0;
      for (const auto& [form, found] : read_lines(match.str(group))) {
        if (!found[0].numbers.empty()) seconds = found[0].numbers[0].value;
      }
      line.erase(match.position(group), match.length(group));
    }
    const auto matches = [&](const std::regex& pattern) {
      return std::regex_search(start, pattern);
    };
    if (std::ranges::none_of(patterns_->ignored, matches)) kept.append(line) += '\n';
  });
  const bool is_text = kept.size() <= kMostBytesOfText && kept.find('\0') == std::string::npos;
  return is_text
             ? kept
             : concat(kept.size() - 1, " bytes with the hash x", hexadecimal(stable_hash(kept)));
}

TrialRun Outputs::take(std::optional<Way> way, const Runner::Result& result) const {
  TrialRun run{way, result.status, result.seconds, result.seconds};
  run.last_words = last_lines(result.errors.empty() ? result.output : result.errors);
  std::optional<double> seconds;
  // Of several sources of the time, the last one here wins.
  static_cast<void>(comparable(result.errors, seconds));
  for (const File& file : files_) {
    std::error_code ignored;
    const bool is_written = fs::is_regular_file(file.name, ignored) &&
                            fs::last_write_time(file.name, ignored) != file.changed;
    if (!is_written && !way && run.status == 0) {
      reject("--compare: the command does not write a file ", quote(file.name));
    }
    std::string bytes = is_written ? bytes_of(file.name) : "";
    // A run may add to a log.
    if (bytes.size() > file.bytes.size() && bytes.starts_with(file.bytes))
      bytes.erase(0, file.bytes.size());
    run.texts[file.name] = comparable(bytes, seconds);
  }
  run.texts["standard output"] = comparable(result.output, seconds);
  if (!patterns_->time || run.status != 0) return run;
  run.seconds = seconds.value_or(0);
  if (run.seconds <= 0)
    reject("--time: no line of the command's output matches with a number above 0");
  return run;
}

}  // namespace georank
