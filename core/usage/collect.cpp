#include "core/usage/collect.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <pwd.h>
#include <sys/stat.h>

#include <cstring>
#include <map>
#include <memory>
#include <set>

#include "core/io/descriptor.hpp"
#include "core/io/kernel_file.hpp"
#include "core/store/journal.hpp"
#include "core/store/spool.hpp"

namespace georank {
namespace {

constexpr int kDeepest = 8;
constexpr off_t kMostBytesOfRecord = 4096;
constexpr off_t kMostBytesOfJournal = 8 << 20;

bool is_other_part_of_store(std::string_view name) {
  const auto ends_with = [&](const char* end) { return name.ends_with(end); };
  return name == Store::kLogs || name == "networks" || name == "usage.json" ||
         std::ranges::any_of(std::array{Store::kEntry, Store::kMark, Store::kHistory, ".tmp"},
                             ends_with);
}

class Collector {
 public:
  explicit Collector(const std::function<void(const JobRecord&)>& visit) : visit_(visit) {}

  /// Returns false, with errno set, if the folder cannot be listed.
  bool walk(Descriptor folder, const std::string& path, int depth) {
    const std::unique_ptr<DIR, int (*)(DIR*)> listing(folder ? fdopendir(*folder) : nullptr,
                                                      closedir);
    if (!listing) return false;
    const int parent = folder.release();
    const bool is_journal = path.ends_with(Store::kJournal);
    while (const dirent* const next = readdir(listing.get())) {
      const std::string_view name = next->d_name;
      struct stat status {};
      // A running job may have replaced a file meanwhile.
      if (name == "." || name == ".." || is_other_part_of_store(name) ||
          fstatat(parent, next->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0) {
        continue;
      }
      const std::string whole = concat(path, '/', name);
      if (!S_ISDIR(status.st_mode) || is_journal || depth == kDeepest) {
        read_file(parent, next->d_name, whole, status, is_journal);
      } else if (!walk(Descriptor(openat(parent, next->d_name, kFlags | O_DIRECTORY)), whole,
                       depth + 1)) {
        note(gaps_.closed_folders, concat(whole, ": ", std::strerror(errno)));
      }
    }
    if (is_journal) end_journal();
    return true;
  }

  Gaps finish() { return std::move(gaps_); }

 private:
  static constexpr int kFlags = O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC;

  void note(std::int64_t& count, const std::string& fault) {
    ++count;
    if (gaps_.example.empty()) gaps_.example = clipped(fault, 300);
  }

  void read_file(int parent, const char* name, const std::string& path, struct stat status,
                 bool is_of_journal) try {
    const off_t most = is_of_journal ? kMostBytesOfJournal : kMostBytesOfRecord;
    const auto check = [&] {
      if (!S_ISREG(status.st_mode)) reject(path, ": is not a regular file");
      if (status.st_size > most) reject(path, ": is too large for a record");
    };
    check();
    const Descriptor opened(openat(parent, name, kFlags));
    if (!opened || fstat(*opened, &status) != 0) reject(path, ": ", std::strerror(errno));
    check();
    // This is not decoded, since a small compressed file could unpack to gigabytes.
    const TextFile file{path, read_up_to(*opened, status.st_size)};
    if (!is_of_journal) return take(read_spool_record(file), status.st_uid);
    for (RunRecord& run : read_journal_file(file)) {
      auto& [latest, owner] = journal_[run.id];
      if (run.written >= latest.written)
        std::tie(latest, owner) = std::pair(std::move(run), status.st_uid);
    }
  } catch (const InputError& error) {
    note(gaps_.skipped_files, error.what());
  }

  /// A journal may hold several versions of a record. One with totals stands for older runs too.
  void end_journal() {
    std::map<std::string, double> last_totals;
    for (const auto& [id, found] : journal_) {
      const RunRecord& run = found.first;
      if (run.has_totals) last_totals[run.entry] = std::max(last_totals[run.entry], run.written);
    }
    for (auto& [id, found] : std::exchange(journal_, {})) {
      const auto& [run, owner] = found;
      if (run.written >= last_totals[run.entry]) gaps_.runs_without_records += run.counts.runs;
      if (!run.usage) continue;
      --gaps_.runs_without_records;
      take(*run.usage, owner);
    }
  }

  void take(JobRecord record, uid_t owner) {
    // No user's record can pass for a copy of another's, since the owner is part of the key.
    if (!seen_.insert({owner, record.id}).second) return;
    if (owner != 0) record.job.user = name_of(owner);
    visit_(record);
  }

  const std::string& name_of(uid_t user) {
    const auto [known, is_new] = names_.try_emplace(user);
    if (is_new) {
      const passwd* const entry = getpwuid(user);
      known->second = entry != nullptr ? printable(entry->pw_name) : concat(user);
    }
    return known->second;
  }

  const std::function<void(const JobRecord&)>& visit_;
  Gaps gaps_;
  std::set<std::pair<uid_t, std::uint64_t>> seen_;
  std::map<uid_t, std::string> names_;
  std::map<std::uint64_t, std::pair<RunRecord, uid_t>> journal_;
};

}  // namespace

Gaps collect_records(const std::vector<std::string>& folders,
                     const std::function<void(const JobRecord&)>& visit) {
  Collector collector(visit);
  for (const std::string& folder : folders) {
    if (!collector.walk(Descriptor(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)),
                        folder, 0)) {
      reject(folder, ": cannot be listed: ", std::strerror(errno),
             errno == EACCES ? "; only root can read a spool" : "");
    }
  }
  return collector.finish();
}

}  // namespace georank
