#pragma once

#include "core/io/json.hpp"
#include "core/store/job_json.hpp"
#include "core/store/policy/run_record.hpp"

namespace georank {

/// The fields that a record shares with the first line of an entry, which all releases read.
void add_head(const RunRecord& run, Json& json);
RunRecord head_from_json(const Json& json);

Json record_to_json(const RunRecord& run);
RunRecord record_from_json(const Json& json);

/// Parts of a record, which earlier releases stored in other files.
JobHints job_hints_from_json(const Json& json);
Lesson lesson_from_json(const Json& json);
Counts counts_from_json(const Json& json);
/// Reads `traffic` and `burdens`, and the name of the entry from the field `name`.
void read_sketches(const Json& json, const char* name, RunRecord& run);

/// Throws StoreFolder::OffLimits if the file is of a later version.
void check_is_not_newer(const TextFile& file, std::string_view format, int version);

}  // namespace georank
