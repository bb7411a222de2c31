#pragma once

#include <optional>
#include <string>
#include <string_view>

/// Times are in seconds since 1970. Nothing here reads or sets the process's time zone.
namespace georank {

inline constexpr double kSecondsOfDay = 24 * 3600;

double time_now();

/// As in 2026-12-31T09:30:00Z.
std::string utc_time(double time);

/// Reads that, or a date alone, from 1970 on.
std::optional<double> parse_utc_time(std::string_view text);

}  // namespace georank
