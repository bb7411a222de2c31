#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <filesystem>

#include "core/base/error.hpp"
#include "core/cli/commands.hpp"
#include "core/cli/shims.hpp"
#include "core/settings/options.hpp"

namespace georank::cli {
namespace {

std::string variable(const char* name) {
  const char* const value = std::getenv(name);
  return value != nullptr ? value : "";
}

/// The shim goes before other MPI tools, which would else see ranks that the program does not, and
/// after a sanitizer's runtime, which must be first. Any other shim of ours is dropped.
void preload(const std::filesystem::path& shim) {
  std::string entry = shim;
  if (entry.find(' ') != std::string::npos) {
    // LD_PRELOAD cannot hold a space, but the search path can.
    const std::string path = variable("LD_LIBRARY_PATH");
    setenv("LD_LIBRARY_PATH",
           concat(path, path.empty() ? "" : ":", shim.parent_path().string()).c_str(), 1);
    entry = shim.filename();
  }
  const std::string existing = variable("LD_PRELOAD");
  auto libraries = words(existing, ": ");
  const auto has = [](std::string_view part) {
    return
        [part](std::string_view library) { return library.find(part) != std::string_view::npos; };
  };
  std::erase_if(libraries, has("libgeorank-"));
  libraries.insert(std::ranges::find_if_not(libraries, has("san.so")), entry);
  setenv("LD_PRELOAD", join(libraries, ":").c_str(), 1);
}

}  // namespace

int run_program(const Arguments& arguments) {
  if (arguments.operands.empty()) {
    reject("run needs a program: georank run [options] -- ./app args");
  }
  parse_options(arguments.flags);
  for (const auto& [name, value] : arguments.flags) {
    setenv(find_setting(name).variable().c_str(), value.text.c_str(), 1);
  }
  const std::string program = find_program(arguments.operands[0]);
  if (program.empty()) reject(quote(arguments.operands[0]), " is not found, or cannot be run");

  // Faults in the variables are for the shim to report, once for the whole job.
  std::string ignored;
  const ShimChoice shim =
      choose_shim(parse_options(settings_from_environment(kRun), ignored).mpi, program);
  if (shim.mpi.empty()) reject(shim.reason);
  if (shim.path.empty()) {
    throw std::runtime_error(concat("no shim for ", shim.mpi, " is installed, and ", shim.reason,
                                    "; build georank where that MPI is present"));
  }
  preload(shim.path);

  // The program takes this process over, so signals and the exit status are its own.
  std::vector<std::string> operands = arguments.operands;
  std::vector<char*> words(operands.size() + 1);
  std::ranges::transform(operands, words.begin(), [](std::string& word) { return word.data(); });
  execvp(program.c_str(), words.data());
  throw std::runtime_error(concat(program, ": cannot be run: ", std::strerror(errno)));
}

}  // namespace georank::cli
