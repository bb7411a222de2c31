#pragma once

#include <functional>
#include <vector>

namespace georank {

/// The processes that share a search. Every member makes the same calls in the same order, and the
/// result does not depend on how many members there are. This base class is a team of one process
/// with one thread.
class Team {
 public:
  virtual ~Team() = default;

  [[nodiscard]] virtual int size() const { return 1; }
  [[nodiscard]] virtual int index() const { return 0; }

  /// Leaves every member with the least of all members' values, element by element.
  virtual void minimum(std::vector<double>& /*values*/) {}
  /// Gives every member the values of member `from`. All pass the same number of them.
  virtual void broadcast(std::vector<int>& /*values*/, int /*from*/) {}

  /// Calls `work(job)` for each job below `jobs` that this member owns. The calls may run in any
  /// order and at the same time, so they must not write to the same data or use this team.
  virtual void run(int jobs, const std::function<void(int job)>& work) {
    for (int job = index(); job < jobs; job += size()) work(job);
  }

  /// Hears how much of the current search is done, from 0 to 1. The calls never overlap.
  virtual void progress(double /*done*/) {}

  /// The member that does `job`.
  [[nodiscard]] int owner(int job) const { return job % size(); }

  /// Like `broadcast`, but only member `from` needs to know the number of values.
  void share(std::vector<int>& values, int from) {
    std::vector<int> count{static_cast<int>(values.size())};
    broadcast(count, from);
    values.resize(count[0]);
    broadcast(values, from);
  }
};

}  // namespace georank
