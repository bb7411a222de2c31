#include "shim/engine/topology/reordering.hpp"

#include <algorithm>
#include <mutex>

#include "core/base/log.hpp"
#include "core/base/text.hpp"
#include "shim/engine/exchange/priced_search.hpp"
#include "shim/engine/exchange/wire_core.hpp"
#include "shim/engine/job/failure_hint.hpp"
#include "shim/engine/job/job.hpp"
#include "shim/engine/topology/declarations.hpp"
#include "shim/engine/traffic/members.hpp"
#include "shim/engine/traffic/translation.hpp"
#include "shim/engine/world/world.hpp"

namespace georank::shim::topology {
namespace {

/// Keeps the last search's result, since programs make the same communicator again and again.
class LastSearch {
 public:
  static LastSearch& instance() {
    static auto* const kInstance = new LastSearch;
    return *kInstance;
  }

  Choice find(const std::vector<int>& slots, const std::string& identity) {
    const std::lock_guard lock(mutex_);
    return !identity.empty() && identity == identity_ && slots == slots_ ? choice_ : Choice{};
  }

  void store(const std::vector<int>& slots, const std::string& identity, const Choice& choice) {
    const std::lock_guard lock(mutex_);
    slots_ = slots;
    identity_ = identity;
    choice_ = choice;
  }

 private:
  std::mutex mutex_;
  std::vector<int> slots_;
  std::string identity_;
  Choice choice_;
};

/// All members must reach the same answer, so this never gives up.
std::vector<int> slots_of_members(MPI_Comm comm) {
  if (const traffic::Members& members = traffic::members_of(comm); members.is_known) {
    auto slots = members.all();
    std::ranges::transform(slots, slots.begin(), traffic::slot_of_world_rank);
    return slots;
  }
  MPI_Group group = MPI_GROUP_NULL;
  PMPI_Comm_group(comm, &group);
  auto slots = traffic::slots_of(group, false);
  PMPI_Group_free(&group);
  return slots.value_or(std::vector{-1});
}

bool moves_ranks(const Mapping& mapping) { return mapping != sequence(length(mapping)); }

/// The role of a process that is left out goes to nobody. So that roles and slots still pair up,
/// each such process stands for one of the idle ranks.
std::vector<int> roles_on_slots(const Mapping& mapping, int slots) {
  auto roles = ranks_on_slots(mapping, slots);
  int idle = length(mapping);
  for (int& role : roles) role = role == MPI_UNDEFINED ? idle++ : role;
  return roles;
}

}  // namespace

Reordering::Reordering(const char* constructor, Reorder least, MPI_Comm parent)
    : constructor_(constructor), parent_(world::actual(parent)) {
  const Job& state = job();
  if (!state.constructors_may_move || state.options.reorder < least) return;
  // Every member reaches the same answer here, without a word: those of another job, which may have
  // no shim, see strangers in the parent just as we do.
  auto slots = slots_of_members(parent_);
  if (slots.size() < 3 || std::ranges::min(slots) < 0) return;
  machine_ = wire::unpack<Machine>(state.packed_machine).subset(slots);
  if (machine_.node_count() > 1 || !machine_.inner_groups.empty()) slots_ = std::move(slots);
}

Reordering::~Reordering() {
  if (own_comm_ != MPI_COMM_NULL) PMPI_Comm_free(&own_comm_);
}

bool Reordering::is_agreed(bool wants_reorder, const std::string& identity) {
  if (slots_.empty()) return false;
  if (job().is_threaded) {
    // Other threads may be in constructors of their own. Unlike a duplicate, a split calls none of
    // the program's callbacks.
    PMPI_Comm_split(parent_, 0, 0, &own_comm_);
    group_.emplace(own_comm_);
  } else {
    group_ = job().slots.value().among(slots_);
  }
  return group_->agree(wants_reorder ? fingerprint(identity) : -1);
}

std::optional<Placement> Reordering::place(const std::string& identity,
                                           const MakePattern& make_pattern) const {
  Pattern pattern;
  SearchOutcome outcome;
  if (group().is_root()) {
    try {
      outcome.choice = LastSearch::instance().find(slots_, identity);
      pattern = make_pattern();
    } catch (const std::exception& error) {
      outcome = {{}, error.what()};
    }
  }
  int searches = outcome.choice.mapping.empty() && outcome.failure.empty() ? 1 : 0;
  group().broadcast({&searches, 1}, 0);
  if (searches != 0) {
    outcome = search_and_price(group(), pattern, machine_, job().options.method);
  }

  int ranks = 0;
  if (group().is_root()) {
    if (!outcome.failure.empty()) complain(outcome.failure);
    LastSearch::instance().store(slots_, identity, outcome.choice);
    if (moves_ranks(outcome.choice.mapping)) ranks = length(outcome.choice.mapping);
    if (ranks > 0) log::info(describe_move(constructor_, pattern, outcome.choice.claim));
    if (searches != 0 && outcome.choice.gpu_cost) log::info(describe(*outcome.choice.gpu_cost));
  }
  group().broadcast({&ranks, 1}, 0);
  if (ranks == 0) return std::nullopt;
  outcome.choice.mapping.resize(ranks);
  group().broadcast(outcome.choice.mapping, 0);
  const auto roles = roles_on_slots(outcome.choice.mapping, group().size());
  const int role = roles[group().rank()];
  note_that_ranks_moved();
  note_move(constructor_, group().size(), slots_[role]);
  for (int& place : outcome.choice.mapping) place = slots_[place];
  traffic::add_known_order(outcome.choice.mapping);
  return Placement{role < ranks ? role : MPI_UNDEFINED, inverse(roles)[group().rank()]};
}

MPI_Comm Reordering::ordered(const Placement& placement) const {
  MPI_Comm comm = MPI_COMM_NULL;
  PMPI_Comm_split(parent_, placement.rank == MPI_UNDEFINED ? MPI_UNDEFINED : 0, placement.rank,
                  &comm);
  return comm;
}

std::optional<int> Reordering::rank_alone(const std::string& identity,
                                          const MakePattern& make_pattern) const {
  if (slots_.empty()) return std::nullopt;
  try {
    Choice choice = LastSearch::instance().find(slots_, identity);
    Team alone;
    if (choice.mapping.empty())
      choice = choose_mapping(make_pattern(), machine_, job().options.method, alone);
    LastSearch::instance().store(slots_, identity, choice);
    const Mapping& mapping = choice.mapping;
    if (mapping.size() > slots_.size()) return std::nullopt;
    return ranks_on_slots(mapping, length(slots_))[traffic::members_of(parent_).own_rank];
  } catch (const InputError&) {
    // A bad setting fails alike everywhere, and in the constructor too, which will say so.
    return std::nullopt;
  }
}

void Reordering::complain(const std::string& failure) const {
  if (job().options.strict) abort_job(std::runtime_error(failure));
  log::warn(concat(failure, "; ", constructor_, " keeps the order that it was given"));
}

}  // namespace georank::shim::topology
