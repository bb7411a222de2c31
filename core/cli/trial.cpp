#include "core/trial/trial.hpp"

#include <unistd.h>

#include <iostream>

#include "core/base/names.hpp"
#include "core/cli/commands.hpp"
#include "core/cli/launch.hpp"
#include "core/cli/shims.hpp"
#include "core/settings/options.hpp"
#include "core/store/journal.hpp"
#include "core/trial/outcome.hpp"
#include "core/trial/outputs.hpp"
#include "core/trial/report.hpp"

namespace georank::cli {
namespace {

namespace fs = std::filesystem;

/// The user's command, as it is started natively and with the shim.
class TrialCommand {
 public:
  TrialCommand(const Arguments& arguments, const std::string& store) : native_(arguments.operands) {
    program_of(native_);
    drop_shim();
    for (char** entry = environ; *entry != nullptr; ++entry)
      native_environment_.emplace_back(*entry);
    Settings flags = arguments.flags;
    flags["store"] = {store, "--store"};
    // Each run sets these two anew, but the launcher must be told their names now.
    flags["trial"] = {"cost", "--trial"};
    flags["output"] = {"unset", "--output"};
    // The launcher may stand behind a command such as timeout.
    auto launcher = std::ranges::find_if(
        native_, [](const std::string& word) { return is_open_mpi_launcher(find_program(word)); });
    if (launcher == native_.end()) launcher = native_.begin();
    placed_ = prepare_with_shim(flags, {launcher, native_.end()});
    placed_.insert(placed_.begin(), native_.begin(), launcher);
  }

  /// A native run is given a log folder too, which shows if the command loads the shim by itself.
  [[noreturn]] void start(std::optional<Way> way, const fs::path& logs) {
    if (way) {
      setenv("GEORANK_TRIAL", std::string(kWayNames[static_cast<int>(*way)]).c_str(), 1);
    } else {
      clearenv();
      for (std::string& entry : native_environment_) putenv(entry.data());
    }
    setenv("GEORANK_OUTPUT", logs.c_str(), 1);
    become(way ? placed_ : native_);
  }

 private:
  std::vector<std::string> native_;
  std::vector<std::string> native_environment_;
  std::vector<std::string> placed_;
};

void read_logs(const fs::path& logs, TrialRun& run) {
  std::error_code ignored;
  // A file server's client may remember for a while that the folder was not there.
  static_cast<void>(fs::directory_iterator(logs.parent_path(), ignored));
  if (!fs::exists(logs / "summary.json", ignored)) return;
  run.summary = read_summary(TextFile::read(logs / "summary.json"));
  if (fs::exists(logs / "machine.json", ignored)) {
    run.hosts = read_placements(TextFile::read(logs / "machine.json")).machine.hosts;
  }
}

}  // namespace

int run_trial(const Arguments& arguments) {
  if (arguments.operands.empty())
    reject("trial needs a command: georank trial [options] -- srun ./app args");
  const Options options = parse_options(arguments.settings(kRun));
  Outputs outputs(arguments.compared_files, arguments.ignored_lines, arguments.time_pattern);
  const std::string store_setting = options.store.empty() ? "on" : options.store;
  const Store store = Store::for_command(store_setting);
  TrialCommand command(arguments, store_setting);
  const RunRecord self = record_of_this_process();
  const fs::path parent =
      options.output.empty() ? store.make_logs_folder() : fs::absolute(options.output);
  const auto say = [](const std::string& line) {
    std::cerr << concat("georank: trial: ", line, '\n');
  };

  Runner runner;
  int runs = 0;
  fs::path last_logs;
  bool may_have_placed = false;
  const auto run = [&](std::optional<Way> way, double most_seconds) {
    const fs::path logs =
        parent / concat("georank-trial-", hexadecimal(self.id).substr(0, 8), '-', ++runs);
    outputs.note_files();
    may_have_placed = way.has_value();
    TrialRun result =
        outputs.take(way, runner.run([&] { command.start(way, logs); }, most_seconds));
    read_logs(logs, result);
    // The store keeps only the latest logs of a trial.
    std::error_code ignored;
    if (result.summary && options.output.empty())
      fs::remove_all(std::exchange(last_logs, logs), ignored);
    return result;
  };
  bool is_kept = false;
  const auto keep = [&](const Trial& trial, const WayResult& result) {
    try {
      is_kept = keep_outcome(store, arguments.operands, self.started, trial, result);
    } catch (const std::runtime_error& error) {
      is_kept = false;
      say(concat("the store does not get the outcome: ", error.what()));
    }
  };
  Trial trial({run, keep, say}, arguments.pairs, self.id);
  const bool is_given = options.describes_pattern() || !options.mapping.empty();
  try {
    trial.run(is_given || (options.profile.empty() ? may_know(store, arguments.operands)
                                                   : fs::exists(options.profile)));
  } catch (const Runner::Interrupted& interruption) {
    say(concat("interrupted in run ", runs,
               may_have_placed ? "; the job's files may be those of a placed run" : ""));
    return 128 + interruption.signal;
  }
  if (!last_logs.empty()) say("the last logs are in " + last_logs.string());
  std::cout << (arguments.json ? trial_as_json(trial) : trial_as_text(trial, is_kept));
  return trial.verdict() == std::string_view("differs") ? 1 : 0;
}

}  // namespace georank::cli
