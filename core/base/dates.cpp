#include "core/base/dates.hpp"

#include <array>
#include <chrono>
#include <cstdio>

namespace georank {

double time_now() {
  return std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch()).count();
}

std::string utc_time(double time) {
  const auto days = static_cast<int>(time / kSecondsOfDay);
  const auto seconds = static_cast<int>(time - days * kSecondsOfDay);
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(days))};
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), "%04d-%02u-%02uT%02d:%02d:%02dZ", int{date.year()},
                unsigned{date.month()}, unsigned{date.day()}, seconds / 3600, seconds / 60 % 60,
                seconds % 60);
  return text.data();
}

std::optional<double> parse_utc_time(std::string_view text) {
  constexpr std::string_view kShape = "0000-00-00T00:00:00Z";
  if (text.size() != kShape.size() && text.size() != kShape.find('T')) return std::nullopt;
  std::array<int, 7> parts{};
  for (std::size_t i = 0, part = 0; i < text.size(); ++i) {
    const bool is_digit = text[i] >= '0' && text[i] <= '9';
    if (kShape[i] == '0' ? !is_digit : text[i] != kShape[i]) return std::nullopt;
    if (is_digit) parts[part] = 10 * parts[part] + (text[i] - '0');
    part += is_digit ? 0 : 1;
  }
  const auto [year, month, day, hour, minute, second, unused] = parts;
  const auto date = std::chrono::year(year) / month / day;
  if (year < 1970 || !date.ok() || hour > 23 || minute > 59 || second > 59) return std::nullopt;
  return kSecondsOfDay *
             static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count()) +
         3600 * hour + 60 * minute + second;
}

}  // namespace georank
