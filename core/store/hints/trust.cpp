#include "core/store/hints/trust.hpp"

#include <algorithm>

#include "core/base/numbers.hpp"

namespace georank {
namespace {

/// A change must have been harmless more than this many times for each time that it was not.
constexpr double kHarmlessForEachBlame = 5;

}  // namespace

void Trust::add(const Lesson& lesson) {
  for (const std::uint32_t key : lesson.harmless) ++records_[key].harmless;
  for (const std::uint32_t key : lesson.blamed) records_[key].blamed += 1.0 / length(lesson.blamed);
}

Trust::Record Trust::record_of(const Change& change) const {
  const auto found = records_.find(change.key());
  return found != records_.end() ? found->second : Record{};
}

bool Trust::allows(const Change& change) const {
  const Record record = record_of(change);
  return record.harmless + (change.is_usual ? 1 : 0) > kHarmlessForEachBlame * record.blamed;
}

bool Trust::was_ever_blamed(const Change& change) const { return record_of(change).blamed > 0; }

Lesson Trust::lesson(const std::vector<Change>& from_alike, std::vector<Change> from_unlike,
                     bool is_foreseen) const {
  Lesson lesson;
  for (const Change& change : from_alike) lesson.harmless.push_back(change.key());
  std::erase_if(from_unlike, [&](const Change& change) {
    return std::ranges::count(lesson.harmless, change.key()) > 0;
  });
  if (from_unlike.empty()) return lesson;
  // Changes that are in doubt already explain enough. Else it was the likeliest kind.
  const auto innocence = [&](const Change& change) {
    return std::pair(allows(change) && !was_ever_blamed(change), change.kind);
  };
  const auto least = innocence(std::ranges::min(from_unlike, {}, innocence));
  if (is_foreseen && !least.first) return lesson;
  for (const Change& change : from_unlike) {
    if (innocence(change) == least) lesson.blamed.push_back(change.key());
  }
  return lesson;
}

}  // namespace georank
