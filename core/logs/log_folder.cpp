#include "core/logs/log_folder.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <filesystem>
#include <stdexcept>

#include "core/base/names.hpp"
#include "core/base/text.hpp"
#include "core/io/output_file.hpp"

namespace georank {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kClaimFile = ".georank-writing";
constexpr std::array kLogs{"summary.json", "mapping.txt",     "traffic.csv",  "calls.csv",
                           "sizes.csv",    "callsites.csv",   "machine.json", "learned.profile",
                           "times.csv",    "collectives.csv", "ranks.csv"};

std::string default_name(std::string_view program) {
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  std::array<char, 32> stamp{};
  std::strftime(stamp.data(), stamp.size(), "%Y%m%d-%H%M%S", localtime_r(&now, &local));
  return concat("georank-", as_file_name(program), '-', stamp.data());
}

[[noreturn]] void fail(const std::string& path, const std::string& cause) {
  throw std::runtime_error(concat("the log folder ", path, " cannot be written: ", cause));
}

}  // namespace

// The path is made absolute now, since the program may change its working directory.
LogFolder::LogFolder(const std::string& wanted, std::string_view program, const std::string& parent)
    : path_(fs::absolute(wanted.empty() ? fs::path(parent) / default_name(program)
                                        : fs::path(wanted))),
      is_named_by_user_(!wanted.empty()) {
  std::error_code error;
  if (is_named_by_user_) fs::create_directories(path_, error);
  if (error) fail(path_, error.message());
  try {
    const OutputFile trial(is_named_by_user_ ? file(".trial") : path_);
  } catch (const std::runtime_error& problem) {
    fail(path_, std::string(trim(split(problem.what(), ":").back())));
  }
}

std::string LogFolder::file(std::string_view name) const { return fs::path(path_) / name; }

bool LogFolder::try_claim() {
  std::error_code error;
  fs::create_directories(path_, error);
  if (error) fail(path_, error.message());
  // The claim comes before the look: a run that ends in between leaves its summary behind.
  const int descriptor =
      open(file(kClaimFile).c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor < 0 && errno != EEXIST) fail(path_, std::generic_category().message(errno));
  if (descriptor < 0) return false;
  close(descriptor);
  if (std::ranges::none_of(kLogs,
                           [&](const char* name) { return fs::exists(file(name), error); })) {
    return true;
  }
  release();
  return false;
}

void LogFolder::claim() {
  if (is_claimed_) {
    // A store may have dropped the folder of a long run since its last snapshot.
    std::error_code ignored;
    fs::create_directories(path_, ignored);
    return;
  }
  const std::string stem = is_named_by_user_ ? file("run") : path_;
  for (int number = 2; !try_claim(); ++number) path_ = concat(stem, '-', number);
  is_claimed_ = true;
}

void LogFolder::release() { unlink(file(kClaimFile).c_str()); }

}  // namespace georank
