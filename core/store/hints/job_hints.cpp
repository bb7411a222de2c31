#include "core/store/hints/job_hints.hpp"

#include <algorithm>
#include <set>

#include "core/base/numbers.hpp"

namespace georank {
namespace {

using Kind = Change::Kind;

template <class Hint>
const Hint* find_named(const std::vector<Hint>& hints, ShortHash name) {
  const auto found = std::ranges::find(hints, name, &Hint::name);
  return found != hints.end() ? &*found : nullptr;
}

void compare_files(const JobHints& earlier, const JobHints& job, std::vector<Change>& changes) {
  bool has_lost_file = false;
  for (const FileHint& was : earlier.files) {
    const FileHint* const is = find_named(job.files, was.name);
    has_lost_file = has_lost_file || is == nullptr;
    if (is == nullptr || is->parts == was.parts) continue;
    // Each added line changes another part, but all are the same change.
    if (!was.starts.empty() && std::ranges::count(is->starts, was.starts[0]) > 0) {
      changes.push_back({Kind::kFile, was.name, FileHint::kPartsOfText + 1});
      continue;
    }
    if (is->parts.size() != was.parts.size()) {
      changes.push_back({Kind::kFile, was.name, FileHint::kPartsOfText});
      continue;
    }
    for (int part = 0; part < length(was.parts); ++part) {
      if (was.parts[part] != is->parts[part]) changes.push_back({Kind::kFile, was.name, part});
    }
  }
  // Outputs come and go in a folder. Another folder without the same files holds another case.
  if (has_lost_file) changes.push_back({Kind::kLostFile, 0, 0, earlier.folder == job.folder});
  const auto is_new = [&](const FileHint& file) {
    return find_named(earlier.files, file.name) == nullptr;
  };
  if (std::ranges::any_of(job.files, is_new)) changes.push_back({Kind::kNewFile, 0, 0, true});
}

void compare_arguments(const JobHints& earlier, const JobHints& job, std::vector<Change>& changes) {
  std::set<ShortHash> new_numbers;
  for (const ArgumentHint& is : job.arguments) {
    // A file is known by what it holds, whatever it is called.
    if (find_named(earlier.files, is.name) != nullptr &&
        find_named(job.files, is.name) != nullptr) {
      continue;
    }
    const ArgumentHint* const was = find_named(earlier.arguments, is.name);
    if (was == nullptr || was->words != is.words) {
      changes.push_back({Kind::kWords, is.name});
    } else if (was->digits != is.digits) {
      new_numbers.insert(is.digits);
      changes.push_back({Kind::kDigits, is.name, 0, !was->may_be_extents || !is.may_be_extents});
    }
  }
  for (const ArgumentHint& was : earlier.arguments) {
    if (find_named(job.arguments, was.name) == nullptr) changes.push_back({Kind::kWords, was.name});
  }
  // A job has one number, however often it is given.
  for (Change& change : changes) {
    if (change.kind == Kind::kDigits && new_numbers.size() > 1) change.is_usual = false;
  }
}

}  // namespace

std::vector<Change> changes_between(const JobHints& earlier, const JobHints& job) {
  std::vector<Change> changes;
  compare_files(earlier, job, changes);
  compare_arguments(earlier, job, changes);
  // A copy is the same program, and so is one that was built again in its place.
  if (earlier.path != job.path && (earlier.code != job.code || job.code == 0)) {
    changes.push_back({Kind::kProgram});
  }
  if (earlier.folder != job.folder) {
    changes.push_back({Kind::kFolder, 0, 0, !earlier.has_unseen_input && !job.has_unseen_input});
  }
  return changes;
}

bool is_same_job(const JobHints& earlier, const JobHints& job) {
  return std::ranges::all_of(changes_between(earlier, job), [](const Change& change) {
    return change.is_usual && (change.kind == Kind::kNewFile || change.kind == Kind::kLostFile);
  });
}

}  // namespace georank
