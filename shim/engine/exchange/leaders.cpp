#include "shim/engine/exchange/leaders.hpp"

#include <algorithm>
#include <set>

#include "core/base/log.hpp"
#include "core/base/text.hpp"
#include "shim/engine/exchange/wire_core.hpp"

namespace georank::shim {
namespace {

/// More would find no candidates left.
constexpr std::size_t kMostLeaders = 32;

/// Each step begins with a vote, so that a member that has failed can call the others off. It then
/// casts its one last vote, wherever the others are.
class LeaderTeam : public Team {
 public:
  explicit LeaderTeam(MPI_Comm comm) : leaders_(comm) {}

  [[nodiscard]] int size() const override { return leaders_.size(); }
  [[nodiscard]] int index() const override { return leaders_.rank(); }

  void minimum(std::vector<double>& values) override {
    vote();
    leaders_.minimum(values);
  }

  void broadcast(std::vector<int>& values, int from) override {
    vote();
    leaders_.broadcast(values, from);
  }

  SearchOutcome search(const Pattern& own_pattern, const Machine& machine, const Method& method) {
    try {
      std::string bytes = leaders_.is_root() && size() > 1 ? wire::pack(own_pattern) : "";
      std::vector<int> megabytes{static_cast<int>(bytes.size() >> 20) + 1};
      broadcast(megabytes, 0);
      // Any lack of memory must show before the vote, not in the broadcast.
      bytes.reserve(static_cast<std::size_t>(megabytes[0]) << 20);
      vote();
      leaders_.broadcast(bytes);
      const Pattern received = leaders_.is_root() ? Pattern{} : wire::unpack<Pattern>(bytes);
      std::string().swap(bytes);
      Mapping mapping =
          compute_mapping(leaders_.is_root() ? own_pattern : received, machine, method, *this);
      vote();
      return {std::move(mapping), ""};
    } catch (const std::exception& error) {
      if (!is_called_off_) static_cast<void>(leaders_.all(false));
      return {{}, error.what()};
    }
  }

 private:
  void vote() {
    is_called_off_ = !leaders_.all(true);
    if (is_called_off_) throw std::runtime_error("the search failed on another node");
  }

  Collective leaders_;
  bool is_called_off_ = false;
};

std::vector<int> choose_leaders(const Machine& machine) {
  std::set<int> nodes;
  std::vector<int> leaders;
  for (int slot = 0; slot < machine.slot_count() && leaders.size() < kMostLeaders; ++slot) {
    if (nodes.insert(machine.node_of_slot[slot]).second) leaders.push_back(slot);
  }
  return leaders;
}

/// Collective. Null for all but the leaders.
MPI_Comm join_leaders(const Collective& group, const std::vector<int>& leaders, bool is_leader) {
  MPI_Comm comm = MPI_COMM_NULL;
#ifdef OPEN_MPI
  // Its MPI_Comm_create_group sends messages that a receive of the program's could match.
  static_cast<void>(leaders);
  PMPI_Comm_split(group.comm(), is_leader ? 0 : MPI_UNDEFINED, group.rank(), &comm);
#else
  if (!is_leader) return comm;
  constexpr int kTag = 26471;
  MPI_Group all = MPI_GROUP_NULL;
  MPI_Group chosen = MPI_GROUP_NULL;
  PMPI_Comm_group(group.comm(), &all);
  PMPI_Group_incl(all, length(leaders), leaders.data(), &chosen);
  PMPI_Comm_create_group(group.comm(), chosen, kTag, &comm);
  PMPI_Group_free(&chosen);
  PMPI_Group_free(&all);
#endif
  return comm;
}

}  // namespace

SearchOutcome search_together(const Collective& group, const Pattern& pattern,
                              const Machine& machine, const Method& method) {
  const auto leaders = choose_leaders(machine);
  const bool is_leader = std::ranges::binary_search(leaders, group.rank());
  if (leaders.size() == 1) {
    return is_leader ? LeaderTeam(MPI_COMM_SELF).search(pattern, machine, method) : SearchOutcome{};
  }
  if (group.is_root()) log::debug(concat(leaders.size(), " node leaders share the search"));
  MPI_Comm comm = join_leaders(group, leaders, is_leader);
  if (!is_leader) return {};
  SearchOutcome outcome = LeaderTeam(comm).search(pattern, machine, method);
  PMPI_Comm_free(&comm);
  return outcome;
}

std::vector<int> ranks_on_slots(const Mapping& mapping, int slots) {
  std::vector<int> ranks(slots, MPI_UNDEFINED);
  for (int rank = 0; rank < length(mapping); ++rank) ranks[mapping[rank]] = rank;
  return ranks;
}

}  // namespace georank::shim
