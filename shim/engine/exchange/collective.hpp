#pragma once

#include <mpi.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace georank::shim {

/// The shim's own communication on a communicator, with rank 0 as the root. It uses collectives
/// alone, which can never be matched by a message of the program's.
class Collective {
 public:
  explicit Collective(MPI_Comm comm);

  [[nodiscard]] MPI_Comm comm() const { return comm_; }
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }

  /// A new communicator of the same processes, which the caller must free.
  [[nodiscard]] MPI_Comm duplicate() const;

  void broadcast(std::string& bytes, int from = 0) const;
  void broadcast(std::span<int> values, int from) const;

  void minimum(std::span<double> values) const;
  void maximum(std::span<std::int64_t> values) const;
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
  /// Whether all ranks have the same value, and it is not negative. Ends the job if it takes longer
  /// than `most_seconds`.
  [[nodiscard]] bool agree(std::int64_t value,
                           double most_seconds = std::numeric_limits<double>::infinity()) const;

  /// Returns all ranks' bytes at the root, one after another. They must all be of one size.
  [[nodiscard]] std::string gather(std::string_view bytes) const;

  /// Hands everyone's bytes to `consume` at the root, in rank order. They come in rounds, so the
  /// root never holds more than a few tens of megabytes. Returns the message of any exception from
  /// `consume`, after which the rest is dropped.
  std::string collect(std::string_view bytes,
                      const std::function<void(int rank, std::string_view)>& consume) const;

  /// Sends each rank its bytes, and returns all that came.
  [[nodiscard]] std::string exchange(std::string_view bytes,
                                     std::span<const int> size_for_rank) const;

 private:
  MPI_Comm comm_;
  int rank_ = 0;
  int size_ = 0;
};

/// Hashes bytes into a number that is not negative, for `Collective::agree`.
inline std::int64_t fingerprint(std::string_view bytes) {
  return static_cast<std::int64_t>(std::hash<std::string_view>()(bytes) >> 1);
}

}  // namespace georank::shim
