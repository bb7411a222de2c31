#include "core/cli/launch.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <filesystem>

#include "core/base/error.hpp"
#include "core/cli/shims.hpp"
#include "core/settings/options.hpp"

namespace georank::cli {
namespace {

std::string variable(const char* name) {
  const char* const value = std::getenv(name);
  return value != nullptr ? value : "";
}

auto has(std::string_view part) {
  return [part](std::string_view library) { return library.find(part) != std::string_view::npos; };
}

/// The variables that every rank needs. Any rank may be rank 0, which reads the settings.
std::vector<std::string> variables_for_ranks() {
  std::vector<std::string> names{"LD_PRELOAD"};
  const std::string preloads = variable("LD_PRELOAD");
  const auto is_searched_for = [](std::string_view entry) {
    return entry.starts_with("libgeorank");
  };
  if (std::ranges::any_of(words(preloads, ":"), is_searched_for)) {
    names.emplace_back("LD_LIBRARY_PATH");
  }
  for (const auto& [name, value] : settings_from_environment(kRun)) names.push_back(value.origin);
  return names;
}

/// Unlike Hydra and srun, Open MPI's launcher takes a variable to other nodes only if it is told
/// to, for each program of the job. It refuses -x once its own list of variables is set.
std::vector<std::string> with_variables_passed_on(std::vector<std::string> command) {
  const std::vector<std::string> names = variables_for_ranks();
  const auto extended = [&](const std::string& list) {
    return concat(list, ';', join(names, ";"));
  };
  if (const auto option = std::ranges::find(command, "mca_base_env_list");
      command.end() - option > 1) {
    option[1] = extended(option[1]);
    return command;
  }
  if (const std::string list = variable("OMPI_MCA_mca_base_env_list"); !list.empty()) {
    setenv("OMPI_MCA_mca_base_env_list", extended(list).c_str(), 1);
    return command;
  }
  std::vector<std::string> passing;
  for (const std::string& word : command) {
    passing.push_back(word);
    if (passing.size() > 1 && word != ":") continue;
    for (const std::string& name : names) passing.insert(passing.end(), {"-x", name});
  }
  return passing;
}

}  // namespace

void preload(const std::filesystem::path& shim) {
  std::string entry = shim;
  if (entry.find(' ') != std::string::npos) {
    // LD_PRELOAD cannot hold a space, but the search path can.
    const std::string path = variable("LD_LIBRARY_PATH");
    setenv("LD_LIBRARY_PATH",
           concat(path, path.empty() ? "" : ":", shim.parent_path().string()).c_str(), 1);
    entry = shim.filename();
  }
  drop_shim();
  const std::string existing = variable("LD_PRELOAD");
  auto libraries = words(existing, ": ");
  libraries.insert(std::ranges::find_if_not(libraries, has("san.so")), entry);
  setenv("LD_PRELOAD", join(libraries, ":").c_str(), 1);
}

void drop_shim() {
  const std::string existing = variable("LD_PRELOAD");
  auto libraries = words(existing, ": ");
  std::erase_if(libraries, has("libgeorank-"));
  std::erase_if(libraries, has("libgeorank.so"));
  libraries.empty() ? unsetenv("LD_PRELOAD")
                    : setenv("LD_PRELOAD", join(libraries, ":").c_str(), 1);
}

std::string program_of(const std::vector<std::string>& command) {
  std::string program = find_program(command[0]);
  if (program.empty()) reject(quote(command[0]), " is not found, or cannot be run");
  return program;
}

std::vector<std::string> prepare_with_shim(const Settings& flags,
                                           std::vector<std::string> command) {
  parse_options(flags);
  for (const auto& [name, value] : flags) {
    setenv(find_setting(name).variable().c_str(), value.text.c_str(), 1);
  }
  const std::string program = program_of(command);

  // Faults in the variables are for the shim to report, once for the whole job.
  std::string ignored;
  const std::string mpi = parse_options(settings_from_environment(kRun), ignored).mpi;
  const std::string shim = find_shim(mpi);
  if (shim.empty()) {
    const std::string cause =
        mpi.empty() ? "no shim is installed beside this georank or beside one on PATH"
                    : concat("no shim for ", mpi, " is installed, and the mpi setting asks for it");
    throw NoShim(cause + "; build georank where the program's MPI is present");
  }
  preload(shim);
  return is_open_mpi_launcher(program) ? with_variables_passed_on(std::move(command)) : command;
}

void become(std::vector<std::string> command) {
  const std::string program = program_of(command);
  std::vector<char*> words(command.size() + 1);
  std::ranges::transform(command, words.begin(), [](std::string& word) { return word.data(); });
  execvp(program.c_str(), words.data());
  throw std::runtime_error(concat(program, ": cannot be run: ", std::strerror(errno)));
}

}  // namespace georank::cli
