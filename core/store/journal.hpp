#pragma once

#include <set>

#include "core/store/policy/history.hpp"
#include "core/store/read_faults.hpp"
#include "core/store/store.hpp"

namespace georank {

/// The records of one program's runs, in all folders of a store. No file is ever changed. A run
/// writes each version of its record as a new file and then removes the last, and whoever finds
/// many files writes one with all of their records and then removes those. So jobs that do these
/// things at once can repeat a record, but cannot lose one. Any call may throw FileGuard::Stalled.
class Journal {
 public:
  Journal(Store store, const std::string& program, bool is_writable);

  /// Of all folders, or of one. Runs whose processes are gone are marked so.
  History read();
  History read(const StoreFolder& folder);

  /// Sets the record's time, so that it follows all that were read. Returns its file's bytes.
  double write(RunRecord& run);
  /// Adds records that an earlier release has left elsewhere.
  void add(const std::vector<RunRecord>& runs);

  /// Puts these records in place of all files that were read last.
  void replace(const std::vector<RunRecord>& runs);
  /// Whether that is due, for the number of those files or for their format.
  [[nodiscard]] bool is_untidy() const;

  /// The entries that the files which were read last have shown, before alike ones became one.
  [[nodiscard]] const std::set<std::string>& entries_named() const { return entries_named_; }
  ReadFaults& faults() { return faults_; }

 private:
  void read_into(const StoreFolder& folder, std::vector<RunRecord>& runs);
  Store::Path write_file(const std::string& text);

  Store store_;
  std::string program_;
  bool is_writable_;
  ReadFaults faults_;
  std::map<Store::Path, std::optional<std::vector<RunRecord>>> parsed_;
  std::vector<Store::Path> read_files_;
  std::set<std::string> entries_named_;
  bool has_stray_file_ = false;
  double latest_ = 0;
  /// The file of the last record that was written, and that record's id.
  Store::Path own_file_;
  std::uint64_t own_id_ = 0;
};

std::vector<RunRecord> read_journal_file(const TextFile& file);

/// A record with a new id, and with what tells others whether this process is alive.
RunRecord record_of_this_process();
/// Sets the ending of a run that is still kRunning in its file, if it is over. On another host,
/// that shows only once its next snapshot is long overdue.
void check_life(RunRecord& run);

}  // namespace georank
