#include "core/store/profile_keeper.hpp"

#include <array>
#include <filesystem>

#include "core/base/log.hpp"
#include "core/files/profile_file.hpp"
#include "core/io/output_file.hpp"
#include "core/learn/grid_rules.hpp"

namespace georank {

namespace {

/// JSON replaces bytes that are not UTF-8, so only plain characters can be compared.
std::string plain_part(std::string name) {
  std::erase_if(name, [](unsigned char c) { return c > 127; });
  return name;
}

}  // namespace

ProfileKeeper::ProfileKeeper(std::string name, Command command, int ranks)
    : name_(std::move(name)), command_(std::move(command)), ranks_(ranks) {
  std::error_code ignored;
  if (std::filesystem::exists(name_, ignored)) return;
  // A profile that cannot be written should be known of before the run, not after.
  try {
    const OutputFile trial(name_);
  } catch (const std::exception& error) {
    reject("the profile ", error.what());
  }
  path_to_record_ = std::filesystem::absolute(name_);
}

std::vector<Profile> ProfileKeeper::recall() {
  if (is_recording()) return {};
  Profile profile = read_profile(TextFile::read(name_));
  if (!profile.program.empty() && plain_part(profile.program) != plain_part(command_.program)) {
    reject("the profile ", name_, " is of the program ", quote(profile.program), ", not of ",
           quote(command_.program));
  }
  if (!profile.obstacle.empty()) {
    reject("the run that recorded ", name_, " found that ", printable(profile.obstacle));
  }
  if (profile.ranks == ranks_) return {std::move(profile)};
  // A profile of version 1 may be of any program, and has no hints.
  const std::array samples{GridSample::of(profile)};
  std::vector<Profile> carried;
  for (const GridGuess& guess : guess_grids(samples, ranks_, command_)) {
    carried.push_back(carry_over(profile, guess));
  }
  if (carried.empty() || profile.program.empty()) {
    reject("the profile ", name_, " has ", profile.ranks, " ranks, but the job has ", ranks_);
  }
  return carried;
}

std::string ProfileKeeper::keep(const Profile& profile) {
  if (!is_recording()) return {};
  // An empty profile would only keep a later run from recording a useful one.
  if (!profile.has_pattern() && profile.obstacle.empty()) {
    if (profile.is_complete) {
      log::warn("the run showed no pattern, so the profile " + path_to_record_ +
                " is not recorded");
    }
    return {};
  }
  try {
    OutputFile file(path_to_record_);
    file.write(format_profile(profile));
    if (owns_file_) file.commit();
    owns_file_ = owns_file_ || file.commit_if_absent();
    return concat(owns_file_ ? "" : "another job has ", "recorded the profile ", path_to_record_);
  } catch (const std::runtime_error& error) {
    log::warn(concat("the profile ", error.what()));
    return {};
  }
}

}  // namespace georank
