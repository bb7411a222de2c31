#include "shim/engine/probe/probing.hpp"

#include <unistd.h>

#include "shim/engine/exchange/wire.hpp"
#include "shim/engine/probe/link_test.hpp"

namespace georank::shim {
namespace {

/// No round of trips starts after this. The few rounds for rates follow.
constexpr double kSecondsForRounds = 0.5;
/// More ranks than this do not copy faster together.
constexpr int kMostRanksAtOnce = 16;

struct Task {
  /// Each two are a pair of nodes. Empty at the end.
  std::vector<int> nodes;
  bool with_rates = false;
};

template <class Archive>
void fields(Archive& archive, Task& task) {
  archive(task.nodes, task.with_rates);
}

class Leaders : public Prober {
 public:
  /// `slot_of_node` has the first slot of each.
  Leaders(const Collective& slots, std::vector<int> slot_of_node, int own_node)
      : slot_of_node_(std::move(slot_of_node)),
        own_node_(own_node),
        group_(slots.among(ascending(slot_of_node_))) {}

  std::vector<LinkTimes> measure(const Round& round, bool with_rates) override {
    Task task{{}, with_rates};
    for (const auto& [first, second] : round) task.nodes.insert(task.nodes.end(), {first, second});
    std::vector<LinkTimes> times(round.size());
    if (!round.empty()) take_part(task, times);
    return times;
  }

  [[nodiscard]] bool is_out_of_time() const override {
    return PMPI_Wtime() > start_ + kSecondsForRounds;
  }

  /// Collective. Only the root's task is read, and only it gets the times. Returns false at the
  /// end.
  bool take_part(Task task, std::span<LinkTimes> times = {}) {
    std::string bytes = wire::pack(task);
    group_.broadcast(bytes);
    task = wire::unpack<Task>(bytes);
    if (task.nodes.empty()) return false;
    std::vector<Collective::Piece> own;
    if (const auto place =
            static_cast<int>(std::ranges::find(task.nodes, own_node_) - task.nodes.begin());
        place < length(task.nodes)) {
      const LinkTimes found = test_link(group_.comm(), slot_of_node_[task.nodes[place ^ 1]],
                                        place % 2 == 0, task.with_rates);
      if (place % 2 == 0) own.push_back({place / 2, wire::pack(found)});
    }
    for (const auto& [pair, found] : group_.gather(own))
      times[pair] = wire::unpack<LinkTimes>(found);
    return true;
  }

 private:
  static std::vector<int> ascending(std::vector<int> slots) {
    std::ranges::sort(slots);
    return slots;
  }

  std::vector<int> slot_of_node_;
  int own_node_;
  Collective group_;
  double start_ = PMPI_Wtime();
};

/// Collective. The first node that has two ranks stands for all, and the root gets its times.
void measure_inside(const Collective& slots, const Groups& slots_of_node, int nodes,
                    Timings& timings) {
  for (int node = 0; node < nodes; ++node) {
    const auto mates = slots_of_node[node];
    if (mates.size() < 2) continue;
    LinkTimes found;
    if (slots.rank() == mates[0]) found = test_link(slots.comm(), mates[1], true, true);
    if (slots.rank() == mates[1]) test_link(slots.comm(), mates[0], false, true);
    std::string bytes = wire::pack(found);
    slots.broadcast(bytes, mates[0]);
    timings.inside_node = wire::unpack<LinkTimes>(bytes);
    timings.ranks_at_once = static_cast<int>(std::clamp<std::int64_t>(
        sysconf(_SC_NPROCESSORS_ONLN), 1, std::min(length(mates), kMostRanksAtOnce)));
    return;
  }
}

}  // namespace

std::optional<Probe> probe_network(const Collective& slots, const Machine& machine) {
  const int nodes = machine.node_count();
  const Groups slots_of_node(machine.node_of_slot, nodes);
  const int own_node = machine.node_of_slot[slots.rank()];
  std::optional<Probe> probe;
  if (slots.rank() == slots_of_node[own_node][0]) {
    std::vector<int> slot_of_node(nodes);
    for (int node = 0; node < nodes; ++node) slot_of_node[node] = slots_of_node[node][0];
    Leaders leaders(slots, std::move(slot_of_node), own_node);
    if (slots.is_root()) probe = Probe::run(nodes, leaders);
    while (leaders.take_part({})) {
    }
  }
  // The others wait here, where they sleep.
  slots.barrier();
  Timings unused;
  measure_inside(slots, slots_of_node, nodes, probe ? probe->timings : unused);
  return probe;
}

}  // namespace georank::shim
