#include "core/store/job_json.hpp"

#include "core/base/dates.hpp"
#include "core/base/limits.hpp"

namespace georank {
namespace {

constexpr std::size_t kMostBytesOfName = 100;
constexpr double kLongestJob = 366 * kSecondsOfDay;

std::string name_from(const Json& json) {
  return json.is_null() ? "" : clipped(json.get_ref<const std::string&>(), kMostBytesOfName);
}

Json name_to_json(const std::string& name) {
  return name.empty() ? Json() : Json(clipped(name, kMostBytesOfName));
}

double seconds_from(const Json& json, double most) {
  const double seconds = bounded_amount(json);
  if (seconds > most) reject(seconds, " seconds are too many");
  return seconds;
}

}  // namespace

Json estimate_to_json(const std::optional<Estimate>& saving) {
  // JSON has no infinity, which an interval from very few runs could reach.
  constexpr double kLowest = -1e100;
  if (!saving) return nullptr;
  return {{"saved", saving->saved},
          {"least", std::max(saving->least, kLowest)},
          {"most", saving->most},
          {"runs", saving->runs}};
}

std::optional<Estimate> estimate_from_json(const Json& json) {
  if (json.is_null()) return std::nullopt;
  return Estimate{json.at("saved").get<double>(), json.at("least").get<double>(),
                  json.at("most").get<double>(), bounded(json.at("runs"), 0, limits::kRanks)};
}

Json identity_to_json(const JobIdentity& job) {
  return {{"id", name_to_json(job.id)},
          {"user", name_to_json(job.user)},
          {"account", name_to_json(job.account)},
          {"start", job.start > 0 ? Json(utc_time(job.start)) : Json()}};
}

JobIdentity identity_from_json(const Json& json) {
  const std::string start = name_from(json.at("start"));
  const auto time = start.empty() ? 0 : parse_utc_time(start);
  if (!time) reject(quote(start), " is not a time");
  return {name_from(json.at("id")), name_from(json.at("user")), name_from(json.at("account")),
          *time};
}

void add_job_record(const JobRecord& record, Json& json) {
  const auto within_run = [&](double seconds) { return std::clamp(seconds, 0.0, record.seconds); };
  json.update({{"id", record.id},
               {"program", name_to_json(record.program)},
               {"job", identity_to_json(record.job)},
               {"ranks", record.ranks},
               {"nodes", record.nodes},
               {"seconds", record.seconds},
               {"ended", record.has_ended},
               {"placed", record.was_placed},
               {"cause", name_to_json(record.cause)},
               {"saving", estimate_to_json(record.saving)},
               {"timed_seconds", within_run(record.timed_seconds)},
               {"possible_seconds", within_run(record.possible_seconds)},
               {"finding", name_to_json(record.finding)},
               {"finding_seconds", within_run(record.finding_seconds)}});
}

JobRecord job_record_from_json(const Json& json) {
  JobRecord record{json.at("id").get<std::uint64_t>(), name_from(json.at("program")),
                   identity_from_json(json.at("job")),
                   bounded(json.at("ranks"), 1, limits::kRanks)};
  record.nodes = bounded(json.at("nodes"), 1, record.ranks);
  record.seconds = seconds_from(json.at("seconds"), kLongestJob);
  json.at("ended").get_to(record.has_ended);
  json.at("placed").get_to(record.was_placed);
  record.cause = name_from(json.at("cause"));
  record.saving = estimate_from_json(json.at("saving"));
  if (const auto& saving = record.saving;
      saving &&
      !(saving->least <= saving->saved && saving->saved <= saving->most && saving->most <= 1)) {
    reject("the saving is not within its interval");
  }
  record.timed_seconds = seconds_from(json.at("timed_seconds"), record.seconds);
  record.possible_seconds = seconds_from(json.at("possible_seconds"), record.seconds);
  record.finding = name_from(json.at("finding"));
  record.finding_seconds = seconds_from(json.at("finding_seconds"), record.seconds);
  return record;
}

}  // namespace georank
