#include "core/findings/uneven_work.hpp"

#include <algorithm>
#include <set>

#include "core/base/text.hpp"

namespace georank {
namespace {

/// A rank is slow with this many times the median's work.
constexpr double kSlowFactor = 1.25;
/// A loss is told from this share of the run on, and from these seconds.
constexpr double kLeastShareWaited = 0.1;
constexpr double kLeastSecondsWaited = 0.5;
constexpr int kMostRanksNamed = 8;

std::string name_ranks(std::span<const int> ranks) {
  const int named = std::min(length(ranks), kMostRanksNamed);
  return concat(named == 1 ? "rank " : "ranks ", join(ranks.first(named), ", "),
                named < length(ranks) ? concat(" and ", length(ranks) - named, " more") : "");
}

}  // namespace

std::optional<Finding> find_uneven_work(const QuantityTable& quantities, const CoreTally& cores,
                                        double run_seconds, const Machine& machine,
                                        const Mapping& mapping, const Environment& environment) {
  constexpr int kWork = column_of(Quantity::kWork);
  const int ranks = length(quantities);
  if (ranks < 2) return std::nullopt;
  std::vector<double> work;
  for (const Amounts& amounts : quantities) work.push_back(amounts[kWork]);
  const double mean = std::accumulate(work.begin(), work.end(), 0.0) / ranks;
  std::ranges::nth_element(work, work.begin() + (ranks - 1) / 2);
  const double median = work[(ranks - 1) / 2];

  std::vector<int> slow;
  std::set<int> nodes;
  double most = 0;
  for (int rank = 0; rank < ranks; ++rank) {
    // Waiting for a processor is no work, and on a crowded node it differs widely by chance.
    const double own = quantities[rank][kWork] - cores.waiting_of(rank);
    if (own <= kSlowFactor * median) continue;
    slow.push_back(rank);
    nodes.insert(machine.node_of_slot[mapping[rank]]);
    most = std::max(most, own);
  }
  if (slow.empty()) return std::nullopt;
  const bool share_a_host = nodes.size() == 1 && machine.node_count() > 1;
  const bool is_slow_node =
      share_a_host && slow.size() > 1 &&
      4 * length(slow) >= 3 * std::ranges::count(machine.node_of_slot, *nodes.begin());
  // A sound node would do the same work sooner, while uneven work can only be shared out.
  const double loss = most - (is_slow_node ? median : mean);
  if (loss < std::max(kLeastSecondsWaited, kLeastShareWaited * run_seconds)) return std::nullopt;

  const std::string host = clipped(machine.host(*nodes.begin()), 40);
  const std::string seen =
      concat("the others wait for ", name_ranks(slow), ", with up to ", human_seconds(most),
             " of work outside MPI against a median of ", human_seconds(median),
             ", which costs about ", human_seconds(loss), "; ");
  if (is_slow_node) {
    const std::string way = environment.contains("SLURM_JOB_ID")
                                ? concat("try sbatch --exclude=", host)
                                : "avoid the host " + host;
    return Finding{
        Finding::Code::kUnevenWork, loss,
        concat(seen, "they share the host ", host, ", which points to a slow node, so ", way),
        concat("a slow node costs ", human_seconds(loss), "; ", way)};
  }
  const std::string where =
      machine.node_count() == 1 ? ""
      : share_a_host ? concat("that is on the host ", host, ", whose other ranks keep pace; ")
                     : concat("they are on ", nodes.size(), " different hosts; ");
  const std::string who = slow.size() <= 2 ? name_ranks(slow) : concat(slow.size(), " ranks");
  return Finding{Finding::Code::kUnevenWork, loss,
                 concat(seen, where, "spread the program's work more evenly"),
                 concat("all wait for ", who, ", which costs ", human_seconds(loss),
                        "; spread the work more evenly")};
}

}  // namespace georank
