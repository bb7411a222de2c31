#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/settings/settings.hpp"

/// Starting a user's command, with the shim or without.
namespace georank::cli {

/// The installation is missing, or has no shim for the program.
class NoShim : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Puts the flags and the shim that fits into this process's environment. Returns the command, with
/// what its launcher needs to pass them on.
std::vector<std::string> prepare_with_shim(const Settings& flags, std::vector<std::string> command);

/// Puts the shim into LD_PRELOAD: before other MPI tools, which would else see ranks that the
/// program does not, and after a sanitizer's runtime, which must be first. Any other shim of ours
/// is dropped.
void preload(const std::filesystem::path& shim);

/// Takes any shim of ours out of LD_PRELOAD.
void drop_shim();

/// Throws InputError if the command's program is not found.
std::string program_of(const std::vector<std::string>& command);

/// The command takes this process over, so signals and the exit status are its own.
[[noreturn]] void become(std::vector<std::string> command);

}  // namespace georank::cli
