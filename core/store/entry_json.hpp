#pragma once

#include "core/io/json.hpp"
#include "core/store/store_entry.hpp"

/// The parts of an entry's head that a history holds too.
namespace georank {

void add_counts(const RunCounts& counts, Json& json);
RunCounts counts_from_json(const Json& json);

void add_head(const EntryHead& head, Json& json);
EntryHead head_from_json(const Json& json);

/// Throws StoreFolder::OffLimits if the file is of a later release.
void check_is_not_newer(const TextFile& file, std::string_view format, int version);

}  // namespace georank
