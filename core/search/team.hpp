#pragma once

#include <vector>

namespace georank {

/// The processes that share a search. The result does not depend on how many they are. This base
/// class is a team of one.
class Team {
 public:
  virtual ~Team() = default;

  [[nodiscard]] virtual int size() const { return 1; }
  [[nodiscard]] virtual int index() const { return 0; }

  /// Leaves every member with the least of all members' values, element by element.
  virtual void minimum(std::vector<double>& /*values*/) {}
  /// Gives every member the values of member `from`. All pass the same number of them.
  virtual void broadcast(std::vector<int>& /*values*/, int /*from*/) {}

  /// Hears how much of the current search is done, from 0 to 1.
  virtual void progress(double /*done*/) {}

  [[nodiscard]] int owner(int job) const { return job % size(); }
};

}  // namespace georank
