#pragma once

#include <compare>
#include <string>
#include <string_view>

namespace georank {

/// The collectives whose pairs must be modelled. kOther stands for the rest: the pairs of
/// MPI_Alltoallv and of the neighbourhood collectives are counted.
enum class Operation {
  kBarrier,
  kBcast,
  kReduce,
  kAllreduce,
  kScan,
  kExscan,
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

  /// Forms are numbered below this, without those of kOther.
  static constexpr int kCount = 2 * static_cast<int>(Operation::kOther);
  static CollectiveForm numbered(int number) {
    return {static_cast<Operation>(number / 2), number % 2 == 0};
  }
  [[nodiscard]] int number() const {
    return 2 * static_cast<int>(operation) + (is_blocking ? 0 : 1);
  }

  /// From a name such as MPI_Iallreduce, MPI_Bcast_init, MPI_Gatherv_c or ibcast.
  static CollectiveForm of(std::string_view function);
  /// Such as "bcast" or "ibcast".
  [[nodiscard]] std::string name() const;
};

/// What an MPI looks at to choose an algorithm, besides the sizes.
struct Variant {
  bool is_in_place = false;
  /// The operation of a reduction is the program's own, and may then not commute.
  bool has_user_op = false;
  bool is_noncommutative = false;

  // NOLINTNEXTLINE(modernize-use-nullptr): the 0 is in the comparison that the compiler writes
  auto operator<=>(const Variant&) const = default;

  /// Words such as "in-place user-op". The plain variant has none.
  [[nodiscard]] std::string words() const;
  /// Throws InputError at any other word.
  static Variant of_words(std::string_view text);
};

}  // namespace georank
