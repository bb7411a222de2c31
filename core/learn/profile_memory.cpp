#include "core/learn/profile_memory.hpp"

#include <filesystem>

#include "core/base/log.hpp"
#include "core/files/output_file.hpp"
#include "core/files/profile_file.hpp"

namespace georank {

ProfileMemory::ProfileMemory(std::string name, Command command, int ranks)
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

std::optional<Profile> ProfileMemory::recall() {
  if (is_recording()) return std::nullopt;
  Profile profile = read_profile(TextFile::read(name_));
  if (!profile.program.empty() && profile.program != command_.program) {
    reject("the profile ", name_, " is of the program ", quote(profile.program), ", not of ",
           quote(command_.program));
  }
  if (!profile.obstacle.empty()) {
    reject("the run that recorded ", name_, " found that ", printable(profile.obstacle));
  }
  if (profile.ranks != ranks_) {
    reject("the profile ", name_, " has ", profile.ranks, " ranks, but the job has ", ranks_);
  }
  return profile;
}

bool ProfileMemory::keep(const Profile& profile) {
  if (!is_recording()) return false;
  // An empty profile would only keep a later run from recording a useful one.
  if (!profile.has_pattern() && profile.obstacle.empty()) {
    log::warn("the run showed no pattern, so the profile " + path_to_record_ + " is not recorded");
    return false;
  }
  try {
    OutputFile file(path_to_record_);
    file.write(format_profile(profile));
    log::info(file.commit_if_absent()
                  ? "recorded the profile " + path_to_record_
                  : "another job has recorded the profile " + path_to_record_ + " meanwhile");
    return true;
  } catch (const std::runtime_error& error) {
    log::warn(concat("the profile ", error.what()));
    return false;
  }
}

}  // namespace georank
