#include "core/usage/collect.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <pwd.h>
#include <sys/stat.h>

#include <condition_variable>
#include <cstring>
#include <future>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <utility>

#include "core/io/descriptor.hpp"
#include "core/io/kernel_file.hpp"
#include "core/store/journal.hpp"
#include "core/store/spool.hpp"

namespace georank {
namespace {

/// A reader spends most of its time waiting for the disk or the file server.
constexpr int kReaders = 16;
/// A reader opens this many files before it reads them, and so waits once for all of them. The
/// readers together stay within a limit of 256 descriptors.
constexpr std::size_t kFilesAtOnce = 8;
constexpr int kDeepest = 8;
constexpr off_t kMostBytesOfRecord = 4096;
constexpr off_t kMostBytesOfJournal = 8 << 20;

bool is_other_part_of_store(std::string_view name) {
  const auto ends_with = [&](const char* end) { return name.ends_with(end); };
  return name == Store::kLogs || name == "networks" || name == "usage.json" ||
         std::ranges::any_of(std::array{Store::kEntry, Store::kMark, Store::kHistory, ".tmp"},
                             ends_with);
}

constexpr int kOpenFlags = O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC;

/// Reading a record should not write its time of access, but only its owner and root may ask that.
Descriptor open_in(int folder, const char* name, int flags) {
  Descriptor opened(openat(folder, name, kOpenFlags | flags | O_NOATIME));
  return opened || errno != EPERM ? std::move(opened)
                                  : Descriptor(openat(folder, name, kOpenFlags | flags));
}

/// Not every file system lists the types.
unsigned char type_of(int folder, const dirent& entry) {
  struct stat status {};
  if (entry.d_type != DT_UNKNOWN ||
      fstatat(folder, entry.d_name, &status, AT_SYMLINK_NOFOLLOW) != 0)
    return entry.d_type;
  return IFTODT(status.st_mode);
}

struct OpenFile {
  Descriptor descriptor;
  std::string path;
  off_t bytes;
  uid_t owner;
};

/// Also asks the system to fetch the contents, without waiting for them.
OpenFile open_regular_file(int folder, const dirent& entry, std::string path, off_t most_bytes) {
  if (type_of(folder, entry) != DT_REG) reject(path, ": is not a regular file");
  Descriptor opened = open_in(folder, entry.d_name, 0);
  struct stat status {};
  if (!opened || fstat(*opened, &status) != 0) reject(path, ": ", std::strerror(errno));
  if (!S_ISREG(status.st_mode) || status.st_size > most_bytes)
    reject(path, ": is too large for a record");
  posix_fadvise(*opened, 0, status.st_size, POSIX_FADV_WILLNEED);
  return {std::move(opened), std::move(path), status.st_size, status.st_uid};
}

using OpenFolder = std::shared_ptr<DIR>;

/// Null, with errno set, if that fails.
OpenFolder list(Descriptor folder) {
  DIR* const listing = folder ? fdopendir(*folder) : nullptr;
  if (listing == nullptr) return nullptr;
  folder.release();
  return {listing, closedir};
}

class Collector {
 public:
  explicit Collector(const std::function<void(const JobRecord&)>& visit) : visit_(visit) {}

  void collect(const OpenFolder& listing, const std::string& path) {
    read_folder(listing, path, 0);
    std::vector<std::future<void>> readers(kReaders);
    for (auto& reader : readers) reader = std::async(std::launch::async, [this] { work(); });
    for (auto& reader : readers) reader.get();
  }

  Gaps finish() { return std::move(gaps_); }

 private:
  struct Folder {
    OpenFolder parent;
    std::string name;
    std::string path;
    int depth;
  };
  /// The latest version of each record, with its owner.
  using JournalRecords = std::map<std::uint64_t, std::pair<RunRecord, uid_t>>;

  void work() {
    std::unique_lock lock(mutex_);
    for (;; has_news_.notify_all()) {
      has_news_.wait(lock, [&] { return !waiting_.empty() || busy_ == 0; });
      if (waiting_.empty()) return;
      // The last first, so that few folders are open at once.
      const Folder folder = std::move(waiting_.back());
      waiting_.pop_back();
      ++busy_;
      lock.unlock();
      try {
        const OpenFolder listing =
            list(open_in(dirfd(folder.parent.get()), folder.name.c_str(), O_DIRECTORY));
        if (!listing) reject(std::strerror(errno));
        read_folder(listing, folder.path, folder.depth);
      } catch (const std::exception& error) {
        note(gaps_.closed_folders, concat(folder.path, ": ", error.what()));
      }
      lock.lock();
      --busy_;
    }
  }

  void read_folder(const OpenFolder& listing, const std::string& path, int depth) {
    const int folder = dirfd(listing.get());
    const bool is_journal = path.ends_with(Store::kJournal);
    JournalRecords journal;
    std::vector<OpenFile> files;
    while (const dirent* const entry = readdir(listing.get())) {
      const std::string_view name = entry->d_name;
      if (name == "." || name == ".." || is_other_part_of_store(name)) continue;
      std::string whole = concat(path, '/', name);
      if (type_of(folder, *entry) == DT_DIR && !is_journal && depth < kDeepest) {
        const std::lock_guard lock(mutex_);
        waiting_.push_back({listing, entry->d_name, std::move(whole), depth + 1});
        continue;
      }
      try {
        files.push_back(open_regular_file(folder, *entry, std::move(whole),
                                          is_journal ? kMostBytesOfJournal : kMostBytesOfRecord));
      } catch (const InputError& error) {
        note(gaps_.skipped_files, error.what());
      }
      if (files.size() == kFilesAtOnce) read_files(std::exchange(files, {}), is_journal, journal);
    }
    read_files(files, is_journal, journal);
    take_all(journal);
  }

  /// They are not decoded, since a small compressed file could unpack to gigabytes.
  void read_files(const std::vector<OpenFile>& files, bool is_journal, JournalRecords& journal) {
    for (const auto& [descriptor, path, bytes, owner] : files) {
      try {
        const TextFile file{path, read_up_to(*descriptor, bytes)};
        is_journal ? add_versions(file, owner, journal) : take(read_spool_record(file), owner);
      } catch (const InputError& error) {
        note(gaps_.skipped_files, error.what());
      }
    }
  }

  static void add_versions(const TextFile& file, uid_t owner, JournalRecords& journal) {
    for (RunRecord& run : read_journal_file(file)) {
      auto& latest = journal[run.id];
      if (run.written >= latest.first.written) latest = {std::move(run), owner};
    }
  }

  /// A record with totals counts the older runs of its entry too.
  void take_all(const JournalRecords& journal) {
    std::map<std::string, double> last_totals;
    for (const auto& [id, found] : journal) {
      const RunRecord& run = found.first;
      if (run.has_totals) last_totals[run.entry] = std::max(last_totals[run.entry], run.written);
    }
    std::int64_t without_records = 0;
    for (const auto& [id, found] : journal) {
      const auto& [run, owner] = found;
      if (run.written >= last_totals[run.entry]) without_records += run.counts.runs;
      if (!run.usage) continue;
      --without_records;
      take(*run.usage, owner);
    }
    if (without_records <= 0) return;
    const std::lock_guard lock(mutex_);
    gaps_.runs_without_records += without_records;
  }

  void note(std::int64_t& count, const std::string& fault) {
    const std::lock_guard lock(mutex_);
    ++count;
    if (gaps_.example.empty()) gaps_.example = clipped(fault, 300);
  }

  void take(JobRecord record, uid_t owner) {
    const std::lock_guard lock(mutex_);
    // No user's record can pass for a copy of another's, since each user's are kept apart.
    User& user = users_[owner];
    if (!user.seen.insert(record.id).second) return;
    if (user.name.empty()) {
      const passwd* const entry = getpwuid(owner);
      user.name = entry != nullptr ? printable(entry->pw_name) : concat(owner);
    }
    if (owner != 0) record.job.user = user.name;
    visit_(record);
  }

  struct User {
    std::string name;
    std::set<std::uint64_t> seen;
  };

  const std::function<void(const JobRecord&)>& visit_;
  /// This guards all below.
  std::mutex mutex_;
  std::condition_variable has_news_;
  std::vector<Folder> waiting_;
  int busy_ = 0;
  Gaps gaps_;
  std::map<uid_t, User> users_;
};

}  // namespace

Gaps collect_records(const std::vector<std::string>& folders,
                     const std::function<void(const JobRecord&)>& visit) {
  Collector collector(visit);
  for (const std::string& folder : folders) {
    const OpenFolder listing =
        list(Descriptor(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)));
    if (!listing)
      reject(folder, ": cannot be listed: ", std::strerror(errno),
             errno == EACCES ? "; only root can read a spool" : "");
    collector.collect(listing, folder);
  }
  return collector.finish();
}

}  // namespace georank
