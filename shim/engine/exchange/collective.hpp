#pragma once

#include <mpi.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "shim/engine/exchange/tree.hpp"

namespace georank::shim {

/// The shim's own collectives, with rank 0 as the root. Their messages follow a Tree, so no rank
/// gets more than a few connections, which MPI's own collectives do not promise.
class Collective {
 public:
  /// The program must never see `comm`.
  explicit Collective(MPI_Comm comm);

  /// The same communicator, for only these of the ranks, which include this one.
  [[nodiscard]] Collective among(std::span<const int> ranks) const;
  /// From now on, only the first rank of each node talks to other nodes.
  void follow_nodes(std::span<const int> node_of_rank);
  /// The same, which also does `work` whenever it waits.
  [[nodiscard]] Collective with_idle_work(std::function<void()> work) const;

  [[nodiscard]] MPI_Comm comm() const { return comm_; }
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }
  [[nodiscard]] const Tree& tree() const { return tree_; }

  void barrier() const { static_cast<void>(all(true)); }
  void broadcast(std::string& bytes, int from = 0) const;
  void broadcast(std::span<int> values, int from) const;

  /// Returns this rank's part of the root's bytes, which are one part of `size` for each rank. Not
  /// for a Collective that follows nodes.
  [[nodiscard]] std::string scatter(std::string bytes, std::size_t size) const;

  void minimum(std::span<double> values) const;
  void maximum(std::span<std::int64_t> values) const;
  void bitwise_or(std::span<std::uint64_t> values) const;
  [[nodiscard]] std::int64_t sum(std::int64_t value) const;
  [[nodiscard]] bool all(bool is_true) const { return !any(std::array{!is_true})[0]; }
  /// Returns, for each flag, whether any rank has it set.
  template <std::size_t kCount>
  [[nodiscard]] std::array<bool, kCount> any(std::array<bool, kCount> flags) const {
    std::array<std::int64_t, kCount> values{};
    std::ranges::copy(flags, values.begin());
    maximum(values);
    std::ranges::copy(values, flags.begin());
    return flags;
  }
  /// Whether all ranks have the same value, and it is not negative.
  [[nodiscard]] bool agree(std::int64_t value) const {
    return agree_on_each(std::array{std::optional(value)})[0];
  }
  /// The same for several values at once. A rank that gives none goes along with the others.
  template <std::size_t kCount>
  [[nodiscard]] std::array<bool, kCount> agree_on_each(
      const std::array<std::optional<std::int64_t>, kCount>& values) const {
    std::array<std::int64_t, 2 * kCount> bounds{};
    for (std::size_t i = 0; i < kCount; ++i) {
      bounds[2 * i] = values[i].value_or(-INT64_MAX);
      bounds[2 * i + 1] = -values[i].value_or(INT64_MAX);
    }
    maximum(bounds);
    std::array<bool, kCount> agreed{};
    for (std::size_t i = 0; i < kCount; ++i) {
      agreed[i] = bounds[2 * i + 1] <= 0 && bounds[2 * i] <= -bounds[2 * i + 1];
    }
    return agreed;
  }

  /// Returns all ranks' bytes at the root, one after another. They must all be of one size.
  [[nodiscard]] std::string gather(std::string_view bytes) const;

  struct Piece {
    int key = 0;
    std::string bytes;
  };
  /// Returns everyone's pieces at the root, in the order of their keys.
  [[nodiscard]] std::vector<Piece> gather(std::span<const Piece> pieces) const;

  using Consume = std::function<void(int key, std::string_view)>;

  /// Hands everyone's pieces to `consume` at the root, in the order of their keys, which are below
  /// `keys`. They come in rounds, so no rank holds more than a few tens of megabytes. Returns the
  /// message of any exception from `consume`, after which the rest is dropped.
  [[nodiscard]] std::string collect(std::vector<Piece> pieces, int keys,
                                    const Consume& consume) const;
  /// The same with one piece from each rank, whose key is the rank.
  [[nodiscard]] std::string collect(std::string bytes, const Consume& consume) const {
    return collect({{rank_, std::move(bytes)}}, size_, consume);
  }

 private:
  void send(std::string_view bytes, std::span<const int> ranks) const;
  /// Appends to `bytes`, whose room is used if it is enough.
  void receive(std::string& bytes, int rank) const;
  void send_up(std::string_view bytes) const;
  void spread(std::string& bytes) const;
  /// Returns the bytes of all at the root, in no order.
  [[nodiscard]] std::string concatenate(std::string bytes) const;
  template <class Value, class Combine>
  void reduce(std::span<Value> values, const Combine& combine) const;
  [[nodiscard]] int address_of(int rank) const { return members_.empty() ? rank : members_[rank]; }

  MPI_Comm comm_;
  int rank_ = 0;
  int size_ = 0;
  /// The ranks in `comm_`, unless they are all.
  std::vector<int> members_;
  Tree tree_;
  std::function<void()> idle_work_ = [] {};
};

/// Hashes bytes into a number that is not negative, for `Collective::agree`.
inline std::int64_t fingerprint(std::string_view bytes) {
  return static_cast<std::int64_t>(std::hash<std::string_view>()(bytes) >> 1);
}

}  // namespace georank::shim
