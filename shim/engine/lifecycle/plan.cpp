#include "shim/engine/lifecycle/plan.hpp"

#include <cerrno>
#include <filesystem>

#include "core/base/log.hpp"
#include "core/files/load.hpp"
#include "core/files/mapping_file.hpp"
#include "core/files/output_file.hpp"

namespace georank::shim {
namespace {

namespace fs = std::filesystem;

void find_machine(const Options& options, const Survey& survey, Job::Root& root) {
  JobMachine found = load_job_machine(options, survey.nodes, survey.node_of_slot);
  for (const std::string& note : found.notes) log::info(note);
  root.machine = std::move(found.machine);
  root.machine.inner_groups = survey.inner_groups;
  root.machine.program_of_slot = survey.program_of_slot;
  root.summary.machine_source = found.source;
}

void check_programs(const Mapping& mapping, const Machine& machine, const std::string& file) {
  const auto& programs = machine.program_of_slot;
  for (int rank = 0; rank < length(programs); ++rank) {
    if (programs[rank] != programs[mapping[rank]]) {
      reject(file, ": would move rank ", rank, " to slot ", mapping[rank],
             ", which runs another program");
    }
  }
}

/// A profile that cannot be written should be known of before the run, not after.
void prepare_recording(const Options& options, Job::Root& root) {
  try {
    const OutputFile trial(options.profile);
  } catch (const std::exception& error) {
    reject("the profile ", error.what());
  }
  root.profile_to_record = fs::absolute(options.profile);
}

Plan choose_step(const Options& options, Job::Root& root) {
  const int ranks = root.machine.slot_count();
  std::error_code ignored;
  const bool records = !options.profile.empty() && !fs::exists(options.profile, ignored);
  if (records) prepare_recording(options, root);
  if (!options.mapping.empty()) {
    Mapping mapping = read_mapping(TextFile::read(options.mapping), ranks, ranks);
    check_programs(mapping, root.machine, options.mapping);
    if (mapping[0] != 0) {
      log::info(
          concat(options.mapping, " moves rank 0 off slot 0, which alone gets standard input"));
    }
    root.mapping = std::move(mapping);
    root.summary.route = "mapping";
    return {Plan::Step::kApply, {}, {}};
  }
  if (options.describes_pattern() || (!options.profile.empty() && !records)) {
    Pattern pattern = load_pattern(options, ranks);
    root.summary.route = options.grid              ? "grid"
                         : !options.graph.empty()  ? "graph"
                         : !options.coords.empty() ? "coords"
                                                   : "profile";
    root.summary.pattern = pattern.describe();
    return {Plan::Step::kSearch, std::move(pattern), {}};
  }
  return {records ? Plan::Step::kRecord : Plan::Step::kWaitForConstructors, {}, {}};
}

}  // namespace

Plan make_plan(const Options& options, const Survey& survey, Job::Root& root) {
  root.summary.program = program_invocation_short_name;
  root.summary.mpi = GEORANK_MPI;
  root.mapping = sequence(length(survey.node_of_slot));
  try {
    root.folder.emplace(options.output, root.summary.program);
  } catch (const std::exception& error) {
    log::warn(concat(error.what(), "; this run leaves no logs"));
  }
  // The logs need a machine even if the one that the settings describe is at fault.
  Options plain;
  plain.ranks_per_node = options.ranks_per_node;
  plain.network = NetworkSpec{};
  try {
    find_machine(options, survey, root);
    if (!survey.fault.empty()) reject(survey.fault);
    return choose_step(options, root);
  } catch (const std::exception& error) {
    if (root.machine.network == nullptr) find_machine(plain, survey, root);
    return {Plan::Step::kGiveUp, {}, survey.fault.empty() ? error.what() : survey.fault};
  }
}

}  // namespace georank::shim
