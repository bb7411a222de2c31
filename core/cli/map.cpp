#include <filesystem>
#include <iostream>

#include "core/base/error.hpp"
#include "core/base/log.hpp"
#include "core/cli/commands.hpp"
#include "core/cli/launch.hpp"
#include "core/cli/progress_line.hpp"
#include "core/cost/scores.hpp"
#include "core/files/hostfile.hpp"
#include "core/files/launcher_file.hpp"
#include "core/files/launcher_mapping.hpp"
#include "core/io/output_file.hpp"
#include "core/load/load.hpp"
#include "core/logs/metrics_json.hpp"
#include "core/search/mapper.hpp"
#include "core/verdict/reasons.hpp"

namespace georank::cli {
namespace {

/// When the launcher places the ranks, every numbering of the processes agrees.
Pattern stored_pattern(const Options& options, const Arguments& arguments) {
  if (arguments.operands.empty() || arguments.ranks == 0) {
    reject("to map from the store, name the job: georank map --ranks N ... -- ./app input");
  }
  const Command command = Command::of_words(arguments.operands, program_of(arguments.operands));
  StoreRun run(Store::for_job(options.store), command, std::filesystem::current_path(),
               {.sample = {arguments.ranks, {}, false, {}}}, 0, false);
  const auto [order, profiles, last] = run.recall(true);
  if (profiles.empty()) {
    reject("the store has no pattern for this command on ", arguments.ranks,
           " ranks; run it once with the store, in this folder and with the same standard input");
  }
  for (const Profile& profile : profiles) {
    if (profile.obstacle.empty() || numbering_runtime_of(profile.obstacle) != kNoRuntime) continue;
    reject("the store's pattern for this command cannot be used, since ", profile.obstacle);
  }
  if (profiles[0].guess) log::info("the pattern is a guess: " + describe(*profiles[0].guess));
  if (order.hold && order.hold != Hold::Cause::kObstacle && order.hold != Hold::Cause::kNoGain) {
    log::warn("the store would leave this job's ranks alone, since " + describe(*order.hold));
  }
  return pattern_among(profiles);
}

struct Job {
  Job(const Arguments& arguments, Scope scope) {
    const Settings settings = arguments.settings(scope);
    options = parse_options(settings);
    log::set_level(options.log_level);
    for (const std::string& message : idle_settings(settings, options)) log::warn(message);
    if (const std::string hint = allocation_hint(); options.hosts.empty() && !hint.empty()) {
      log::info(hint);
    }
    const bool is_stored =
        !options.store.empty() && !options.describes_pattern() && options.profile.empty();
    if (options.store.empty() && !arguments.operands.empty())
      reject("a command after -- needs --store");
    pattern =
        is_stored ? stored_pattern(options, arguments) : load_pattern(options, arguments.ranks);
    machine = load_offline_machine(options, pattern.size());
  }

  [[nodiscard]] Mapping launched() const {
    return default_mapping(pattern.size(), machine.slot_count());
  }

  void print(std::ostream& stream, const PricedMetrics& before, std::optional<PricedMetrics> after,
             bool json) const {
    Scores scores{pattern.describe(), machine.describe(), before, std::move(after),
                  pattern.recording.has_value()};
    if (pattern.recording && scores.mapped) {
      scores.forecast = forecast_saving({before, *scores.mapped}, pattern.recording->seconds,
                                        machine.prices.are_measured);
    }
    stream << (json ? scores_as_json(scores) : scores_as_table(scores));
    if (!json && scores.forecast && scores.forecast->most > 0) {
      stream << "\nThe mapping would save the recorded run " << describe(*scores.forecast) << ".\n";
    }
  }

  Options options;
  Pattern pattern;
  Machine machine;
};

}  // namespace

int run_map(const Arguments& arguments) {
  const Job job(arguments, kMap);
  // Opened first, so that a bad path does not cost a long search.
  std::optional<OutputFile> file;
  if (!arguments.output.empty() && arguments.output != "-") file.emplace(arguments.output);
  if (job.pattern.size() > job.machine.slot_count()) {
    log::info(concat(job.pattern.size(), " ranks share ", job.machine.slot_count(),
                     " slots; ranks-per-node sets the slots on each node"));
  }
  const auto map_by = [&](const Method& method) {
    ProgressLine team("mapping", usable_cores());
    return choose_mapping(job.pattern, job.machine, method, team);
  };
  const Method& method = job.options.method;
  Choice choice = map_by(method);
  if (has_gpu_constraint(method, job.machine)) {
    price_gpu_rule(choice, map_by(without_gpu_constraint(method)), job.machine, method);
  }
  if (choice.gpu_cost) log::info(describe(*choice.gpu_cost));
  if (job.pattern.recording && choice.mapping == job.launched()) {
    log::info("no rank moves, since " + describe_refusal(choice.reason, method.least_gain));
  }
  const auto [text, caution] =
      format_mapping(choice.mapping, job.machine, job.options.format, job.options.cores_per_node);
  if (!caution.empty()) log::warn(caution);
  if (file) {
    file->write(text);
    file->commit();
  }
  if (arguments.output == "-") std::cout << text;
  job.print(arguments.output == "-" ? std::cerr : std::cout, choice.claim.before,
            choice.claim.after, arguments.json);
  return 0;
}

int run_score(const Arguments& arguments) {
  const Job job(arguments, kScore);
  if (job.options.mapping.empty()) {
    job.print(std::cout, measure(job.pattern, job.machine, job.launched()), std::nullopt,
              arguments.json);
    return 0;
  }
  const Mapping mapping =
      read_any_mapping(TextFile::read(job.options.mapping), job.pattern.size(), job.machine);
  const Reading claim =
      decide(compare(job.pattern, job.machine, job.launched(), mapping), Standard::for_traffic(0))
          .claim;
  job.print(std::cout, claim.before, claim.after, arguments.json);
  return 0;
}

}  // namespace georank::cli
