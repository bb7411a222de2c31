#pragma once

#include <algorithm>
#include <set>
#include <string>

#include "core/files/coords_file.hpp"
#include "core/files/graphs/graph_file.hpp"
#include "core/files/graphs/matrix_market.hpp"
#include "core/files/hostfile.hpp"
#include "core/files/launcher_mapping.hpp"
#include "core/files/nodes/nodes_file.hpp"
#include "core/files/profile_file.hpp"
#include "core/io/hostlist.hpp"
#include "core/io/log_table.hpp"
#include "core/logs/call_tables.hpp"
#include "core/logs/ranks_table.hpp"
#include "core/logs/summary.hpp"
#include "core/machine/discovery.hpp"
#include "core/machine/host_pattern.hpp"
#include "core/settings/options.hpp"
#include "core/store/earlier_releases.hpp"
#include "core/store/journal.hpp"
#include "core/store/policy/next_order.hpp"
#include "core/store/pruner.hpp"
#include "core/store/spool.hpp"
#include "core/store/store_entry.hpp"
#include "core/verdict/verdict.hpp"

namespace georank::test {

/// A hostlist may rightly stand for millions of names, which would only slow the search down.
inline void skip_long_hostlists(std::string_view text) {
  for (const auto word : words(text, "\n")) {
    double names = 1;
    for (const auto piece : split(word, "[")) {
      if (piece.data() == word.data()) continue;
      double in_brackets = 0;
      for (const auto range : split(piece.substr(0, piece.find(']')), ",")) {
        const auto bounds = split(range, "-");
        in_brackets += 1 + std::max(0.0, to_number(bounds.back()).value_or(0) -
                                             to_number(bounds.front()).value_or(0));
      }
      names *= in_brackets;
    }
    if (names > 5000 && names <= limits::kHosts) reject("skipped");
  }
}

/// The first line is the pattern, and each other line is the address, or xname, of one node.
inline void feed_discovery(const TextFile& file) {
  skip_long_hostlists(file.text);
  const auto lines = split(file.text, "\n");
  std::vector<NodeReport> nodes;
  for (int i = 1; i < length(lines); ++i) {
    const std::string address(lines[i]);
    nodes.push_back(
        {std::string(split(address, ".").back()), address, std::string(lines[0]), "", "", address});
  }
  if (!nodes.empty()) make_machine(discover(nodes).table, std::nullopt, {0});
}

/// Gives the bytes to every reader, and returns the names of those that took them. A reader may
/// only refuse.
inline std::set<std::string> feed_readers(const std::string& bytes) {
  std::set<std::string> accepted;
  const auto feed = [&](const char* reader, const auto& read) {
    try {
      read(TextFile::decode("absent/input", bytes));
      accepted.insert(reader);
    } catch (const InputError&) {
    }
  };
  feed("coords", read_coords);
  feed("matrix", read_matrix_market);
  feed("graph", [](const TextFile& file) { read_graph(file); });
  feed("hosts", [](const TextFile& file) {
    skip_long_hostlists(file.text);
    read_hostfile(file);
  });
  feed("discovery", feed_discovery);
  feed("host-pattern", [](const TextFile& file) {
    table_of_host_pattern(std::string(split(file.text, "\n")[0]), {"r4i0n7.site", "x4109c0s0b0n0"});
  });
  feed("profile", read_profile);
  feed("entry", parse_entry_head);
  feed("run", read_run_mark);
  feed("history", read_history);
  feed("spool", read_spool_record);
  feed("journal", [](const TextFile& file) {
    const History history(read_journal_file(file));
    for (const RunRecord& run : history.runs()) next_order(foresee(history, run), run);
  });
  feed("usage", read_usage);
  feed("collectives", [](const TextFile& file) { read_collectives_csv(file, 16); });
  feed("ranks", [](const TextFile& file) { read_ranks_csv(file, 16); });
  feed("machine", read_placements);
  feed("summary", [](const TextFile& file) { return detail_lines(read_summary(file)); });
  const Machine two_nodes = make_plain_machine(NetworkSpec{}, 2, {0, 0, 1, 1});
  feed("mapping", [&](const TextFile& file) { read_any_mapping(file, 4, two_nodes); });
  feed("cray", [&](const TextFile& file) {
    read_any_mapping({"MPICH_RANK_ORDER", file.text}, 4, two_nodes);
  });
  feed("hostlist", [](const TextFile& file) { expand_hostlist(file.text, 1000); });
  feed("traffic", [](const TextFile& file) {
    for_each_log_row(file, {"source"},
                     [](const LogRow& row) { static_cast<void>(row.index(0, 16)); });
  });
  for (const auto& network : std::vector<std::optional<NetworkSpec>>{
           std::nullopt, NetworkSpec{NetworkKind::kDragonfly, {}, {}},
           NetworkSpec{NetworkKind::kTorus, {4, 4}, {}}}) {
    feed("nodes", [&](const TextFile& file) {
      // Include would open whatever file the input names.
      if (lowercase(file.text).find("include") != std::string::npos) reject("skipped");
      skip_long_hostlists(file.text);
      const HostTable table = read_nodes(file, network);
      if (!table.places.empty()) make_machine(table, network, {0});
    });
  }
  feed("network", [](const TextFile& file) {
    Settings settings;
    for (const Setting& setting : all_settings()) {
      settings[std::string(setting.name)] = {file.text, "fuzz"};
    }
    std::string error;
    if (!parse_options(settings, error).network) reject(error);
  });
  return accepted;
}

}  // namespace georank::test
