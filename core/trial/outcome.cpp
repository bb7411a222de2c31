#include "core/trial/outcome.hpp"

#include <algorithm>

#include "core/store/journal.hpp"

namespace georank {
namespace {

std::vector<std::string> programs_with_journals(const Store& store,
                                                const std::vector<std::string>& command) {
  std::vector<std::string> programs;
  for (const std::string& word : command) {
    const std::string name = Store::Path(word).filename();
    const auto has_it = [&](const StoreFolder& folder) {
      return !folder.names_in(Store::journal_name(name)).empty();
    };
    if (std::ranges::any_of(store.folders(), has_it)) programs.push_back(name);
  }
  return programs;
}

}  // namespace

bool may_know(const Store& store, const std::vector<std::string>& command) {
  return !programs_with_journals(store, command).empty();
}

bool keep_outcome(const Store& store, const std::vector<std::string>& command, double started,
                  const Trial& trial, const WayResult& result) {
  // A run that crashed has left a record, but no summary that names it.
  std::vector<std::string> programs = programs_with_journals(store, command);
  std::uint64_t id = 0;
  for (const TrialRun& run : trial.runs()) {
    if (!run.summary) continue;
    programs = {run.summary->program};
    id = run.summary->record;
    if (id == 0) return false;
  }
  for (const std::string& program : programs) {
    Journal journal(store, program, true);
    const History history = journal.read();
    const auto run = std::ranges::find_if(history.runs(), [&](const RunRecord& found) {
      return id != 0 ? found.id == id : found.is_of_trial && found.started >= started;
    });
    if (run == history.runs().end()) continue;
    RunRecord outcome = record_of_this_process();
    outcome.program = run->program;
    outcome.hints = run->hints;
    outcome.sample = run->sample;
    outcome.entry = run->entry;
    outcome.nodes = run->nodes;
    outcome.is_emulated = run->is_emulated;
    outcome.is_in_blocks = run->is_in_blocks;
    outcome.ending = RunRecord::Ending::kFinished;
    outcome.trial = {result.way, !result.differences.empty(), result.saving};
    journal.write(outcome);
    return true;
  }
  return false;
}

}  // namespace georank
