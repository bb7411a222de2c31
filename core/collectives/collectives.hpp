#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/volume.hpp"
#include "core/collectives/forms.hpp"
#include "core/collectives/rank_set.hpp"

namespace georank {

/// The calls of one function on one set of ranks, with one root and variant, and with blocks of
/// about one size.
struct CollectiveUse {
  std::string function;
  /// An index into Collectives::sets.
  int set = 0;
  /// The root's place in the set, or -1.
  int root = -1;
  /// The calls and the bytes of each rank's own block, both summed over the ranks that take part.
  Volume volume;
  Variant variant = {};

  [[nodiscard]] bool is_modelled() const {
    const Operation operation = CollectiveForm::of(function).operation;
    return operation == Operation::kBarrier || (volume.bytes > 0 && operation != Operation::kOther);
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

  /// How many sets have more than barriers.
  [[nodiscard]] int sets_with_bytes() const;

  /// The sets as they would have been if no constructor had given processes new roles, where
  /// process p took over the role of `roles[p]`. Communicators that do not descend from the
  /// constructor's, such as the world, would have been the same; they are told by their regularity.
  [[nodiscard]] Collectives in_roles(std::span<const int> roles) const;

  /// The sum of the sizes of the sets that were read, which bounds the memory that a file can take.
  std::size_t stored_members = 0;
};

}  // namespace georank
