#pragma once

#include "core/io/json.hpp"
#include "core/store/policy/job_record.hpp"

namespace georank {

Json estimate_to_json(const std::optional<Estimate>& saving);
std::optional<Estimate> estimate_from_json(const Json& json);

Json identity_to_json(const JobIdentity& job);
JobIdentity identity_from_json(const Json& json);

void add_job_record(const JobRecord& record, Json& json);
/// Throws for any value that no job could have had. Names come out printable and short.
JobRecord job_record_from_json(const Json& json);

}  // namespace georank
