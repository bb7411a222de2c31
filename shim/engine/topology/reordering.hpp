#pragma once

#include <functional>
#include <optional>
#include <string>

#include "core/machine/machine.hpp"
#include "core/pattern/pattern.hpp"
#include "core/settings/options.hpp"
#include "shim/engine/exchange/collective.hpp"

namespace georank::shim::topology {

/// One process's part in a new order.
struct Placement {
  /// Its new rank, or MPI_UNDEFINED if it is left out.
  int rank;
  /// The rank in the parent of the process that takes over this one's old rank.
  int heir;
};

/// The moving of ranks by one call of a constructor.
class Reordering {
 public:
  using MakePattern = std::function<Pattern()>;

  /// This constructor may move ranks only if the reorder setting is `least` or allows more.
  Reordering(const char* constructor, Reorder least, MPI_Comm parent);
  Reordering(const Reordering&) = delete;
  Reordering& operator=(const Reordering&) = delete;
  ~Reordering();

  /// Collective. Whether ranks may move and everyone asked for it, with the same `identity`. MPI
  /// itself lets ranks get away with different flags, so these must not make us hang.
  [[nodiscard]] bool is_agreed(bool wants_reorder, const std::string& identity);

  /// After is_agreed(): the parent's processes, on a communicator of the shim's own.
  [[nodiscard]] const Collective& group() const { return group_.value(); }

  /// Collective. Returns nothing if no rank moves. `make_pattern` is called at the root, unless the
  /// last search there had the same processes and the same `identity`, which is not empty.
  [[nodiscard]] std::optional<Placement> place(const std::string& identity,
                                               const MakePattern& make_pattern) const;

  /// Collective. Returns a communicator of the processes in their new order.
  [[nodiscard]] MPI_Comm ordered(const Placement& placement) const;

  /// Returns the rank that `place` would give, without any communication.
  [[nodiscard]] std::optional<int> rank_alone(const std::string& identity,
                                              const MakePattern& make_pattern) const;

  [[nodiscard]] MPI_Comm parent() const { return parent_; }

 private:
  void complain(const std::string& failure) const;

  const char* constructor_;
  MPI_Comm parent_;
  std::optional<Collective> group_;
  /// The group's communicator, if it is not the job's.
  MPI_Comm own_comm_ = MPI_COMM_NULL;
  /// The slots of the parent's ranks, and their machine. Empty if ranks may not move.
  std::vector<int> slots_;
  Machine machine_;
};

}  // namespace georank::shim::topology
