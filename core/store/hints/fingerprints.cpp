#include "core/store/hints/fingerprints.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <ctime>
#include <map>

#include "core/base/names.hpp"
#include "core/base/numbers.hpp"
#include "core/base/random.hpp"
#include "core/base/text.hpp"
#include "core/io/input_file.hpp"

namespace georank {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMostBytesOfFile = 1 << 16;
constexpr int kMostGivenFiles = 4;
constexpr int kMostFilesInFolder = 12;
constexpr int kMostNamesInFolder = 1000;
constexpr int kMostArguments = 64;

/// A file that changed longer ago than this may be an input, which its user has edited for the next
/// job while this one runs.
constexpr double kMostAgeOfOutput = 10;

/// Words and endings in the names of logs, job scripts, sources and their objects.
constexpr std::string_view kWordsOfNoInput = "log logs out output err stdout stderr slurm georank";
constexpr std::string_view kEndingsOfNoInput =
    "o sh sbatch pbs c cc cpp h hpp f f77 f90 f95 f03 f08 mod a so pyc md";

ShortHash short_hash(std::string_view text) { return static_cast<ShortHash>(stable_hash(text)); }

bool is_listed(std::string_view word, std::string_view list) {
  return std::ranges::count(words(list), word) > 0;
}

bool may_be_input(const std::string& name) {
  if (name.starts_with('.') || name.starts_with('#') || name.ends_with('~')) return false;
  const std::string ending = lowercase(name.substr(std::min(name.rfind('.'), name.size() - 1) + 1));
  const std::string plain = lowercase(without_digits(name));
  // PBS names a job's output NAME.o123 and NAME.e123.
  const bool is_of_batch_system = ending.size() > 2 && is_listed(without_digits(ending), "o e");
  return !is_listed(ending, kEndingsOfNoInput) && !is_of_batch_system &&
         plain.find(".so.") == std::string::npos &&
         std::ranges::none_of(words(plain, "._- "),
                              [](auto word) { return is_listed(word, kWordsOfNoInput); });
}

struct FileStart {
  std::string bytes;
  std::int64_t size = 0;
  double changed = 0;

  [[nodiscard]] bool is_text() const {
    return size == std::ssize(bytes) && bytes.find('\0') == std::string::npos;
  }
  [[nodiscard]] std::uint64_t hash() const { return stable_hash(bytes) + size; }
};

/// Empty for all but regular files. Even opening a pipe or a device could disturb the program.
FileStart read_start(const fs::path& path, std::size_t most_bytes) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0)
    return {};
  FileStart start{"", status.st_size, seconds_of(status.st_mtim)};
  if (most_bytes == 0) return start;
  if (may_be_offline(status)) {
    // It is then known by its size alone.
    start.bytes = {'\0'};
    return start;
  }
  InputFile file(path);
  start.bytes.resize(most_bytes);
  start.bytes.resize(file ? std::max<ssize_t>(file.read(start.bytes), 0) : 0);
  return start;
}

/// What waits in a pipe, which tee() copies without taking it out.
FileStart peek_into_pipe(int pipe) {
  // A launcher fills the pipe piece by piece, so more than this may or may not be there yet.
  constexpr std::size_t kMostBytes = 4096;
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC | O_NONBLOCK) != 0) return {};
  const Descriptor from(ends[0]);
  const Descriptor to(ends[1]);
  std::string bytes(std::max<ssize_t>(tee(pipe, *to, kMostBytes, SPLICE_F_NONBLOCK), 0), '\0');
  bytes.resize(std::max<ssize_t>(read(*from, bytes.data(), bytes.size()), 0));
  return {bytes, std::ssize(bytes)};
}

std::vector<ShortHash> parts_of(const FileStart& file) {
  if (!file.is_text()) return {static_cast<ShortHash>(file.hash())};
  std::array<std::uint64_t, FileHint::kPartsOfText> parts{};
  const auto mix = [&](std::uint64_t place, std::uint64_t value) {
    std::uint64_t& part = parts[Random(place).next() % parts.size()];
    part = Random(part + value).next();
  };
  std::uint64_t lines_without_words = 0;
  for_each_line(file.bytes, [&](int /*number*/, std::string_view line) {
    auto numbers = words(line, " \t\r,=():[]{}");
    if (numbers.empty() || numbers[0].find_first_of("#;!") == 0) return;
    std::string others;
    std::erase_if(numbers, [&](std::string_view word) {
      const bool is_other = word.find_first_of("0123456789") == std::string_view::npos;
      if (is_other) others.append(word).push_back(' ');
      return is_other;
    });
    std::uint64_t place = stable_hash(others.empty() ? concat(++lines_without_words) : others);
    mix(place, place);
    for (const std::string_view number : numbers) mix(++place, stable_hash(number));
  });
  return {parts.begin(), parts.end()};
}

FileHint hint_of(ShortHash name, const FileStart& file) {
  constexpr int kMostAddedLines = 8;
  FileHint hint{name, parts_of(file)};
  std::string_view text = file.is_text() ? file.bytes : std::string_view();
  while (!text.empty() && length(hint.starts) <= kMostAddedLines) {
    hint.starts.push_back(short_hash(text));
    text = text.substr(0, text.substr(0, text.size() - 1).rfind('\n') + 1);
  }
  return hint;
}

ArgumentHint hint_of(ShortHash name, const std::string& argument, int ranks) {
  const auto numbers = words(argument, without_digits(argument));
  const auto divides_ranks = [&](std::string_view number) {
    const std::int64_t value = to_integer(number).value_or(0);
    return value > 0 && ranks % value == 0;
  };
  return {name, short_hash(without_digits(argument)), short_hash(join(numbers, " ")),
          std::ranges::all_of(numbers, divides_ranks) &&
              std::ranges::count(numbers, "1") < length(numbers)};
}

struct FolderListing {
  /// By their names without digits.
  std::map<std::string, std::vector<std::string>> files;
  bool has_folders = false;
};

FolderListing list_inputs(const fs::path& folder) {
  FolderListing listing;
  std::error_code error;
  int count = 0;
  for (fs::directory_iterator at(folder, error);
       !error && at != fs::end(at) && ++count <= kMostNamesInFolder; at.increment(error)) {
    const std::string name = at->path().filename();
    if (!may_be_input(name)) continue;
    // The listing tells the type of all but links, so most names cost no call.
    std::error_code ignored;
    if (!at->is_symlink(ignored) && at->is_directory(ignored)) {
      listing.has_folders = true;
    } else {
      listing.files[without_digits(name)].push_back(name);
    }
  }
  return listing;
}

}  // namespace

Fingerprints::Fingerprints(const Command& command, const fs::path& folder, int ranks,
                           FileGuard guard)
    : guard_(std::move(guard)) {
  hints_.folder = static_cast<std::uint32_t>(stable_hash(folder.native()));
  add_arguments(command, folder, ranks);
  add_program(command.path);
  add_standard_input();
  add_folder(folder);
}

void Fingerprints::add_standard_input() {
  const ShortHash name = short_hash("standard input");
  struct stat status {};
  if (fstat(STDIN_FILENO, &status) != 0) return;
  if (S_ISREG(status.st_mode)) add_file(name, "/proc/self/fd/0", true);
  const FileStart start = S_ISFIFO(status.st_mode) ? peek_into_pipe(STDIN_FILENO) : FileStart{};
  if (start.bytes.empty()) return;
  hints_.files.push_back(hint_of(name, start));
  sources_.emplace_back();
}

void Fingerprints::add_arguments(const Command& command, const fs::path& folder, int ranks) {
  std::map<std::string, int> uses_of_flag;
  std::string flag;
  int distance = 0;
  std::string rest;
  for (std::string argument : command.arguments) {
    if (length(hints_.arguments) == kMostArguments) {
      rest += argument + '\0';
      continue;
    }
    const auto equals = argument.find('=');
    if (argument.starts_with('-') && !to_number(argument)) {
      flag = without_digits(argument.substr(0, equals));
      flag += concat(' ', ++uses_of_flag[flag]);
      distance = 0;
    }
    const ShortHash name = short_hash(concat(flag, ' ', distance++));
    const std::string value = argument.substr(equals + 1);
    if (length(sources_) < kMostGivenFiles && !value.starts_with('-') && !to_number(value)) {
      add_file(name, folder / value, true);
    }
    if (const auto at = argument.find(folder.native()); at != std::string::npos) {
      argument.replace(at, folder.native().size(), ".");
    }
    hints_.arguments.push_back(hint_of(name, argument, ranks));
  }
  if (!rest.empty()) hints_.arguments.push_back({short_hash("rest"), short_hash(rest)});
}

void Fingerprints::add_program(const std::string& path) {
  hints_.path = static_cast<std::uint32_t>(stable_hash(path));
  const FileStart file = guard_.run([path] { return read_start(path, kMostBytesOfFile); });
  hints_.code = file.bytes.empty() ? 0 : static_cast<std::uint32_t>(file.hash());
  // A script is its own input.
  if (file.bytes.empty() || !file.is_text()) return;
  hints_.files.push_back(hint_of(short_hash("script"), file));
  sources_.push_back({path, file.changed});
}

void Fingerprints::add_folder(const fs::path& folder) {
  const FolderListing listing = guard_.run([folder] { return list_inputs(folder); });
  int tried = 0;
  bool has_input = !sources_.empty();
  for (const auto& [plain_name, names] : listing.files) {
    const fs::path path = folder / names[0];
    // A numbered series is output, or else holds the inputs of other jobs.
    if (names.size() > 1 || std::ranges::count(sources_, path, &Source::path) > 0) continue;
    if (++tried > kMostFilesInFolder) break;
    has_input = add_file(short_hash("file " + plain_name), path, false) || has_input;
  }
  hints_.has_unseen_input = listing.has_folders && !has_input;
}

bool Fingerprints::add_file(ShortHash name, const fs::path& path, bool is_given) {
  const FileStart file = guard_.run([path] { return read_start(path, kMostBytesOfFile); });
  const bool is_program = file.bytes.starts_with("#!") || file.bytes.starts_with("\177ELF");
  if (file.bytes.empty() || (is_program && !is_given)) return false;
  hints_.files.push_back(hint_of(name, file));
  sources_.push_back({path.lexically_normal(), file.changed});
  return true;
}

void Fingerprints::drop_outputs(double seconds) {
  for (int i = length(sources_) - 1; i >= 0; --i) {
    const FileStart now = guard_.run([path = sources_[i].path] { return read_start(path, 0); });
    const double age = static_cast<double>(std::time(nullptr)) - now.changed;
    if (now.changed == sources_[i].changed ||
        (now.size > 0 && std::min(seconds, age) > kMostAgeOfOutput)) {
      continue;
    }
    sources_.erase(sources_.begin() + i);
    hints_.files.erase(hints_.files.begin() + i);
  }
}

}  // namespace georank
