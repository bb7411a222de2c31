#include "core/report/listings.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "core/io/log_table.hpp"
#include "core/logs/ranks_table.hpp"

namespace georank {
namespace {

namespace fs = std::filesystem;

/// A function without bytes is listed if it has this share of the time in MPI.
constexpr double kLeastTimeShare = 0.01;

/// Keeps the rows with the most bytes, and ends each with its calls and bytes.
class HeaviestRows {
 public:
  void add(const Volume& volume, std::vector<std::string> cells) {
    rows_.emplace(volume.bytes, volume.count, std::move(cells));
    if (rows_.size() > kListedRows) rows_.erase(std::prev(rows_.end()));
  }

  [[nodiscard]] Listing under(Listing header) const {
    for (auto [bytes, calls, cells] : rows_) {
      cells.insert(cells.end(), {concat(calls), human_bytes(static_cast<double>(bytes))});
      header.rows.push_back(std::move(cells));
    }
    return header;
  }

 private:
  std::multiset<std::tuple<std::uint64_t, std::uint64_t, std::vector<std::string>>, std::greater<>>
      rows_;
};

}  // namespace

std::vector<FunctionTotals> read_functions(const fs::path& folder) {
  std::map<std::string, FunctionTotals> by_name;
  if (fs::exists(folder / "calls.csv")) {
    for_each_log_row(TextFile::read(folder / "calls.csv"), {"function", "calls", "bytes"},
                     [&](const LogRow& row) {
                       by_name[row.text(0)].volume = {row.count(1), row.count(2)};
                     });
  }
  double total_seconds = 0;
  if (fs::exists(folder / "times.csv")) {
    for_each_log_row(TextFile::read(folder / "times.csv"),
                     {"function", "seconds", "least_seconds", "most_seconds"},
                     [&](const LogRow& row) {
                       FunctionTotals& function = by_name[row.text(0)];
                       total_seconds += function.seconds = row.seconds(1);
                       function.least_seconds = row.seconds(2);
                       function.most_seconds = row.seconds(3);
                     });
  }
  std::vector<FunctionTotals> functions;
  for (const auto& [name, function] : by_name) {
    if (function.volume.bytes > 0 || function.seconds > kLeastTimeShare * total_seconds) {
      functions.emplace_back(function).name = name;
    }
  }
  std::ranges::stable_sort(functions, std::greater(), [](const FunctionTotals& function) {
    return std::pair(function.seconds, function.volume.bytes);
  });
  return functions;
}

Listing list_pairs(const RunReport& report, const std::vector<Flow>& pairs) {
  Listing listing{"Heaviest pairs", 2, {{"ranks", "hosts", "volume"}}};
  for (const View& view : report.views) {
    listing.rows[0].push_back("hops " + lowercase(view.title));
  }
  const Machine& machine = report.machine;
  const auto host = [&](int rank) {
    return machine.host(machine.node_of_slot[report.views.back().mapping[rank]]);
  };
  for (const auto& [from, to, volume, messages] : pairs) {
    auto& row = listing.rows.emplace_back(std::vector{
        concat(from, " -> ", to), concat(host(from), " -> ", host(to)), report.amount(volume)});
    for (const View& view : report.views) {
      row.push_back(concat(machine.slot_hops(view.mapping[from], view.mapping[to])));
    }
  }
  return listing;
}

Listing list_collectives(const Collectives& collectives) {
  struct Sum {
    Volume volume;
    std::set<int> sets;
    bool is_modelled = false;
  };
  std::map<std::pair<std::string, int>, Sum> sums;
  for (const CollectiveUse& use : collectives.uses) {
    Sum& sum = sums[{use.function, length(collectives.sets[use.set].ranks)}];
    sum.volume += use.volume;
    sum.sets.insert(use.set);
    sum.is_modelled = sum.is_modelled || use.is_modelled();
  }
  HeaviestRows heaviest;
  for (const auto& [key, sum] : sums) {
    if (sum.volume.bytes == 0 || key.second == 1) continue;
    const std::string first = format_rank_set(collectives.sets[*sum.sets.begin()]);
    heaviest.add(sum.volume, {key.first,
                              sum.sets.size() == 1 ? "ranks " + first
                                                   : concat(sum.sets.size(), " sets of ",
                                                            key.second, ", such as ", first),
                              sum.is_modelled ? "modelled" : "counted"});
  }
  return heaviest.under(
      {"Heaviest collectives", 3, {{"function", "on", "pairs", "calls", "volume"}}});
}

Listing list_call_sites(const fs::path& folder, const RunReport& report) {
  const auto leaf = [](const std::string& path) { return fs::path(path).filename().string(); };
  HeaviestRows heaviest;
  if (fs::exists(folder / "callsites.csv")) {
    for_each_log_row(
        TextFile::read(folder / "callsites.csv"),
        {"calls", "bytes", "mpi_function", "function", "file", "line", "module", "offset"},
        [&](const LogRow& row) {
          // Without times, a call that only receives cannot be told from one that does nothing.
          const bool takes_time =
              !report.has_times() ||
              std::ranges::count(report.functions, row.text(2), &FunctionTotals::name) > 0;
          if (row.count(1) == 0 && !takes_time) return;
          heaviest.add({row.count(0), row.count(1)},
                       {row.text(2), row.text(3),
                        row.text(4).empty() ? concat(leaf(row.text(6)), '+', row.text(7))
                                            : concat(leaf(row.text(4)), ':', row.text(5))});
        });
  }
  return heaviest.under({"Heaviest call sites", 3, {{"call", "from", "at", "calls", "volume"}}});
}

Listing list_functions(const RunReport& report) {
  Listing listing{"Heaviest MPI functions", 1, {{"function", "calls", "volume"}}};
  if (report.has_times()) {
    listing.rows[0].insert(listing.rows[0].end(), {"mean time", "least", "most"});
  }
  // The slowest functions, and after them any others that are among those with the most bytes.
  auto by_bytes = report.functions;
  std::ranges::stable_sort(by_bytes, std::greater(),
                           [](const FunctionTotals& function) { return function.volume.bytes; });
  by_bytes.resize(std::min(by_bytes.size(), kListedRows / 2));
  for (const FunctionTotals& function : report.functions) {
    if (listing.rows.size() > kListedRows &&
        std::ranges::count(by_bytes, function.name, &FunctionTotals::name) == 0) {
      continue;
    }
    auto& row = listing.rows.emplace_back(
        std::vector{function.name, concat(function.volume.count),
                    human_bytes(static_cast<double>(function.volume.bytes))});
    if (!report.has_times()) continue;
    row.insert(row.end(),
               {human_seconds(function.seconds / report.summary.ranks),
                human_seconds(function.least_seconds), human_seconds(function.most_seconds)});
  }
  return listing;
}

Listing list_nodes(const fs::path& folder, const RunReport& report, const Mapping& mapping) {
  const Machine& machine = report.machine;
  const bool has_all = machine.node_count() <= static_cast<int>(kListedRows);
  Listing listing{
      has_all ? "What the ranks ask of each node" : "What the ranks ask of the fullest nodes",
      1,
      {{"node"}}};
  if (!fs::exists(folder / "ranks.csv")) return listing;
  const QuantityTable sums =
      contracted(read_ranks_csv(TextFile::read(folder / "ranks.csv"), length(mapping)),
                 machine.nodes_of(mapping), machine.node_count());
  std::set<int> listed;
  for (int i = 0; i < length(kQuantities); ++i) {
    listing.rows[0].emplace_back(kQuantities[i].name);
    auto nodes = sequence(machine.node_count());
    std::ranges::stable_sort(nodes, std::greater(), [&](int node) { return sums[node][i]; });
    listed.insert(nodes.begin(), has_all ? nodes.end() : nodes.begin() + kListedRows / 2);
  }
  for (const int node : listed) {
    auto& row = listing.rows.emplace_back(1, machine.host(node));
    for (int i = 0; i < length(kQuantities); ++i) {
      row.push_back((kQuantities[i].is_in_bytes ? human_bytes : human_seconds)(sums[node][i]));
    }
  }
  return listing;
}

Listing list_levels(const RunReport& report) {
  Listing listing{"Levels inside a node", 1, {{"level"}}};
  const Summary& summary = report.summary;
  if (!summary.after || summary.after->dividing_levels().empty()) return listing;
  std::vector<std::pair<std::string, const Metrics*>> orders{{"", &*summary.after}};
  if (summary.has_baseline()) orders = {{" before", &*summary.before}, {" after", &*summary.after}};
  for (const auto& order : orders) {
    listing.rows[0].insert(listing.rows[0].end(),
                           {"stays inside" + order.first, "edges that leave" + order.first});
  }
  auto levels = summary.after->dividing_levels();
  std::ranges::reverse(levels);
  levels.push_back(-1);
  for (const int level : levels) {
    auto& row =
        listing.rows.emplace_back(1, level < 0 ? "node" : summary.after->inner_levels[level].name);
    for (const auto& order : orders) {
      const Metrics& metrics = *order.second;
      const double staying = metrics.volume - metrics.crossing_volume(level);
      row.insert(row.end(), {summary.is_measured ? human_bytes(staying) : exact(staying),
                             level < 0 ? "" : concat(metrics.inner_levels[level].crossing_edges)});
    }
  }
  return listing;
}

}  // namespace georank
