#pragma once

#include "core/store/policy/run_record.hpp"
#include "core/store/store_folder.hpp"

namespace georank {

/// The file of one pattern: a line on the run that last showed it, and then its profile. The
/// journal says more of the runs, so that line counts only for an entry that is in none.
struct Entry {
  RunRecord head;
  Profile profile;
};

std::string format_entry(const RunRecord& head, const Profile& profile);

/// These give nothing if the entry is absent. They throw InputError, naming the file, if it is not
/// whole, and StoreFolder::OffLimits if a later release wrote it.
std::optional<RunRecord> read_entry_head(const StoreFolder& folder, const StoreFolder::Path& name);
std::optional<Entry> read_entry(const StoreFolder& folder, const StoreFolder::Path& name);

/// Reads the first line of an entry, as a record that stands for all of its runs.
RunRecord parse_entry_head(const TextFile& line);

/// What users know an entry by.
std::string entry_id(const StoreFolder::Path& name);

}  // namespace georank
