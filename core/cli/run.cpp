#include "core/base/error.hpp"
#include "core/base/log.hpp"
#include "core/cli/commands.hpp"
#include "core/cli/launch.hpp"
#include "core/settings/options.hpp"
#include "core/slots/environment.hpp"

namespace georank::cli {

int run_program(const Arguments& arguments) {
  if (arguments.operands.empty()) {
    reject("run needs a program: georank run [options] -- ./app args");
  }
  std::vector<std::string> command = arguments.operands;
  try {
    command = prepare_with_shim(arguments.flags, command);
  } catch (const NoShim& absence) {
    std::string ignored;
    const Options options = parse_options(settings_from_environment(kRun), ignored);
    if (options.strict) throw;
    log::set_level(options.log_level);
    if (launcher_slot(own_environment()) <= 0) {
      log::warn(concat(absence.what(), "; the job runs without georank"));
    }
  }
  become(std::move(command));
}

}  // namespace georank::cli
