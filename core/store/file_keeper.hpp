#pragma once

#include "core/store/keeper.hpp"

namespace georank {

/// The file that the `profile` setting names. The first run records it, and no later run changes
/// it.
class FileKeeper : public ProfileKeeper {
 public:
  /// Throws InputError if the file is absent and cannot be written.
  FileKeeper(std::string name, Command command, int ranks);

  std::vector<Profile> recall() override;
  [[nodiscard]] bool is_recording() const override { return !path_to_record_.empty(); }
  Kept keep(const Profile& profile, const RunOutcome& outcome) override;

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
