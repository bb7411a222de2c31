#include "core/cli/inspect.hpp"

#include <sys/stat.h>

#include <cstdlib>
#include <fstream>

#include "core/base/inspection.h"
#include "core/base/text.hpp"
#include "core/cli/launch.hpp"
#include "core/cli/shims.hpp"
#include "core/slots/runtimes.hpp"

namespace georank::cli {
namespace {

bool is_binary(const std::string& program) {
  std::string start(4, '\0');
  std::ifstream(program).read(start.data(), length(start));
  return start == "\177ELF";
}

Inspection read_answer(const std::string& answer) {
  Inspection found;
  const auto note = [&](int runtime) {
    if (runtime == kNoRuntime || known_runtimes()[runtime].keeps_data_on_node) return;
    if (found.cause.empty())
      found.cause = "the program uses " + known_runtimes()[runtime].describe();
  };
  for (const std::string_view line : words(answer, "\n")) {
    const auto parts = split(line, "\t");
    if (line == "end") return found;
    if (parts[0] == "mpi" && parts.size() == 3) found.mpi = concat(parts[1], ", in ", parts[2]);
    if (parts[0] == "cause" && parts.size() == 2) found.cause = parts[1];
    if (parts[0] == "file" && parts.size() == 2) note(runtime_of_file(parts[1]));
    if (parts[0] == "symbol" && parts.size() == 3) note(runtime_of_symbol(parts[1], parts[2]));
  }
  return {"", concat("the program cannot be loaded: ", clipped(std::string(trim(answer)), 500))};
}

}  // namespace

Inspection inspect(const std::string& shim, const std::string& program) {
  const std::filesystem::path path = std::filesystem::absolute(program);
  if (!is_binary(path)) return {};
  struct stat status {};
  if (stat(path.c_str(), &status) == 0 && (status.st_mode & (S_ISUID | S_ISGID)) != 0) {
    return {"", "the program is set-user-ID or set-group-ID, so the loader ignores the preload"};
  }
  preload(shim);
  // Without the shim to end it, the program would really run.
  if (const std::string listing = output_by_loader({"--list", path});
      listing.find("libgeorank") == std::string::npos) {
    return listing.find("error while loading") != std::string::npos
               ? read_answer(listing)
               : Inspection{"", "the program is linked statically, so it takes no preload"};
  }
  if (!path.filename().native().starts_with("python")) {
    setenv(GEORANK_INSPECTION_VARIABLE, GEORANK_INSPECT_AT_START, 1);
    return read_answer(output_by_loader({path}));
  }
  setenv(GEORANK_INSPECTION_VARIABLE, GEORANK_INSPECT_AT_EXIT, 1);
  return read_answer(output_by_loader(
      {path, "-c", "import mpi4py; mpi4py.rc.initialize = False; import mpi4py.MPI"}));
}

}  // namespace georank::cli
