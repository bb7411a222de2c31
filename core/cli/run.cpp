#include "core/base/error.hpp"
#include "core/cli/commands.hpp"
#include "core/cli/launch.hpp"

namespace georank::cli {

int run_program(const Arguments& arguments) {
  if (arguments.operands.empty()) {
    reject("run needs a program: georank run [options] -- ./app args");
  }
  become(prepare_with_shim(arguments.flags, arguments.operands));
}

}  // namespace georank::cli
