#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/volume.hpp"
#include "core/collectives/rank_set.hpp"

namespace georank {

/// The collectives whose pairs must be modelled. kOther stands for the rest: a barrier has no
/// bytes, and the pairs of MPI_Alltoallv and of the neighbourhood collectives are counted.
enum class Operation {
  kBcast,
  kReduce,
  kAllreduce,
  kScan,
  kReduceScatter,
  kReduceScatterBlock,
  kGather,
  kGatherv,
  kScatter,
  kScatterv,
  kAllgather,
  kAllgatherv,
  kAlltoall,
  kOther
};

struct CollectiveForm {
  Operation operation = Operation::kOther;
  /// False for the nonblocking and persistent forms, for which an MPI has other algorithms.
  bool is_blocking = true;

  /// From a name such as MPI_Iallreduce, MPI_Bcast_init or MPI_Gatherv_c.
  static CollectiveForm of(std::string_view function);
};

/// The calls of one function on one set of ranks, with one root and with blocks of about one size.
struct CollectiveUse {
  std::string function;
  /// An index into Collectives::sets.
  int set = 0;
  /// The root's place in the set, or -1.
  int root = -1;
  /// The calls and the bytes of each rank's own block, both summed over the ranks that take part.
  Volume volume;

  [[nodiscard]] bool is_modelled() const {
    return volume.bytes > 0 && CollectiveForm::of(function).operation != Operation::kOther;
  }
};

/// A run's collectives. Their size follows the distinct sets of ranks, and not the pairs.
struct Collectives {
  std::vector<RankSet> sets;
  std::vector<CollectiveUse> uses;

  /// Appends a set or a use from a stored file. Throws InputError if it does not fit the rest.
  void add_stored_set(std::string_view text, int world_size);
  void add_stored_use(CollectiveUse use);

  /// Only the modelled uses among two or more ranks, and only their sets.
  [[nodiscard]] Collectives modelled() const;

  /// The sets as they would have been if no constructor had given processes new roles, where
  /// process p took over the role of `roles[p]`. Communicators that do not descend from the
  /// constructor's, such as the world, would have been the same; they are told by their regularity.
  [[nodiscard]] Collectives in_roles(std::span<const int> roles) const;

  /// The sum of the sizes of the sets that were read, which bounds the memory that a file can take.
  std::size_t stored_members = 0;
};

}  // namespace georank
