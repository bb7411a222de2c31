#include "core/logs/recorder.hpp"

#include <algorithm>
#include <charconv>
#include <tuple>

#include "core/base/log.hpp"
#include "core/files/profile_file.hpp"
#include "core/files/table.hpp"
#include "core/logs/advice.hpp"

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

std::string calls_csv(const CallTotals& calls) {
  std::string text = "function,calls,bytes\n";
  for (const auto& [name, volume] : calls.functions) {
    text += concat(name, ',', volume.count, ',', volume.bytes, '\n');
  }
  return text;
}

std::string sizes_csv(const CallTotals& calls) {
  std::string text = "least_bytes,most_bytes,messages,bytes\n";
  for (int size = 0; size < length(calls.sizes); ++size) {
    const std::uint64_t least = size == 0 ? 0 : std::uint64_t{1} << (size - 1);
    const Volume& volume = calls.sizes[size];
    if (volume.count > 0) {
      text += concat(least, ',', size == 0 ? 0 : 2 * least - 1, ',', volume.count, ',',
                     volume.bytes, '\n');
    }
  }
  return text;
}

std::string call_sites_csv(const CallTotals& calls) {
  std::string text = "mpi_function,module,offset,function,file,line,ranks,calls,bytes\n";
  for (const CallSite& site : calls.call_sites) {
    std::array<char, 17> offset{};
    std::to_chars(offset.data(), offset.data() + offset.size(), site.offset, 16);
    text += concat(site.mpi_function, ',', csv_cell(site.module), ",0x", offset.data(), ',',
                   csv_cell(site.function), ',', csv_cell(site.file), ',',
                   site.line > 0 ? concat(site.line) : "", ',', site.ranks, ',', site.volume.count,
                   ',', site.volume.bytes, '\n');
  }
  return text;
}

}  // namespace

/// A full disk ends the logs, but not the profile or the last words.
template <class Action>
void Recorder::with_folder(const Action& action) {
  try {
    if (folder_ != nullptr) action();
  } catch (const std::runtime_error& error) {
    log::warn(concat(error.what(), "; the logs are not complete"));
    traffic_file_.reset();
    folder_ = nullptr;
  }
}

Recorder::Recorder(Run run, Summary& summary, LogFolder* folder)
    : run_(std::move(run)),
      summary_(summary),
      folder_(folder),
      before_(run_.machine),
      after_(run_.machine) {
  seen_.ranks = run_.machine.slot_count();
  with_folder([&] {
    folder_->claim();
    if (run_.options.traffic) {
      traffic_file_.emplace(folder_->file("traffic.csv"))
          .write("source,destination,kind,messages,bytes\n");
    }
  });
}

void Recorder::keep_heaviest(std::vector<Flow> flows, std::vector<Flow>& kept) const {
  const int most = std::clamp(4'000'000 / seen_.ranks, 32, 256);
  if (length(flows) > most) {
    // Among equals, the nearest in rank, so that no one rank seems to be everyone's favourite.
    std::ranges::nth_element(flows, flows.begin() + most, {}, [](const Flow& flow) {
      return std::tuple(-flow.volume, std::abs(flow.destination - flow.source), flow.destination);
    });
    flows.resize(most);
  }
  kept.insert(kept.end(), flows.begin(), flows.end());
}

void Recorder::add_rank(std::vector<TrafficRow> rows, const std::vector<Flow>& declared,
                        std::optional<PlacedGrid> grid) {
  merge_rows(rows);
  std::string text;
  std::vector<Flow> flows;
  std::vector<Flow> guessed;
  for (const TrafficRow& row : rows) {
    const Flow flow{row.source, row.destination, static_cast<double>(row.volume.bytes)};
    if (row.kind == TrafficKind::kCollective) {
      guessed.push_back(flow);
      continue;
    }
    text +=
        concat(row.source, ',', row.destination, ',', kTrafficKindNames[static_cast<int>(row.kind)],
               ',', row.volume.count, ',', row.volume.bytes, '\n');
    if (flow.source == flow.destination || flow.volume == 0) continue;
    if (flows.empty() || flows.back().destination != flow.destination) {
      flows.push_back({flow.source, flow.destination, 0});
    }
    flows.back().volume += flow.volume;
  }
  with_folder([&] {
    if (traffic_file_) traffic_file_->write(text);
  });
  for (const Flow& flow : flows) {
    before_.add_flow(run_.baseline[flow.source], run_.baseline[flow.destination], flow.volume);
    after_.add_flow(run_.mapping[flow.source], run_.mapping[flow.destination], flow.volume);
  }
  keep_heaviest(std::move(flows), seen_.traffic);
  keep_heaviest(std::move(guessed), guessed_);
  keep_heaviest(declared, seen_.declared);
  keep_larger_grid(seen_.grid, std::move(grid));
}

bool Recorder::record_profile(const std::string& text) const {
  if (run_.profile_to_record.empty()) return false;
  try {
    OutputFile file(run_.profile_to_record);
    file.write(text);
    log::info(file.commit_if_absent() ? "recorded the profile " + run_.profile_to_record
                                      : "another job has recorded the profile " +
                                            run_.profile_to_record + " meanwhile");
    return true;
  } catch (const std::runtime_error& error) {
    log::warn(concat("the profile ", error.what()));
    return false;
  }
}

void Recorder::complete_summary(const Profile& profile) {
  const Machine& machine = run_.machine;
  summary_.ranks = machine.slot_count();
  summary_.nodes = machine.node_count();
  summary_.network = machine.spec.name();
  for (int rank = 0; rank < summary_.ranks; ++rank) {
    summary_.moved_ranks += run_.mapping[rank] != run_.baseline[rank] ? 1 : 0;
  }
  if (!summary_.grid) summary_.grid = profile.grid;
  if (summary_.pattern.empty()) summary_.pattern = profile.describe();
  summary_.is_measured = !seen_.traffic.empty();
  if (!summary_.is_measured) return;
  summary_.before = before_.finish();
  summary_.after = after_.finish();
}

void Recorder::write_logs(const CallTotals& calls) {
  if (traffic_file_) {
    traffic_file_->commit();
    write_file(folder_->file("calls.csv"), calls_csv(calls));
    write_file(folder_->file("sizes.csv"), sizes_csv(calls));
  }
  if (run_.options.callsites) write_file(folder_->file("callsites.csv"), call_sites_csv(calls));
  write_file(folder_->file("mapping.txt"), join(run_.mapping, "\n") + '\n');
  write_file(folder_->file("machine.json"), format_placements(run_.machine, run_.baseline));
  // Last, so that a folder with a summary is complete.
  write_file(folder_->file("summary.json"), format_summary(summary_));
  folder_->release();
}

void Recorder::finish(const CallTotals& calls) {
  Observations with_guesses = seen_;
  with_guesses.traffic.insert(with_guesses.traffic.end(), guessed_.begin(), guessed_.end());
  const Profile profile = learn(with_guesses);
  complete_summary(profile);

  Lesson lesson{profile, seen_.traffic, "", false, !guessed_.empty()};
  // An empty profile would only keep a later run from recording a useful one.
  if (profile.grid || !profile.flows.empty()) {
    const std::string text = format_profile(profile);
    lesson.is_recorded = record_profile(text);
    with_folder([&] {
      write_file(folder_->file("learned.profile"), text);
      lesson.path = folder_->file("learned.profile");
    });
  } else if (!run_.profile_to_record.empty()) {
    log::warn("the run showed no pattern, so the profile " + run_.profile_to_record +
              " is not recorded");
  }
  advise(lesson, run_.machine, run_.options, summary_);

  with_folder([&] { write_logs(calls); });
  for (const std::string& line : summary_.verdict()) log::info(line);
  if (!summary_.advice.empty()) log::info(summary_.advice);
  if (folder_ != nullptr) log::info("logs are in " + folder_->path());
}

}  // namespace georank
