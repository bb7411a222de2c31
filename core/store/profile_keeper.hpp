#pragma once

#include "core/learn/profile.hpp"

namespace georank {

/// The file that the `profile` setting names. The first run records it, and no later run changes
/// it.
class ProfileKeeper {
 public:
  /// Throws InputError if the file is absent and cannot be written.
  ProfileKeeper(std::string name, Command command, int ranks);

  /// The profiles that this run may turn out to have, the likeliest first, or none. Throws
  /// InputError, with the reason, if the job must keep the launcher's order.
  std::vector<Profile> recall();
  [[nodiscard]] bool is_recording() const { return !path_to_record_.empty(); }

  /// Called for each snapshot and at the end. Returns the words for the file if it is now there.
  /// A failure is a warning.
  std::string keep(const Profile& profile);

 private:
  std::string name_;
  Command command_;
  int ranks_;
  /// Absolute, since the program may change its working directory.
  std::string path_to_record_;
  /// The file is there, and is from a snapshot of this run.
  bool owns_file_ = false;
};

}  // namespace georank
