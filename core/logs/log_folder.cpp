#include "core/logs/log_folder.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <filesystem>
#include <stdexcept>
#include <utility>

#include "core/base/names.hpp"
#include "core/base/text.hpp"

namespace georank {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kClaimFile = ".georank-writing";
constexpr std::array kLogs{"summary.json", "mapping.txt",     "traffic.csv",  "calls.csv",
                           "sizes.csv",    "callsites.csv",   "machine.json", "learned.profile",
                           "times.csv",    "collectives.csv", "ranks.csv",    "network.json"};

/// The time is UTC. The C library's calendar would fix the program's time zone before the program
/// has had the chance to set it.
std::string default_name(std::string_view program) {
  using namespace std::chrono;
  const auto now = floor<seconds>(system_clock::now());
  const year_month_day date(floor<days>(now));
  const hh_mm_ss time(now - floor<days>(now));
  const auto digits = [](std::int64_t a, std::int64_t b, std::int64_t c) {
    return concat(10'000 * a + 100 * b + c);
  };
  return concat(
      "georank-", as_file_name(program), '-',
      digits(int{date.year()}, unsigned{date.month()}, unsigned{date.day()}), '-',
      digits(100 + time.hours().count(), time.minutes().count(), time.seconds().count()).substr(1));
}

[[noreturn]] void fail(const std::string& path, const std::string& cause) {
  throw std::runtime_error(concat("the log folder ", path, " cannot be written: ", cause));
}

void check_is_writable(const fs::path& folder, bool is_named_by_user) {
  std::error_code error;
  if (is_named_by_user) fs::create_directories(folder, error);
  if (error) fail(folder, error.message());
  try {
    const OutputFile trial((is_named_by_user ? folder : folder.parent_path()) / ".georank-trial");
  } catch (const std::runtime_error& problem) {
    fail(folder, std::string(trim(split(problem.what(), ":").back())));
  }
}

/// For a folder that may be there already.
bool try_to_claim(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) fail(folder, error.message());
  // The claim comes before the look: a run that ends in between leaves its summary behind.
  const fs::path claim = folder / kClaimFile;
  const int descriptor = open(claim.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor < 0 && errno != EEXIST) fail(folder, std::generic_category().message(errno));
  if (descriptor < 0) return false;
  close(descriptor);
  if (std::ranges::none_of(kLogs,
                           [&](const char* name) { return fs::exists(folder / name, error); })) {
    return true;
  }
  unlink(claim.c_str());
  return false;
}

bool try_to_make(const fs::path& folder) {
  if (mkdir(folder.c_str(), 0777) == 0) return true;
  if (errno != EEXIST) fail(folder, std::generic_category().message(errno));
  return false;
}

}  // namespace

// The path is made absolute now, since the program may change its working directory.
LogFolder::LogFolder(const std::string& wanted, std::string_view program, const std::string& parent,
                     FileGuard guard)
    : path_(fs::absolute(wanted.empty() ? fs::path(parent) / default_name(program)
                                        : fs::path(wanted))),
      is_named_by_user_(!wanted.empty()),
      guard_(std::move(guard)) {
  guard_.run([path = path_, is_named = is_named_by_user_] { check_is_writable(path, is_named); });
}

std::string LogFolder::file(std::string_view name) const { return fs::path(path_) / name; }

void LogFolder::claim() {
  bytes_ = 0;
  if (is_claimed_) {
    // A store may have dropped the folder of a long run since its last snapshot.
    return guard_.run([path = path_] {
      std::error_code ignored;
      fs::create_directories(path, ignored);
    });
  }
  path_ = guard_.run([path = path_, stem = is_named_by_user_ ? file("run") : path_,
                      take = is_named_by_user_ ? try_to_claim : try_to_make]() mutable {
    for (int number = 2; !take(path); ++number) path = concat(stem, '-', number);
    return path;
  });
  is_claimed_ = true;
}

void LogFolder::release() {
  if (is_named_by_user_) guard_.run([path = file(kClaimFile)] { unlink(path.c_str()); });
}

void LogFolder::write(std::string_view name, std::string text) {
  const std::size_t size = text.size();
  bytes_ += size;
  guard_.run([path = file(name), text = std::move(text)] { write_file(path, text); }, size);
}

void LogFolder::begin_long_file(std::string_view name) {
  pieces_.clear();
  guard_.run([open = long_file_, path = file(name)] { open->emplace(path); });
}

void LogFolder::append(std::string_view text) {
  constexpr std::size_t kBytesOfCall = 1 << 20;
  pieces_ += text;
  if (pieces_.size() >= kBytesOfCall) write_pieces(false);
}

void LogFolder::end_long_file() { write_pieces(true); }

void LogFolder::write_pieces(bool is_last) {
  const std::size_t size = pieces_.size();
  bytes_ += size;
  // A file server gets much of a file only as it is closed.
  guard_.run(
      [open = long_file_, text = std::exchange(pieces_, {}), is_last] {
        try {
          open->value().write(text);
          if (is_last) open->value().commit();
        } catch (const std::exception&) {
          open->reset();
          throw;
        }
      },
      is_last ? bytes_ : size);
}

}  // namespace georank
