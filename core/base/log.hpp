#pragma once

#include <string>
#include <string_view>

/// Messages on standard error, each line led by "georank: ".
namespace georank::log {

/// Takes one of spdlog's level names.
void set_level(const std::string& level);

void debug(std::string_view message);
void info(std::string_view message);
void warn(std::string_view message);
void error(std::string_view message);

}  // namespace georank::log
