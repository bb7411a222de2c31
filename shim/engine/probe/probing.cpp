#include "shim/engine/probe/probing.hpp"

#include <unistd.h>

#include "shim/engine/exchange/wire.hpp"
#include "shim/engine/probe/link_test.hpp"

namespace georank::shim {
namespace {

/// After this, no round of trips starts but the opening ones. The few rounds for rates follow.
constexpr double kSecondsForRounds = 0.5;
/// More ranks than this do not copy faster together.
constexpr int kMostRanksAtOnce = 16;

/// What one leader does in a round.
struct Task {
  bool is_end = false;
  bool with_rates = false;
  /// A slot, or -1 to sit the round out.
  int partner = -1;
  /// The pair's place in the round if this leader reports its times, and else -1.
  int pair = -1;
};

class Leaders : public Prober {
 public:
  /// `slot_of_node` has the first slot of each.
  Leaders(const Collective& slots, std::vector<int> slot_of_node)
      : slot_of_node_(std::move(slot_of_node)),
        members_(ascending(slot_of_node_)),
        group_(slots.among(members_)) {}

  std::vector<LinkTimes> measure(const Round& round, bool with_rates) override {
    std::vector<Task> tasks(members_.size());
    const auto task_of = [&](int node) -> Task& {
      return tasks[std::ranges::lower_bound(members_, slot_of_node_[node]) - members_.begin()];
    };
    for (int pair = 0; pair < length(round); ++pair) {
      const auto [first, second] = round[pair];
      task_of(first) = {false, with_rates, slot_of_node_[second], pair};
      task_of(second) = {false, with_rates, slot_of_node_[first], -1};
    }
    std::vector<LinkTimes> times(round.size());
    if (!round.empty()) take_part(tasks, times);
    return times;
  }

  [[nodiscard]] bool is_out_of_time() const override {
    return PMPI_Wtime() > start_ + kSecondsForRounds;
  }

  /// Collective. The root ends the probe, and the others serve its rounds until then.
  void finish() {
    const std::vector<Task> ends(group_.is_root() ? members_.size() : 0, {true});
    while (take_part(ends)) {
    }
  }

 private:
  /// Collective. Only the root's tasks are read, and only it gets the times. Returns false at the
  /// end.
  bool take_part(std::span<const Task> tasks, std::span<LinkTimes> times = {}) {
    std::string bytes;
    for (const Task& task : tasks) bytes += wire::pack(task);
    const auto task = wire::unpack<Task>(group_.scatter(std::move(bytes), sizeof(Task)));
    if (task.is_end) return false;
    std::vector<Collective::Piece> own;
    if (task.partner >= 0) {
      const LinkTimes found =
          test_link(group_.comm(), task.partner, task.pair >= 0, task.with_rates);
      if (task.pair >= 0) own.push_back({task.pair, wire::pack(found)});
    }
    for (const auto& [pair, found] : group_.gather(own))
      times[pair] = wire::unpack<LinkTimes>(found);
    return true;
  }

  static std::vector<int> ascending(std::vector<int> slots) {
    std::ranges::sort(slots);
    return slots;
  }

  std::vector<int> slot_of_node_;
  std::vector<int> members_;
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
    Leaders leaders(slots, std::move(slot_of_node));
    if (slots.is_root()) probe = Probe::run(nodes, leaders);
    leaders.finish();
  }
  // The others wait here, where they sleep.
  slots.barrier();
  Timings unused;
  measure_inside(slots, slots_of_node, nodes, probe ? probe->timings : unused);
  return probe;
}

}  // namespace georank::shim
