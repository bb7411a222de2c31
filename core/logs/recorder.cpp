#include "core/logs/recorder.hpp"

#include <algorithm>

#include "core/files/profile_file.hpp"
#include "core/logs/call_tables.hpp"
#include "core/logs/ranks_table.hpp"

namespace georank {
namespace {

/// Sorts the rows, and sums those of one pair and kind.
void merge_rows(std::vector<TrafficRow>& rows) {
  const auto key = [](const TrafficRow& row) { return std::pair(row.destination, row.kind); };
  std::ranges::sort(rows, {}, key);
  std::vector<TrafficRow> merged;
  for (const TrafficRow& row : rows) {
    if (merged.empty() || key(merged.back()) != key(row)) {
      merged.push_back({row.source, row.destination, row.kind, {}});
    }
    merged.back().volume += row.volume;
  }
  rows = std::move(merged);
}

}  // namespace

/// A full disk ends the logs, but not the profile or the verdict.
template <class Action>
void Recorder::with_folder(const Action& action) {
  try {
    if (folder_ != nullptr) action();
  } catch (const std::runtime_error& error) {
    warn_unless_stalled(error, "", "; the logs are not complete");
    folder_ = nullptr;
  }
}

Recorder::Recorder(Run run, Summary summary, LogFolder* folder)
    : run_(std::move(run)),
      summary_(std::move(summary)),
      folder_(folder),
      before_(run_.machine),
      after_(run_.machine),
      seen_{run_.machine.slot_count()} {
  with_folder([&] {
    folder_->claim();
    if (run_.options.traffic) {
      folder_->begin_long_file("traffic.csv");
      folder_->append("source,destination,kind,messages,bytes\n");
    }
  });
}

void Recorder::add_rank(std::vector<TrafficRow> rows, std::vector<Flow> declared,
                        std::optional<PlacedGrid> grid) {
  merge_rows(rows);
  std::string text;
  std::vector<Flow> flows;
  for (const TrafficRow& row : rows) {
    text +=
        concat(row.source, ',', row.destination, ',', kTrafficKindNames[static_cast<int>(row.kind)],
               ',', row.volume.count, ',', row.volume.bytes, '\n');
    flows.push_back({row.source, row.destination, static_cast<double>(row.volume.bytes),
                     static_cast<double>(row.volume.count)});
  }
  flows = summed(std::move(flows));
  with_folder([&] {
    if (run_.options.traffic) folder_->append(text);
  });
  for (const Flow& flow : renumbered(flows, run_.baseline)) before_.add_counted(flow);
  for (const Flow& flow : renumbered(flows, run_.mapping)) after_.add_counted(flow);
  seen_.add_rank(std::move(flows), std::move(declared));
  keep_larger_grid(seen_.grid, std::move(grid));
}

void Recorder::set_amounts(int rank, const Amounts& amounts) {
  seen_.quantities.resize(seen_.ranks);
  seen_.quantities[rank] = amounts;
}

PricedMetrics Recorder::for_summary(PricedMetrics metrics, const Mapping& mapping) const {
  metrics.round_to_whole_bytes();
  if (metrics.inner_levels.empty()) return metrics;
  // The tally has seen each direction of a pair as an edge, but a level counts each pair once.
  const Metrics pairs = measure(Graph::directed(seen_.ranks, seen_.traffic), run_.machine, mapping);
  for (int level = 0; level < length(metrics.inner_levels); ++level) {
    metrics.inner_levels[level].crossing_edges = pairs.inner_levels[level].crossing_edges;
  }
  return metrics;
}

void Recorder::measure_run() {
  const Collectives& collectives = profile_.collectives;
  summary_.is_measured = !seen_.traffic.empty() || collectives.sets_with_bytes() > 0;
  if (!summary_.is_measured) return;
  const auto model = CollectiveModel::of(collectives, summary_.library);
  MappedTraffic as_run(after_, model, run_.mapping);
  if (summary_.moved_ranks == 0) {
    summary_.after = summary_.before = for_summary(as_run.metrics(), run_.mapping);
    return;
  }
  const auto model_in_roles =
      CollectiveModel::of(collectives.in_roles(run_.baseline), summary_.library);
  MappedTraffic as_launched(before_, model_in_roles, sequence(summary_.ranks));
  const Reading claim =
      decide(as_run.readings_against(as_launched), Standard::for_traffic(0)).claim;
  summary_.before = for_summary(claim.before, run_.baseline);
  summary_.after = for_summary(claim.after, run_.mapping);
}

void Recorder::conclude(CallTotals calls, Collectives collectives) {
  calls_ = std::move(calls);
  seen_.collectives = std::move(collectives);
  profile_ = learn(seen_);

  summary_.ranks = run_.machine.slot_count();
  summary_.nodes = run_.machine.node_count();
  summary_.network = run_.machine.spec.name();
  for (int rank = 0; rank < summary_.ranks; ++rank) {
    summary_.moved_ranks += run_.mapping[rank] != run_.baseline[rank] ? 1 : 0;
  }
  if (!summary_.grid) summary_.grid = profile_.grid;
  if (summary_.pattern.empty()) summary_.pattern = profile_.describe();
  calls_.seconds.work_most = most_of_each(seen_.quantities)[column_of(Quantity::kWork)];
  summary_.seconds = calls_.seconds;
  summary_.unattributed_bytes = static_cast<double>(calls_.unattributed_bytes);
  summary_.paused_bytes = static_cast<double>(calls_.paused.bytes);
  summary_.paused_messages = static_cast<double>(calls_.paused.count);
  for (const FunctionTotals& function : calls_.functions) {
    if (function.name.starts_with("MPI_File_")) {
      summary_.io_bytes += static_cast<double>(function.volume.bytes);
    }
  }
  measure_run();

  profile_.program = summary_.program;
  profile_.mpi = summary_.mpi;
  profile_.library = summary_.library;
  profile_.hints.is_open_mpi = summary_.mpi != "mpich";
  profile_.hints.calls_dims_create =
      std::ranges::count(calls_.functions, "MPI_Dims_create", &FunctionTotals::name) > 0;
  profile_.is_complete = summary_.is_complete;
  if (!std::ranges::is_sorted(run_.baseline)) profile_.roles = run_.baseline;
  if (summary_.moved_ranks > 0) return;
  profile_.seconds = calls_.seconds;
  profile_.wires = summary_.wires;
}

std::string Recorder::write_profile() {
  std::string path;
  with_folder([&] {
    if (!profile_.has_pattern()) return;
    folder_->write("learned.profile", format_profile(profile_));
    path = folder_->file("learned.profile");
  });
  return path;
}

void Recorder::write_network(const MeasuredNetwork& network) {
  with_folder([&] { folder_->write("network.json", format_network(network)); });
}

std::string Recorder::write_logs() {
  with_folder([&] {
    if (run_.options.traffic) {
      folder_->end_long_file();
      folder_->write("calls.csv", calls_csv(calls_));
      folder_->write("sizes.csv", sizes_csv(calls_));
      folder_->write("collectives.csv", collectives_csv(seen_.collectives));
      folder_->write("times.csv", times_csv(calls_));
      folder_->write("ranks.csv", ranks_csv(seen_.quantities, run_.machine, run_.mapping));
    }
    if (run_.options.callsites) folder_->write("callsites.csv", call_sites_csv(calls_));
    folder_->write("mapping.txt", join(run_.mapping, "\n") + '\n');
    folder_->write("machine.json", format_placements(run_.machine, run_.baseline));
    // Last, so that a folder with a summary has all of its files.
    folder_->write("summary.json", format_summary(summary_));
    folder_->release();
  });
  return folder_ != nullptr ? folder_->path() : "";
}

}  // namespace georank
