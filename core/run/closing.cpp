#include "core/run/closing.hpp"

#include "core/findings/grid_shape.hpp"
#include "core/findings/uneven_work.hpp"
#include "core/verdict/advice.hpp"
#include "core/verdict/causes.hpp"
#include "core/verdict/job_script.hpp"
#include "core/verdict/reasons.hpp"

namespace georank {
namespace {

/// The summary as far as start-up has settled it.
Summary summary_of_plan(const Run& run, bool is_complete) {
  const Plan& plan = run.plan;
  Summary summary;
  summary.program = run.command.program;
  summary.job = run.job.job;
  summary.mpi = run.mpi;
  summary.library = run.library;
  summary.machine_source = run.machine_source;
  summary.placed_by = plan.source;
  summary.hold = plan.hold;
  summary.pattern = plan.pattern_words;
  summary.grid = plan.grid;
  summary.is_complete = is_complete;
  summary.recorded_seconds = plan.recorded_seconds;
  summary.recorded_wires = plan.recorded_wires;
  summary.notes = plan.notes;
  if (plan.step == Plan::Step::kApply) summary.reason = Reason::kAsked;
  if (const auto& choice = plan.choice) {
    summary.mapping_seconds = choice->seconds;
    summary.reason = choice->reason;
    summary.before = choice->claim.before;
    summary.after = choice->claim.after;
    summary.fewest_bytes_share = choice->fewest_bytes_share();
    if (plan.recorded_seconds && plan.moves_ranks()) {
      summary.forecast_at_start =
          forecast_saving(choice->claim, plan.recorded_seconds, run.machine.prices.are_measured);
      summary.forecast_at_start->search = choice->seconds;
    }
  }
  return summary;
}

double bytes_given_to_mpi(const CallTotals& calls) {
  double bytes = 0;
  for (const FunctionTotals& function : calls.functions) {
    bytes += static_cast<double>(function.volume.bytes);
  }
  return bytes;
}

/// Tells what the launcher has gained, if it has placed the ranks itself.
void note_launchers_gain(const Profile& profile, const Machine& machine, Summary& summary) {
  const Mapping in_blocks = machine.slots_by_node();
  if (summary.moved_ranks > 0 || !summary.is_measured || !summary.is_complete ||
      summary.lacks_too_much_traffic() || std::ranges::is_sorted(in_blocks)) {
    return;
  }
  const Decision decision =
      decide(compare(profile.pattern(), machine, in_blocks, sequence(profile.ranks)),
             Standard::for_traffic(Method().least_gain));
  if (decision.reason == Reason::kGains)
    summary.notes.push_back(describe_launchers_gain(decision.claim));
}

}  // namespace

Closing::Closing(Run& run, const Options& options, Mapping baseline, bool is_complete)
    : run_(run),
      options_(options),
      recorder_({run.machine, run.plan.mapping, std::move(baseline), options},
                summary_of_plan(run, is_complete), run.folder ? &*run.folder : nullptr) {}

double Closing::seconds_at_stake() {
  const Summary& summary = recorder_.summary();
  const double run = summary.seconds.value_or(Seconds{}).run;
  // Even GPUs and even work can save more than the time that a run spends on messages.
  const bool may_gain_otherwise = has_gpu_constraint(options_.method, run_.machine) ||
                                  !clear_differences(recorder_.profile().quantities).empty();
  return may_gain_otherwise ? run
                            : std::min(time_at_stake(summary.seconds), run) - run_.startup_seconds;
}

void Closing::note_findings(const Reports& reports) {
  Summary& summary = recorder_.summary();
  const Profile& profile = recorder_.profile();
  const Environment environment = own_environment();
  const double run = summary.seconds.value_or(Seconds{}).run - run_.startup_seconds;
  if (run <= 0) return;
  const auto add = [&](std::optional<Finding> finding) {
    if (finding) summary.findings.push_back(std::move(*finding));
  };
  add(reports.cores.shared_cores(run, environment));
  // Ranks that share cores also seem to have more work.
  if (summary.findings.empty()) {
    add(find_uneven_work(profile.quantities, reports.cores, run, run_.machine, run_.plan.mapping,
                         environment));
  }
  add(reports.cores.unbound(reports.numa_domains, environment));
  if (const auto& traffic = summary.after;
      traffic && summary.is_measured && !summary.lacks_too_much_traffic()) {
    add(find_better_grid(profile, traffic->volume,
                         std::min(traffic->busiest.overlapped, time_at_stake(summary.seconds))));
  }
  std::ranges::stable_sort(summary.findings, std::greater(), [&](const Finding& finding) {
    return finding.seconds.value_or(kNotableShareOfRun * run);
  });
}

void Closing::hold_against_store(double work) {
  Summary& summary = recorder_.summary();
  StoreRun& store = run_.store_run.value();
  RunRecord& record = store.record();
  record.work = work;
  record.startup_seconds = run_.startup_seconds;
  record.seconds = summary.seconds.value_or(Seconds{});
  record.seconds_at_stake = seconds_at_stake();
  const RunRecord* const baseline = store.baseline(work);
  if (baseline == nullptr) return;
  summary.recorded_seconds = baseline->seconds;
  summary.recorded_wires = baseline->wires;
  summary.does_other_work =
      summary.moved_ranks > 0 && summary.is_complete && !is_same_work(baseline->work, work);
}

bool Closing::needs_no_search() {
  Summary& summary = recorder_.summary();
  const auto& applied = run_.plan.applied;
  if (applied && repeats_recording(*applied, summary)) return true;
  if (summary.moved_ranks > 0) return false;
  const bool is_watched = summary.hold && summary.hold->is_of_stage();
  if (is_watched && summary.nodes == 1) return true;
  if (!run_.store_run) {
    return is_watched && options_.skips_small_savings() &&
           has_too_little_at_stake(seconds_at_stake(), summary.seconds.value_or(Seconds{}).run);
  }
  if (const auto refusal = run_.store_run->known_refusal(recorder_.profile())) {
    summary.reason = refusal;
    return true;
  }
  const RunRecord& record = run_.store_run->record();
  const bool is_small = record.skips_small_savings &&
                        has_too_little_at_stake(record.seconds_at_stake, record.seconds.run);
  return record.is_control || (is_small && !record.is_of_trial) ||
         (summary.hold == Hold::Cause::kNothingToSave && !summary.does_other_work);
}

const std::optional<Pattern>& Closing::conclude(Reports reports) {
  Summary& summary = recorder_.summary();
  if (!reports.moved_by.empty()) summary.placed_by = reports.moved_by;
  if (reports.wires.nodes == run_.machine.node_count()) summary.wires = reports.wires;
  const double work = bytes_given_to_mpi(reports.calls);
  recorder_.conclude(std::move(reports.calls), std::move(reports.collectives));
  Profile& profile = recorder_.profile();
  if (summary.lacks_too_much_traffic()) profile.obstacle = describe_missing_traffic(summary);
  if (!reports.obstacle.empty()) profile.obstacle = reports.obstacle;
  note_launchers_gain(profile, run_.machine, summary);
  note_findings(reports);
  profile.may_use_gpu = reports.uses_gpu || !summary.is_complete;
  if (reports.uses_gpu && summary.moved_ranks > 0 && run_.plan.gpus != run_.gpu_rule(true)) {
    summary.notes.push_back(describe_unexpected_gpu());
  }
  profile.hints.numbers = run_.command.numbers_dividing(profile.ranks);
  if (const auto& applied = run_.plan.applied) {
    const Assessment assessment = assess(*applied, profile, summary);
    summary.follows_placement = assessment.follows_placement;
    summary.does_other_work = assessment.does_other_work;
    for (const std::string& note : describe(*applied, assessment)) summary.notes.push_back(note);
  }
  if (run_.store_run) {
    run_.store_run->record().is_steady |= reports.is_steady;
    hold_against_store(work - summary.io_bytes);
  }
  // A forecast tells what the launcher could gain, as for a runtime that was there from the start.
  const int late_runtime = numbering_runtime_of(profile.obstacle);
  if (late_runtime != kNoRuntime && summary.is_complete) {
    run_.ties = {{Tie::kRuntime}, late_runtime};
    run_.machine.kind_of_slot = sequence(profile.ranks);
  }
  const bool is_needless =
      (!profile.obstacle.empty() && late_runtime == kNoRuntime) || needs_no_search();
  // The grid setting could not tell that a program has no use for its GPUs, nor serve the launcher.
  const bool needs_profile =
      run_.is_recording() || run_.ties.has_second_numbering() || next_gpus() != run_.gpu_rule(true);
  return forecast_.emplace(profile, needs_profile, is_needless, run_.machine, summary).pattern();
}

std::string Closing::write(const Choice& forecast, double seconds) {
  Summary& summary = recorder_.summary();
  const Profile& profile = recorder_.profile();
  const std::optional<Choice>& at_start = run_.plan.choice;
  forecast_.value().predict(forecast, options_.method.least_gain, summary);
  summary.own_seconds = run_.startup_seconds + seconds;
  Situation situation{summary, profile, options_, !run_.machine.inner_groups.empty(),
                      forecast_.value().grid()};
  const Choice& latest = forecast.mapping.empty() && at_start ? *at_start : forecast;
  situation.without_kinds = latest.without_kinds;
  if (const auto& cost = latest.gpu_cost;
      cost && cost->costs_gain && summary.moved_ranks == 0 && !summary.predicted) {
    situation.gpu_cost = cost;
  } else if (at_start && at_start->gpu_cost) {
    summary.notes.push_back(describe(*at_start->gpu_cost));
  }
  if (run_.profile_keeper) farewell_.recorded_file = run_.profile_keeper->keep(profile);
  situation.has_recorded_file = !farewell_.recorded_file.empty();
  situation.ties = run_.ties;
  situation.has_too_little_at_stake =
      options_.skips_small_savings() &&
      has_too_little_at_stake(seconds_at_stake(), summary.seconds.value_or(Seconds{}).run);
  summary.cause = find_cause(situation);
  note_usage(summary, run_.job);
  run_.note_job();
  if (auto& store = run_.store_run) {
    RunRecord& record = store->record();
    note_outcome(summary, record);
    record.search_seconds = !forecast.mapping.empty()         ? forecast.seconds
                            : at_start && summary.is_complete ? at_start->seconds
                                                              : 0;
    // Only a search can tell the next run what its slots' differences and its GPUs cost.
    if (situation.without_kinds || situation.gpu_cost) record.search_key = 0;
    situation.next = store->keep(profile);
    situation.is_unsettled =
        situation.next && !summary.is_complete && !record.is_steady && profile.has_pattern();
    if (situation.next) summary.record = record.id;
  }
  const NextOrder next = situation.next.value_or(NextOrder{});
  summary.saving = next.saving;
  // Such a program would not send the same in another order.
  if (next.hold == Hold::Cause::kFollowsPlacement) summary.predicted.reset();
  situation.learned_path = recorder_.write_profile();
  if (situation.without_kinds && run_.ties.has_second_numbering() && summary.moved_ranks == 0) {
    summary.job_script = job_script_for(situation, run_.machine, next_gpus(), own_environment());
  }
  const Advice advice = advise_on_placing(situation);
  const Finding* const finding = larger_finding(situation);
  summary.advice = finding != nullptr ? finding->text : advice.text;
  if (finding != nullptr) summary.placing_advice = advice.text;
  farewell_.step = finding != nullptr ? finding->step : advice.step;
  farewell_.was_guess = run_.plan.applied && run_.plan.applied->guess;
  if (run_.network) recorder_.write_network(*run_.network);
  std::string folder = recorder_.write_logs();
  if (run_.pruner) {
    const double log_bytes = run_.folder && options_.output.empty() ? run_.folder->bytes() : 0;
    const Store::Path entry = run_.store_run ? run_.store_run->record().entry : "";
    run_.pruner->note(log_bytes + (run_.store_run ? run_.store_run->bytes() : 0),
                      {entry.filename(), Store::Path(folder).filename()});
  }
  return folder;
}

std::vector<std::string> Closing::verdict(const std::string& folder) {
  farewell_.log_folder = folder;
  return closing_lines(recorder_.summary(), farewell_);
}

}  // namespace georank
