#include "core/usage/usage.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "core/base/dates.hpp"
#include "core/verdict/causes.hpp"

namespace georank {
namespace {

constexpr double kSecondsOfHour = 3600;
constexpr std::size_t kMostWorthATrial = 5;
/// No measurement is believed to say that a job ran more than this many times as fast or as slow.
constexpr double kMostFactor = 100;

/// The code as this release has it, so that a record's own text is never kept.
template <class Codes>
std::string_view known_code(const Codes& codes, const std::string& code) {
  const auto found = std::ranges::find(codes, code);
  return found != codes.end() ? *found : "other";
}

/// A share is of the time that the job would have taken in the launcher's order.
double hours_saved(double placed_hours, double share) {
  return placed_hours * (std::clamp(1 / (1 - share), 1 / kMostFactor, kMostFactor) - 1);
}

}  // namespace

void HoursByCode::add(std::string_view code, double hours) {
  const auto found = std::ranges::find(hours_, code, &decltype(hours_)::value_type::first);
  (found != hours_.end() ? *found : hours_.emplace_back(code, 0)).second += hours;
}

std::vector<std::pair<std::string_view, double>> HoursByCode::ranked() const {
  auto codes = hours_;
  std::ranges::sort(codes, {},
                    [](const auto& code) { return std::pair(-code.second, code.first); });
  return codes;
}

std::pair<std::string_view, double> HoursByCode::first() const {
  return hours_.empty() ? std::pair<std::string_view, double>() : ranked()[0];
}

void UsageRow::add(const JobRecord& record) {
  static const std::vector<std::string_view> kCauses = all_causes();
  const auto in_hours = [&](double seconds) { return record.nodes * seconds / kSecondsOfHour; };
  ++jobs;
  unfinished_jobs += record.has_ended ? 0 : 1;
  hours += in_hours(record.seconds);
  if (!record.finding.empty())
    findings.add(known_code(Finding::kCodes, record.finding), in_hours(record.finding_seconds));
  if (!record.was_placed) {
    possible += in_hours(record.possible_seconds);
    return causes.add(known_code(kCauses, record.cause), in_hours(record.seconds));
  }
  ++placed_jobs;
  placed_hours += in_hours(record.seconds);
  unmeasured_jobs += record.saving ? 0 : 1;
  const Estimate saving = record.saving.value_or(Estimate{});
  saved += hours_saved(in_hours(record.timed_seconds), saving.saved);
  saved_least += hours_saved(in_hours(record.timed_seconds), saving.least);
  saved_most += hours_saved(in_hours(record.timed_seconds), saving.most);
}

Usage add_up_usage(const std::vector<std::string>& folders, const std::string& key, double since) {
  Usage usage{key, {}, {"total"}, {}, {}, {}};
  std::unordered_map<std::string, std::size_t> row_of_name;
  // A program that has been timed gets minus infinity.
  std::unordered_map<std::string, double> untried;
  usage.gaps = collect_records(folders, [&](const JobRecord& record) {
    if (record.job.start < since) return;
    const std::string& name = key == "user"      ? record.job.user
                              : key == "account" ? record.job.account
                                                 : record.program;
    const auto [place, is_new] = row_of_name.try_emplace(name, usage.rows.size());
    if (is_new) usage.rows.push_back({name});
    usage.rows[place->second].add(record);
    usage.total.add(record);
    usage.hours_by_day[static_cast<int>(record.job.start / kSecondsOfDay)] +=
        record.nodes * record.seconds / kSecondsOfHour;
    if (record.saving || record.cause == Hold{Hold::Cause::kAnswersDiffer}.code()) {
      untried[record.program] = -INFINITY;
    } else if (record.possible_seconds > 0) {
      untried[record.program] += record.nodes * record.possible_seconds / kSecondsOfHour;
    }
  });
  std::ranges::sort(usage.rows, [](const UsageRow& a, const UsageRow& b) {
    return std::tie(b.hours, a.name) < std::tie(a.hours, b.name);
  });
  auto& worth = usage.worth_a_trial;
  std::ranges::copy_if(untried, std::back_inserter(worth),
                       [](const auto& program) { return program.second > 0; });
  std::ranges::sort(worth, [](const auto& a, const auto& b) {
    return std::tie(b.second, a.first) < std::tie(a.second, b.first);
  });
  worth.resize(std::min(worth.size(), kMostWorthATrial));
  return usage;
}

}  // namespace georank
