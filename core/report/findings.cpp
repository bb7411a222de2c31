#include "core/report/findings.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

#include "core/files/mapping_file.hpp"
#include "core/logs/log_table.hpp"

namespace georank {
namespace {

namespace fs = std::filesystem;

constexpr int kMostGroups = 64;
constexpr std::size_t kListed = 8;

class ViewBuilder {
 public:
  ViewBuilder(const Findings& findings, std::string title, Mapping mapping)
      : findings_(findings), tally_(findings.machine) {
    view_.title = std::move(title);
    view_.mapping = std::move(mapping);
    view_.matrix.resize(static_cast<std::size_t>(findings.groups) * findings.groups);
  }

  void add(const Flow& flow) {
    const int from = view_.mapping[flow.source];
    const int to = view_.mapping[flow.destination];
    const int hops = tally_.add_flow(from, to, flow.volume);
    view_.volume_by_hops.resize(std::max(length(view_.volume_by_hops), hops + 1));
    view_.volume_by_hops[hops] += flow.volume;
    view_.matrix[group_of(from) * findings_.groups + group_of(to)] += flow.volume;
  }

  View finish() {
    view_.metrics = tally_.finish();
    tally_.links().for_each_link([&](const Link& link) { view_.link_loads.push_back(link.data); });
    std::ranges::sort(view_.link_loads, std::greater());
    return std::move(view_);
  }

 private:
  [[nodiscard]] int group_of(int slot) const {
    return findings_.machine.node_of_slot[slot] / findings_.nodes_per_group;
  }

  const Findings& findings_;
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

Listing list_pairs(const Findings& findings, const std::vector<Flow>& pairs) {
  Listing listing{"Heaviest pairs", 2, {{"ranks", "hosts", "volume"}}};
  for (const View& view : findings.views) {
    listing.rows[0].push_back("hops " + lowercase(view.title));
  }
  const Machine& machine = findings.machine;
  const auto host = [&](int rank) {
    return machine.host(machine.node_of_slot[findings.views.back().mapping[rank]]);
  };
  for (const auto& [from, to, volume] : pairs) {
    auto& row = listing.rows.emplace_back(std::vector{
        concat(from, " -> ", to), concat(host(from), " -> ", host(to)), findings.amount(volume)});
    for (const View& view : findings.views) {
      row.push_back(concat(machine.slot_hops(view.mapping[from], view.mapping[to])));
    }
  }
  return listing;
}

/// The rows of a log with the most bytes. Its `columns` start with calls and bytes, and `describe`
/// gives the words in front of them.
template <class Describe>
Listing list_calls(const fs::path& path, Listing listing, const std::vector<std::string>& columns,
                   const Describe& describe) {
  std::multiset<std::tuple<double, double, std::vector<std::string>>, std::greater<>> heaviest;
  if (!fs::exists(path)) return listing;
  for_each_log_row(TextFile::read(path), columns, [&](const LogRow& row) {
    heaviest.emplace(row.amount(1), row.amount(0), describe(row));
    if (heaviest.size() > kListed) heaviest.erase(std::prev(heaviest.end()));
  });
  for (auto [bytes, calls, cells] : heaviest) {
    cells.insert(cells.end(), {fixed(calls, 0), human_bytes(bytes)});
    listing.rows.push_back(std::move(cells));
  }
  return listing;
}

void add_call_listings(const fs::path& folder, Findings& findings) {
  const auto leaf = [](const std::string& path) { return fs::path(path).filename().string(); };
  findings.listings.push_back(list_calls(
      folder / "callsites.csv",
      {"Heaviest call sites", 3, {{"call", "from", "at", "calls", "volume"}}},
      {"calls", "bytes", "mpi_function", "function", "file", "line", "module", "offset"},
      [&](const LogRow& row) {
        return std::vector{row.text(2), row.text(3),
                           row.text(4).empty() ? concat(leaf(row.text(6)), '+', row.text(7))
                                               : concat(leaf(row.text(4)), ':', row.text(5))};
      }));
  findings.listings.push_back(list_calls(
      folder / "calls.csv", {"Heaviest MPI functions", 1, {{"function", "calls", "volume"}}},
      {"calls", "bytes", "function"}, [](const LogRow& row) { return std::vector{row.text(2)}; }));
}

void add_views(const fs::path& folder, Mapping baseline,
               const std::function<void(double)>& progress, Findings& findings) {
  const int ranks = findings.summary.ranks;
  Mapping mapping = read_mapping(TextFile::read(folder / "mapping.txt"), ranks, ranks);
  std::vector<ViewBuilder> builders;
  if (mapping != baseline) builders.emplace_back(findings, "Before", std::move(baseline));
  builders.emplace_back(findings, builders.empty() ? "As run" : "After", std::move(mapping));
  std::vector<Flow> heaviest;
  const auto add = [&](const Flow& flow) {
    for (ViewBuilder& builder : builders) builder.add(flow);
    heaviest.insert(std::ranges::upper_bound(heaviest, flow.volume, std::greater(), &Flow::volume),
                    flow);
    if (heaviest.size() > kListed) heaviest.pop_back();
  };
  if (fs::exists(folder / "traffic.csv")) {
    read_traffic(folder / "traffic.csv", ranks, progress, add);
  }
  findings.is_in_bytes = !heaviest.empty();
  if (!findings.is_in_bytes && findings.summary.grid) {
    Profile{ranks, findings.summary.grid, {}}.pattern().graph.for_each_edge(
        [&](int rank, const Arc& arc) {
          add({rank, arc.to, arc.weight});
          add({arc.to, rank, arc.weight});
        });
  }
  if (heaviest.empty()) return;
  for (ViewBuilder& builder : builders) findings.views.push_back(builder.finish());
  if (findings.is_in_bytes) findings.listings.push_back(list_pairs(findings, heaviest));
}

}  // namespace

Findings examine_logs(const std::string& folder, const std::function<void(double)>& progress) {
  const fs::path path = fs::path(folder).filename() == "summary.json"
                            ? fs::path(folder).parent_path()
                            : fs::path(folder);
  std::error_code ignored;
  if (!fs::exists(path / "summary.json", ignored)) {
    reject(folder, fs::is_directory(path, ignored)
                       ? ": has no summary.json, which a run writes in MPI_Finalize"
                       : ": is not a folder");
  }
  Findings findings;
  findings.summary = read_summary(TextFile::read(path / "summary.json"));
  auto [machine, baseline] = read_placements(TextFile::read(path / "machine.json"));
  if (machine.slot_count() != findings.summary.ranks) {
    reject(folder, ": summary.json and machine.json are of different runs");
  }
  if (!machine.spec.wrap.empty()) findings.summary.network = machine.spec.describe();
  findings.machine = std::move(machine);
  findings.nodes_per_group = (findings.machine.node_count() - 1) / kMostGroups + 1;
  findings.groups = (findings.machine.node_count() - 1) / findings.nodes_per_group + 1;
  add_views(path, std::move(baseline), progress, findings);
  add_call_listings(path, findings);
  std::erase_if(findings.listings, [](const Listing& listing) { return listing.rows.size() < 2; });
  return findings;
}

}  // namespace georank
