#include "core/files/mapping_file.hpp"

#include <algorithm>

#include "core/files/table.hpp"

namespace georank {
namespace {

/// Open MPI numbers the slots of each host, and without names takes the job's nodes by number.
std::string as_rankfile(const Mapping& mapping, const Machine& machine) {
  std::vector<int> seen(machine.node_count());
  std::vector<int> place_on_node;
  for (const int node : machine.node_of_slot) place_on_node.push_back(seen[node]++);
  std::string text;
  for (int rank = 0; rank < length(mapping); ++rank) {
    const int node = machine.node_of_slot[mapping[rank]];
    text +=
        concat("rank ", rank, '=', machine.hosts.empty() ? concat("+n", node) : machine.hosts[node],
               " slot=", place_on_node[mapping[rank]], '\n');
  }
  return text;
}

std::string as_host_lines(const Mapping& mapping, const Machine& machine, std::string_view suffix) {
  if (machine.hosts.empty()) reject("this format needs host names: set hosts or nodes");
  std::string text;
  for (const int slot : mapping) {
    text += concat(machine.hosts[machine.node_of_slot[slot]], suffix, '\n');
  }
  return text;
}

/// The ranks in slot order, a line for each node.
std::string as_cray_rank_order(const Mapping& mapping, const Machine& machine) {
  if (length(mapping) != machine.slot_count()) {
    reject("the cray format needs one rank on each slot, but there are ", mapping.size(),
           " ranks and ", machine.slot_count(), " slots");
  }
  const auto ranks = inverse(mapping);
  const auto& nodes = machine.node_of_slot;
  std::string text;
  for (int slot = 0; slot < length(ranks); ++slot) {
    const bool ends_node = slot + 1 == length(ranks) || nodes[slot + 1] != nodes[slot];
    text += concat(ranks[slot], ends_node ? '\n' : ',');
  }
  return text;
}

}  // namespace

Mapping read_mapping(const TextFile& file, int ranks, int slots) {
  Mapping mapping;
  std::vector<int> line_of_slot(slots);
  std::string title;
  for_each_row(file, [&](const Row& row) {
    const auto slot = to_whole_number(row.cells[0]);
    const auto complaint = [&] {
      return concat(file.at(row.line), ": ", quote(join(row.cells, " ")),
                    " is not one slot from 0 to ", slots - 1);
    };
    if (mapping.empty() && !NumberReader::peek(row.cells[0])) {
      title = complaint();
      return;
    }
    if (!slot || row.cells.size() > 1 || *slot < 0 || *slot >= slots) reject(complaint());
    if (ranks <= slots && line_of_slot[*slot] > 0) {
      file.reject_line(row.line, "slot ", *slot, " is already taken on line ", line_of_slot[*slot]);
    }
    line_of_slot[*slot] = row.line;
    mapping.push_back(static_cast<int>(*slot));
  });
  if (length(mapping) < ranks && !title.empty()) reject(title);
  if (length(mapping) != ranks) {
    reject(file.name, ": has slots for ", mapping.size(), " ranks, but there are ", ranks);
  }
  return mapping;
}

std::string format_mapping(const Mapping& mapping, const Machine& machine, MappingFormat format) {
  switch (format) {
    case MappingFormat::kRankfile:
      return as_rankfile(mapping, machine);
    case MappingFormat::kSlurm:
      return as_host_lines(mapping, machine, "");
    case MappingFormat::kHydra:
      return as_host_lines(mapping, machine, ":1");
    case MappingFormat::kCray:
      return as_cray_rank_order(mapping, machine);
    case MappingFormat::kPlain:
      break;
  }
  return join(mapping, "\n") + '\n';
}

}  // namespace georank
