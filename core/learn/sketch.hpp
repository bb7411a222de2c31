#pragma once

#include <vector>

#include "core/learn/profile.hpp"

namespace georank {

/// A few numbers that tell whether two runs are alike, without either's profile. It is a count
/// sketch of the square roots of shares, so its distances are Hellinger's: they mind new edges much
/// and small changes of weight little. Stored files hold it, so its hashes must never change.
struct Sketch {
  static constexpr int kSize = 96;
  static constexpr int kUnit = 1000;

  /// In thousandths. Empty if there was nothing to sketch.
  std::vector<int> values;

  /// Of the bytes and messages of pairs and collectives, whatever their total.
  static Sketch of_traffic(const Profile& profile);
  /// Of what ranks clearly ask of their nodes more than others do.
  static Sketch of_burdens(const Profile& profile);

  /// 0 for the same shares. If each has a share s where the other has nothing, about 2 s.
  [[nodiscard]] double distance(const Sketch& other) const;
  [[nodiscard]] bool is_like(const Sketch& other) const;
};

}  // namespace georank
