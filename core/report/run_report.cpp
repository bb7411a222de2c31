#include "core/report/run_report.hpp"

#include <algorithm>
#include <filesystem>

#include "core/files/mapping_file.hpp"
#include "core/io/log_table.hpp"
#include "core/logs/call_tables.hpp"
#include "core/metrics/collective_flows.hpp"
#include "core/report/listings.hpp"

namespace georank {
namespace {

namespace fs = std::filesystem;

constexpr int kMostGroups = 64;

class ViewBuilder {
 public:
  ViewBuilder(const RunReport& report, std::string title, Mapping mapping)
      : report_(report), tally_(report.machine) {
    view_.title = std::move(title);
    view_.mapping = std::move(mapping);
    view_.matrix.resize(static_cast<std::size_t>(report.groups) * report.groups);
  }

  void add(const Flow& flow) {
    const int from = view_.mapping[flow.source];
    const int to = view_.mapping[flow.destination];
    note({from, to, flow.volume}, tally_.add_flow(from, to, flow.volume));
  }

  void add(const CollectiveModel& model, const Mapping& mapping) {
    for_each_modelled_flow(model, {}, report_.machine, mapping, [this](const Flow& flow) {
      note(flow, tally_.add_modelled_flow(flow));
    });
  }

  View finish() {
    view_.metrics = tally_.finish();
    tally_.links().for_each_link([&](const Link& link) { view_.link_loads.push_back(link.data); });
    std::ranges::sort(view_.link_loads, std::greater());
    return std::move(view_);
  }

 private:
  void note(const Flow& between_slots, int hops) {
    const auto [from, to, volume, messages] = between_slots;
    view_.volume_by_hops.resize(std::max(length(view_.volume_by_hops), hops + 1));
    view_.volume_by_hops[hops] += volume;
    view_.matrix[group_of(from) * report_.groups + group_of(to)] += volume;
  }

  [[nodiscard]] int group_of(int slot) const {
    return report_.machine.node_of_slot[slot] / report_.nodes_per_group;
  }

  const RunReport& report_;
  Tally tally_;
  View view_;
};

/// Visits the volume of each pair. The rows of a pair's kinds follow one another.
void read_traffic(const fs::path& path, int ranks, const std::function<void(double)>& progress,
                  const std::function<void(const Flow&)>& visit) {
  const TextFile file = TextFile::read(path);
  const auto lines = static_cast<double>(std::ranges::count(file.text, '\n') + 1);
  Flow pair;
  const auto flush = [&] {
    if (pair.volume > 0 && pair.source != pair.destination) visit(pair);
  };
  for_each_log_row(file, {"source", "destination", "bytes"}, [&](const LogRow& row) {
    const Flow flow{row.index(0, ranks), row.index(1, ranks), row.amount(2)};
    if (flow.source != pair.source || flow.destination != pair.destination) {
      flush();
      pair = {flow.source, flow.destination, 0};
    }
    pair.volume += flow.volume;
    if (row.line() % 4096 == 0) progress(row.line() / lines);
  });
  flush();
}

void add_views(const fs::path& folder, const Mapping& baseline, const Mapping& mapping,
               const Collectives& collectives, const std::function<void(double)>& progress,
               RunReport& report) {
  const int ranks = report.summary.ranks;
  std::vector<ViewBuilder> builders;
  const MpiLibrary& mpi = report.summary.library;
  if (mapping != baseline && !report.summary.follows_placement) {
    builders.emplace_back(report, "Before", baseline)
        .add(CollectiveModel::of(collectives.in_roles(baseline), mpi), sequence(ranks));
  }
  builders.emplace_back(report, builders.empty() ? "As run" : "After", mapping)
      .add(CollectiveModel::of(collectives, mpi), mapping);
  std::vector<Flow> heaviest;
  const auto add = [&](const Flow& flow) {
    for (ViewBuilder& builder : builders) builder.add(flow);
    heaviest.insert(std::ranges::upper_bound(heaviest, flow.volume, std::greater(), &Flow::volume),
                    flow);
    if (heaviest.size() > kListedRows) heaviest.pop_back();
  };
  if (fs::exists(folder / "traffic.csv")) {
    read_traffic(folder / "traffic.csv", ranks, progress, add);
  }
  report.is_in_bytes = !heaviest.empty() || collectives.sets_with_bytes() > 0;
  if (!report.is_in_bytes && report.summary.grid) {
    Profile{ranks, report.summary.grid, {}}.pattern().graph.for_each_edge(
        [&](int rank, const Arc& arc) {
          add({rank, arc.to, arc.weight});
          add({arc.to, rank, arc.weight});
        });
  }
  if (heaviest.empty() && !report.is_in_bytes) return;
  for (ViewBuilder& builder : builders) report.views.push_back(builder.finish());
  if (report.is_in_bytes) report.listings.push_back(list_pairs(report, heaviest));
}

fs::path folder_of(const fs::path& given) {
  return given.filename() == "summary.json" ? given.parent_path() : given;
}

}  // namespace

RunReport examine_totals(const std::string& folder) {
  const fs::path path = folder_of(folder);
  std::error_code ignored;
  if (!fs::exists(path / "summary.json", ignored)) {
    reject(folder,
           fs::is_directory(path, ignored)
               ? ": has no summary.json, which a run writes in MPI_Finalize or after some seconds"
               : ": is not a folder");
  }
  RunReport report;
  report.summary = read_summary(TextFile::read(path / "summary.json"));
  report.functions = read_functions(path);
  return report;
}

RunReport examine_logs(const std::string& folder, const std::function<void(double)>& progress) {
  const fs::path path = folder_of(folder);
  RunReport report = examine_totals(folder);
  auto [machine, baseline] = read_placements(TextFile::read(path / "machine.json"));
  if (machine.slot_count() != report.summary.ranks) {
    reject(folder, ": summary.json and machine.json are of different runs");
  }
  if (!machine.spec.wrap.empty()) report.summary.network = machine.spec.describe();
  report.machine = std::move(machine);
  report.nodes_per_group = (report.machine.node_count() - 1) / kMostGroups + 1;
  report.groups = (report.machine.node_count() - 1) / report.nodes_per_group + 1;
  Collectives collectives;
  if (fs::exists(path / "collectives.csv")) {
    collectives =
        read_collectives_csv(TextFile::read(path / "collectives.csv"), report.summary.ranks);
  }
  report.listings.push_back(list_levels(report));
  const int ranks = report.summary.ranks;
  const Mapping mapping = read_mapping(TextFile::read(path / "mapping.txt"), ranks, ranks);
  add_views(path, baseline, mapping, collectives.modelled(), progress, report);
  report.listings.insert(report.listings.end(),
                         {list_collectives(collectives), list_call_sites(path, report),
                          list_functions(report), list_nodes(path, report, mapping)});
  std::erase_if(report.listings, [](const Listing& listing) { return listing.rows.size() < 2; });
  return report;
}

}  // namespace georank
