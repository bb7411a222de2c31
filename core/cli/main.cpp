#include <malloc.h>

#include <CLI/CLI.hpp>
#include <iostream>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/log.hpp"
#include "core/cli/commands.hpp"
#include "core/settings/values.hpp"

namespace georank::cli {

Settings Arguments::settings(Scope scope) const {
  for (const std::string& message : misspelt_variables()) log::warn(message);
  Settings result = flags;
  result.merge(settings_from_environment(scope));
  return result;
}

namespace {

constexpr int kFailure = 1;
constexpr int kBadUsage = 2;

/// The settings that most runs need. The short help leaves out the others.
constexpr std::string_view kCommonSettings = "store place control probe nodes output";

void add_settings(CLI::App& command, Scope scope, Arguments& arguments,
                  bool is_help_short = false) {
  const auto common = words(kCommonSettings);
  for (const Setting& setting : all_settings()) {
    if ((setting.scopes & scope) == 0) continue;
    const std::string flag = concat("--", setting.name);
    const auto store = [&arguments, &setting, flag](const std::string& text) {
      arguments.flags[std::string(setting.name)] = {std::string(trim(text)), flag};
    };
    command.add_option_function<std::string>(flag, store, setting.full_help())
        ->option_text(std::string(setting.example))
        ->group(!is_help_short                                 ? std::string(setting.group)
                : std::ranges::count(common, setting.name) > 0 ? "Settings"
                                                               : "")
        ->take_last();
  }
}

CLI::App& add_command(CLI::App& app, const char* name, const char* description,
                      std::string_view example) {
  return *app.add_subcommand(name, description)->footer(concat("Example:\n  ", example));
}

void add_usage(CLI::App& app, Arguments& arguments) {
  CLI::App& usage =
      add_command(app, "usage", "Add up the node-hours of all jobs, and what placing has saved",
                  "georank usage /var/spool/georank --by user --since 2026-01-01");
  usage.add_option("FOLDER", arguments.operands, "Spools and stores")->required()->option_text(" ");
  usage
      .add_option("--by", arguments.usage_key,
                  "What each row is of: program (the default), user or account")
      ->check(CLI::IsMember({"program", "user", "account"}))
      ->option_text("KEY");
  usage
      .add_option("--since", arguments.since,
                  "Leave out the jobs that started before this day, in UTC")
      ->option_text("YYYY-MM-DD");
  CLI::Option* const csv = usage.add_flag("--csv", arguments.csv, "Print all rows as CSV");
  CLI::Option* const json =
      usage.add_flag("--json", arguments.json, "Print all rows as JSON")->excludes(csv);
  usage.add_flag("--prometheus", arguments.prometheus, "Print all rows in Prometheus' text format")
      ->excludes(csv, json);
  usage.add_option("--html", arguments.output, "Also write a self-contained page")
      ->option_text("FILE");
}

void add_commands(CLI::App& app, Arguments& arguments, bool wants_all_help) {
  CLI::App& run = add_command(app, "run", "Start a program with georank preloaded",
                              "mpirun -np 64 georank run --profile app.profile -- ./app input");
  run.set_help_all_flag("--help-all", "Print the help with every setting");
  add_settings(run, kRun, arguments, !wants_all_help);
  run.prefix_command();

  CLI::App& trial =
      add_command(app, "trial", "Time a job with and without placing, and compare its answers",
                  "georank trial -- srun ./app input");
  trial.set_help_all_flag("--help-all", "Print the help with every setting");
  trial.add_option("--pairs", arguments.pairs, "How many pairs of runs to time. Default: 5")
      ->check(CLI::Range(1, 1000))
      ->option_text("N");
  trial
      .add_option("--time", arguments.time_pattern,
                  "Take the seconds from the output, where this matches")
      ->option_text("REGEX");
  trial.add_option("--compare", arguments.compared_files, "Compare this output file too")
      ->allow_extra_args(false)
      ->option_text("FILE");
  trial.add_option("--ignore", arguments.ignored_lines, "Do not compare the lines that match")
      ->allow_extra_args(false)
      ->option_text("REGEX");
  trial.add_flag("--json", arguments.json, "Print the result as JSON");
  add_settings(trial, kRun, arguments, !wants_all_help);

  CLI::App& map = add_command(
      app, "map", "Compute a mapping offline",
      "georank map --grid 16x16 --network torus:4x4 --ranks-per-node 16 -o mapping.txt");
  map.add_option("-o,--output", arguments.output, "The file to write, or - for standard output")
      ->option_text("FILE");
  map.add_option("-n,--ranks", arguments.ranks, "The job's size, for the store and free extents")
      ->check(CLI::Range(1, limits::kRanks))
      ->option_text("N");
  map.add_flag("--json", arguments.json, "Print the metrics as JSON");
  add_settings(map, kMap, arguments);
  map.footer(
      map.get_footer() +
      "\n  georank map --store on --ranks 64 --hosts 'n[1-4]' --ranks-per-node 16 -- ./app input");

  CLI::App& score =
      add_command(app, "score", "Print the metrics of a mapping, or of the default order",
                  "georank score --grid 16x16 --ranks-per-node 16 --mapping mapping.txt");
  score.add_flag("--json", arguments.json, "Print the metrics as JSON");
  add_settings(score, kScore, arguments);

  CLI::App& report = add_command(app, "report", "Explain a run's logs, or compare two runs",
                                 "georank report georank-app --html app.html");
  report.add_option("DIR", arguments.operands, "The log folder, or two to compare")
      ->required()
      ->expected(1, 2)
      ->option_text(" ");
  report.add_option("--html", arguments.output, "Also write a self-contained page")
      ->option_text("FILE");

  CLI::App& doctor = add_command(
      app, "doctor", "Check whether a program can be placed, and show what a run would do",
      "srun -N 1 georank doctor ./app");
  doctor.add_option("PROGRAM", arguments.operands, "The program to be run, and its arguments")
      ->option_text(" ");
  doctor
      .add_option("-n,--ranks", arguments.ranks, "The job's size, for the store and free extents")
      ->check(CLI::Range(1, limits::kRanks))
      ->option_text("N");
  add_settings(doctor, kRun, arguments);

  CLI::App& store =
      add_command(app, "store", "List what the store knows, and what each entry gains",
                  "georank store --forget lmp");
  store.add_option("DIR", arguments.operands, "The store, if it is not that of the setting")
      ->expected(1)
      ->option_text(" ");
  store
      .add_option("--forget", arguments.forgotten,
                  "Drop the entry with this id, or all of this program")
      ->option_text("ID|PROGRAM");
  store.add_flag("--json", arguments.json, "Print the entries as JSON");
  add_settings(store, kStore, arguments);

  add_usage(app, arguments);
}

/// Splits off the command that follows `run`, `trial`, `doctor ... --` or `map ... --`, and lets a
/// switch such as
/// --strict stand without a value.
std::vector<std::string> own_words(std::span<char*> words, Arguments& arguments) {
  std::vector<std::string> own;
  const bool is_run = !words.empty() && (words[0] == std::string_view("run") ||
                                         words[0] == std::string_view("trial"));
  const bool may_name_job = !words.empty() && (words[0] == std::string_view("doctor") ||
                                               words[0] == std::string_view("map"));
  for (std::size_t i = 0; i < words.size(); ++i) {
    std::string word = words[i];
    const bool is_value = i > 0 && own.back().starts_with("--") &&
                          own.back().find('=') == std::string::npos && own.back() != "--json";
    const bool is_program = is_run && i > 0 && !is_value && !word.starts_with('-');
    if (is_program || ((is_run || may_name_job) && word == "--")) {
      arguments.operands.assign(words.begin() + static_cast<int>(i) + (word == "--" ? 1 : 0),
                                words.end());
      break;
    }
    const bool is_switch = std::ranges::any_of(all_settings(), [&](const Setting& setting) {
      return setting.is_switch() && word == concat("--", setting.name);
    });
    if (is_switch && (i + 1 == words.size() || !values::to_switch(words[i + 1]))) word += "=on";
    own.push_back(word);
  }
  return own;
}

/// Names the nearest real flag, where the parser would only list what it did not expect.
void reject_unknown_flags(const CLI::App& command) {
  std::vector<std::string> known;
  for (const CLI::Option* option : command.get_options()) {
    for (const std::string& name : option->get_lnames()) known.push_back("--" + name);
  }
  for (const std::string& word : command.remaining()) {
    if (!word.starts_with('-')) reject(command.get_name(), " does not expect ", quote(word));
    reject(command.get_name(), " has no option ", quote(word), "; did you mean ",
           nearest_word(split(word, "=")[0], known), "?");
  }
}

int dispatch(std::span<char*> words) {
  CLI::App app("Places the ranks of an MPI program close to the ranks that they talk to.",
               "georank");
  app.set_version_flag("--version", "georank " GEORANK_VERSION);
  app.require_subcommand(0, 1);
  app.allow_extras();
  app.get_formatter()->column_width(32);
  app.footer("Each setting is also a variable: --ranks-per-node is GEORANK_RANKS_PER_NODE.");
  Arguments arguments;
  auto own = own_words(words, arguments);
  add_commands(app, arguments, std::ranges::count(own, "--help-all") > 0);
  try {
    std::ranges::reverse(own);
    app.parse(own);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    reject(error.what());
  }
  if (app.get_subcommands().empty()) {
    std::cerr << app.help();
    reject(words.empty() ? "a command is needed" : quote(words[0]) + " is not a command");
  }
  const CLI::App& command = *app.get_subcommands()[0];
  reject_unknown_flags(app);
  reject_unknown_flags(command);
  const std::map<std::string, int (*)(const Arguments&)> commands{
      {"run", run_program}, {"map", run_map},       {"score", run_score}, {"report", run_report},
      {"store", run_store}, {"doctor", run_doctor}, {"trial", run_trial}, {"usage", run_usage}};
  return commands.at(command.get_name())(arguments);
}

}  // namespace
}  // namespace georank::cli

int main(int argc, char** argv) {
#ifdef __GLIBC__
  // The search frees and makes large arrays all the time. Keeping their pages saves the faults.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
  try {
    const int status = georank::cli::dispatch({argv + 1, argv + argc});
    if (!std::cout.flush()) throw std::runtime_error("standard output cannot be written");
    return status;
  } catch (const georank::InputError& error) {
    std::cerr << "georank: error: " << error.what() << '\n';
    return georank::cli::kBadUsage;
  } catch (const std::exception& error) {
    std::cerr << "georank: error: " << error.what() << '\n';
    return georank::cli::kFailure;
  }
}
