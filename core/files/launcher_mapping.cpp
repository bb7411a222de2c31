#include "core/files/launcher_mapping.hpp"

#include <algorithm>
#include <filesystem>
#include <unordered_map>

#include "core/files/mapping_file.hpp"
#include "core/machine/host_table.hpp"

namespace georank {
namespace {

/// Insists that a file gives each rank once.
class RankList {
 public:
  RankList(const TextFile& file, int ranks) : file_(file), line_of_rank_(ranks) {}

  [[nodiscard]] int parse(std::string_view text, int line) const {
    const auto rank = to_integer(text);
    if (!rank || *rank < 0 || *rank >= length(line_of_rank_)) {
      file_.reject_line(line, quote(text), " is not a rank from 0 to ", length(line_of_rank_) - 1);
    }
    return static_cast<int>(*rank);
  }

  void add(int rank, int line) {
    if (line_of_rank_[rank] > 0)
      file_.reject_line(line, "rank ", rank, " is already on line ", line_of_rank_[rank]);
    line_of_rank_[rank] = line;
  }

  void finish() const {
    const auto missing = std::ranges::find(line_of_rank_, 0);
    if (missing != line_of_rank_.end())
      reject(file_.name, ": lacks rank ", missing - line_of_rank_.begin());
  }

 private:
  const TextFile& file_;
  std::vector<int> line_of_rank_;
};

std::string_view without_comment(std::string_view line) { return line.substr(0, line.find('#')); }

/// The ranks in slot order, singly or in ranges that rise or fall.
Mapping read_cray_rank_order(const TextFile& file, int ranks, int slots) {
  if (ranks > slots)
    reject(file.name, ": Cray's rank order needs a slot for each of the ", ranks, " ranks");
  RankList listed(file, ranks);
  std::vector<int> rank_of_slot;
  for_each_line(file.text, [&](int number, std::string_view line) {
    for (const auto range : words(without_comment(line), ", \t")) {
      const auto dash = range.find('-');
      const int first = listed.parse(range.substr(0, dash), number);
      const int last =
          dash == std::string_view::npos ? first : listed.parse(range.substr(dash + 1), number);
      const int step = first <= last ? 1 : -1;
      for (int rank = first; rank != last + step; rank += step)
        listed.add(rank_of_slot.emplace_back(rank), number);
    }
  });
  listed.finish();
  return inverse(rank_of_slot);
}

std::vector<std::string_view> rankfile_fields(std::string_view line) {
  return words(without_comment(line), " \t=");
}

bool is_rankfile_line(std::string_view line) {
  const auto fields = rankfile_fields(line);
  return fields.size() > 2 && lowercase(fields[0]) == "rank" && to_integer(fields[1]) &&
         line.find('=') != std::string_view::npos;
}

/// Nodes without names are taken in the order in which the file first names them.
class NodeFinder {
 public:
  explicit NodeFinder(const Machine& machine) : machine_(machine) {
    for (int node = 0; node < length(machine.hosts); ++node)
      node_of_name_.try_emplace(name_of(machine.hosts[node]), node);
  }

  /// Returns -1 if there is no such node.
  int find(std::string_view host) {
    std::int64_t node = -1;
    if (host.starts_with("+n")) {
      node = to_integer(host.substr(2)).value_or(-1);
    } else if (machine_.hosts.empty() || node_of_name_.contains(name_of(host))) {
      node = node_of_name_.try_emplace(name_of(host), length(node_of_name_)).first->second;
    }
    return node >= 0 && node < machine_.node_count() ? static_cast<int>(node) : -1;
  }

 private:
  static std::string name_of(std::string_view host) {
    const bool is_address = host.find_first_not_of("0123456789.") == std::string_view::npos;
    return is_address ? std::string(host) : short_host_name(host);
  }

  const Machine& machine_;
  std::unordered_map<std::string, int> node_of_name_;
};

/// A node's ranks get its slots in the order of their packages and cores.
Mapping read_rankfile(const TextFile& file, int ranks, const Machine& machine) {
  RankList listed(file, ranks);
  NodeFinder nodes(machine);
  std::vector<std::vector<std::pair<std::vector<std::int64_t>, int>>> cores_and_ranks(
      machine.node_count());
  for_each_line(file.text, [&](int number, std::string_view line) {
    const auto fields = rankfile_fields(line);
    if (fields.empty()) return;
    if (!is_rankfile_line(line))
      file.reject_line(number, "expected a line of a rankfile, such as rank 0=n1 slot=0");
    const int rank = listed.parse(fields[1], number);
    listed.add(rank, number);
    const int node = nodes.find(fields[2]);
    if (node < 0)
      file.reject_line(number, quote(fields[2]), " is none of the job's ", machine.node_count(),
                       " nodes");
    auto& [cores, owner] = cores_and_ranks[node].emplace_back();
    owner = rank;
    for (const auto part : words(fields.size() > 4 ? fields[4] : "", ":,-"))
      cores.push_back(to_integer(part).value_or(0));
  });
  listed.finish();
  const Groups slots_of_node(machine.node_of_slot, machine.node_count());
  Mapping mapping(ranks);
  for (int node = 0; node < machine.node_count(); ++node) {
    auto& own = cores_and_ranks[node];
    if (own.size() > slots_of_node[node].size()) {
      reject(file.name, ": puts ", own.size(), " ranks on ", machine.host(node), ", which has ",
             slots_of_node[node].size(), " slots");
    }
    std::ranges::sort(own);
    for (int place = 0; place < length(own); ++place)
      mapping[own[place].second] = slots_of_node[node][place];
  }
  return mapping;
}

}  // namespace

Mapping read_any_mapping(const TextFile& file, int ranks, const Machine& machine) {
  if (std::filesystem::path(file.name).filename().native().starts_with("MPICH_RANK_ORDER")) {
    return read_cray_rank_order(file, ranks, machine.slot_count());
  }
  bool is_rankfile = false;
  for_each_line(file.text, [&](int /*number*/, std::string_view line) {
    is_rankfile = is_rankfile || is_rankfile_line(line);
  });
  return is_rankfile ? read_rankfile(file, ranks, machine)
                     : read_mapping(file, ranks, machine.slot_count());
}

}  // namespace georank
