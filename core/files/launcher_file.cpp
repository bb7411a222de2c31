#include "core/files/launcher_file.hpp"

#include <sched.h>

#include <algorithm>
#include <fstream>
#include <set>

#include "core/base/error.hpp"
#include "core/machine/discovery.hpp"

namespace georank {
namespace {

/// The cores that this process may run on, with each core's hardware threads counted once.
int count_own_cores() {
  cpu_set_t allowed{};
  sched_getaffinity(0, sizeof allowed, &allowed);
  std::set<std::string> cores;
  for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
    if (!CPU_ISSET(cpu, &allowed)) continue;
    std::string siblings = concat(cpu);
    std::ifstream(concat("/sys/devices/system/cpu/cpu", cpu, "/topology/thread_siblings_list")) >>
        siblings;
    cores.insert(siblings);
  }
  return length(cores);
}

bool includes_this_host(const Machine& machine) {
  const auto short_name = [](std::string_view host) { return lowercase(split(host, ".")[0]); };
  const std::string own = short_name(NodeReport::of_this_node().host);
  return std::ranges::any_of(machine.hosts, [&](const std::string& host) {
    return short_name(host) == own || host == "localhost" || host.starts_with("127.");
  });
}

/// Open MPI numbers the cores of each host, and without names takes the job's nodes by number.
LauncherFile as_rankfile(const Mapping& mapping, const Machine& machine, int cores) {
  if (cores == 0 && includes_this_host(machine)) cores = count_own_cores();
  std::vector<int> slots_on(machine.node_count());
  std::vector<int> place_on_node;
  for (const int node : machine.node_of_slot) place_on_node.push_back(slots_on[node]++);
  LauncherFile file;
  for (int rank = 0; rank < length(mapping); ++rank) {
    const int node = machine.node_of_slot[mapping[rank]];
    const int first = share_begin(cores, slots_on[node], place_on_node[mapping[rank]]);
    const int last = share_begin(cores, slots_on[node], place_on_node[mapping[rank]] + 1) - 1;
    // No way of saying "the whole node" starts under both Open MPI 4 and its successors.
    const std::string share = cores == 0     ? concat(place_on_node[mapping[rank]])
                              : last > first ? concat(first, '-', last)
                                             : concat(first);
    file.text +=
        concat("rank ", rank, '=', machine.hosts.empty() ? concat("+n", node) : machine.hosts[node],
               " slot=", share, '\n');
  }
  if (cores == 0) {
    file.caution =
        "the rankfile binds each rank to a single core; cores-per-node gives each its full share";
  }
  return file;
}

/// Consecutive ranks on one node.
struct Block {
  int node;
  int ranks;

  bool operator==(const Block&) const = default;
};

std::vector<Block> blocks_of(const Mapping& mapping, const Machine& machine) {
  if (machine.hosts.empty()) reject("this format needs host names: set hosts or nodes");
  std::vector<Block> blocks;
  for (const int slot : mapping) {
    const int node = machine.node_of_slot[slot];
    if (blocks.empty() || blocks.back().node != node) blocks.push_back({node, 0});
    ++blocks.back().ranks;
  }
  return blocks;
}

/// Each node once, in the order of first use, with the ranks of its first block.
std::vector<Block> first_blocks(const std::vector<Block>& blocks) {
  std::set<int> seen;
  std::vector<Block> firsts = blocks;
  std::erase_if(firsts, [&](const Block& block) { return !seen.insert(block.node).second; });
  return firsts;
}

std::string as_host_lines(const std::vector<Block>& blocks, const Machine& machine,
                          std::string_view suffix) {
  std::string text;
  for (const auto& [node, ranks] : blocks) {
    for (int i = 0; i < ranks; ++i) text += concat(machine.hosts[node], suffix, '\n');
  }
  return text;
}

LauncherFile as_hydra_hostfile(const std::vector<Block>& blocks, const Machine& machine) {
  LauncherFile file{as_host_lines(blocks, machine, ":1")};
  if (const int hosts = length(first_blocks(blocks)); hosts < length(blocks)) {
    file.caution = concat("Hydra takes the ", hosts, " hosts of this file for ", blocks.size(),
                          " nodes, which lose the shared memory between them and split "
                          "MPI_COMM_TYPE_SHARED; --format hydra-args keeps each host whole");
  }
  return file;
}

/// Every Hydra deals ranks round its list of hosts again and again, which serves a mapping that
/// repeats. Any other needs the rank map, which MPICH 5 obeys.
LauncherFile as_hydra_arguments(const std::vector<Block>& blocks, const Machine& machine,
                                int ranks) {
  const auto firsts = first_blocks(blocks);
  std::vector<std::string> hosts;
  std::vector<int> place_of_node(machine.node_count());
  for (const Block& block : firsts) {
    place_of_node[block.node] = length(hosts);
    hosts.push_back(concat(machine.hosts[block.node], ':', block.ranks));
  }
  bool repeats = true;
  std::vector<std::string> map;
  for (int i = 0; i < length(blocks); ++i) {
    repeats = repeats && blocks[i] == firsts[i % firsts.size()];
    map.push_back(concat('(', place_of_node[blocks[i].node], ",1,", blocks[i].ranks, ')'));
  }
  LauncherFile file{concat("-n ", ranks, " -hosts ", join(hosts, ","),
                           repeats ? "" : " -rankmap (vector," + join(map, ",") + ')', '\n')};
  constexpr std::size_t kLongestArgument = 128 << 10;
  if (file.text.size() > kLongestArgument) {
    file.caution = "these arguments are longer than Linux allows; move=nodes gives shorter ones";
  } else if (!repeats) {
    file.caution =
        "these arguments need the Hydra of MPICH 5: that of 4.2 ignores their rank map and "
        "misplaces the ranks without a word. Any Hydra obeys --format hydra, or these with "
        "move=nodes";
  }
  return file;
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

LauncherFile format_mapping(const Mapping& mapping, const Machine& machine, MappingFormat format,
                            int cores_per_node) {
  switch (format) {
    case MappingFormat::kRankfile:
      return as_rankfile(mapping, machine, cores_per_node);
    case MappingFormat::kSlurm:
      return {as_host_lines(blocks_of(mapping, machine), machine, "")};
    case MappingFormat::kHydra:
      return as_hydra_hostfile(blocks_of(mapping, machine), machine);
    case MappingFormat::kHydraArguments:
      return as_hydra_arguments(blocks_of(mapping, machine), machine, length(mapping));
    case MappingFormat::kCray:
      return {as_cray_rank_order(mapping, machine)};
    case MappingFormat::kPlain:
      break;
  }
  return {join(mapping, "\n") + '\n'};
}

}  // namespace georank
