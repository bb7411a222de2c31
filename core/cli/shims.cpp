#include "core/cli/shims.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/auxv.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>

#include "core/base/text.hpp"

namespace georank::cli {
namespace {

namespace fs = std::filesystem;

/// A launcher may have copied this program to the node by itself, as PALS does. Its installation is
/// then that of another georank on PATH, or else the one that it was built for.
fs::path find_library_folder() {
  std::error_code ignored;
  std::vector<fs::path> commands{"/proc/self/exe"};
  const char* const path = std::getenv("PATH");
  for (const auto folder : words(path != nullptr ? path : "", ":")) {
    commands.push_back(fs::path(folder) / "georank");
  }
  commands.emplace_back(GEORANK_INSTALLED_COMMAND);
  for (const fs::path& command : commands) {
    const fs::path found = fs::canonical(command, ignored);
    fs::path folder = (found.parent_path() / GEORANK_BIN_TO_LIB).lexically_normal();
    if (!found.empty() && fs::exists(folder / "libgeorank.so", ignored)) return folder;
  }
  return {};
}

std::string library_path(const std::string& name) {
  static const fs::path kFolder = find_library_folder();
  std::error_code ignored;
  return !kFolder.empty() && fs::exists(kFolder / name, ignored) ? (kFolder / name).string() : "";
}

std::string shim_path(std::string_view mpi) {
  return library_path(concat("libgeorank-", mpi, ".so"));
}

/// All that a command prints. Empty if it cannot be run.
std::string output_of(std::vector<std::string> command) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return "";
  std::vector<char*> words(command.size() + 1);
  std::ranges::transform(command, words.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t actions{};
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
  pid_t child = 0;
  const bool started = posix_spawn(&child, words[0], &actions, nullptr, words.data(), environ) == 0;
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  std::string output;
  std::array<char, 4096> block{};
  for (ssize_t count = 0; (count = read(ends[0], block.data(), block.size())) > 0;) {
    output.append(block.data(), count);
  }
  close(ends[0]);
  if (started) waitpid(child, nullptr, 0);
  return output;
}

std::string system_loader() {
  Dl_info loader{};
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel hands the address over as a number
  return dladdr(reinterpret_cast<void*>(getauxval(AT_BASE)), &loader) != 0 ? loader.dli_fname : "";
}

}  // namespace

std::string find_program(const std::string& name) {
  const auto is_program = [](const std::string& path) {
    std::error_code ignored;
    return access(path.c_str(), X_OK) == 0 && !fs::is_directory(path, ignored);
  };
  if (name.find('/') != std::string::npos) return is_program(name) ? name : "";
  const char* const folders = std::getenv("PATH");
  // Like mpirun, look in the working directory last.
  const std::string search = concat(folders != nullptr ? folders : "/usr/bin:/bin", ":.");
  for (const auto folder : words(search, ":")) {
    if (is_program(concat(folder, '/', name))) return concat(folder, '/', name);
  }
  return "";
}

std::vector<std::string> installed_mpis() {
  std::vector<std::string> mpis{"openmpi", "mpich", "abi"};
  std::erase_if(mpis, [](const std::string& mpi) { return shim_path(mpi).empty(); });
  return mpis;
}

std::string find_shim(const std::string& mpi) {
  return mpi.empty() ? library_path("libgeorank.so") : shim_path(mpi);
}

std::string output_by_loader(std::vector<std::string> words) {
  words.insert(words.begin(), system_loader());
  return output_of(std::move(words));
}

bool is_open_mpi_launcher(const std::string& program) {
  const std::string name = fs::path(program).filename();
  const auto is_named = [&](const char* start) { return name.starts_with(start); };
  if (std::ranges::none_of(std::array{"mpirun", "mpiexec", "orterun", "oshrun"}, is_named)) {
    return false;
  }
  // Version 4 has many names for itself, and version 5 may link none of Open MPI's libraries.
  const std::string libraries = output_by_loader({"--list", fs::absolute(program)});
  return libraries.find("libopen-pal") != std::string::npos ||
         (libraries.find("libpmix") != std::string::npos &&
          output_of({program, "--version"}).find("Open MPI") != std::string::npos);
}

}  // namespace georank::cli
