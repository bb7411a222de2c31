#include "core/base/log.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/base_sink.h>

#include <cstdio>
#include <memory>
#include <mutex>

#include "core/base/text.hpp"
#include "core/base/write_whole.h"

namespace georank::log {
namespace {

/// Writes past the C library's stream, whose buffer, orientation and error flag are the program's.
class StandardError : public spdlog::sinks::base_sink<std::mutex> {
  void sink_it_(const spdlog::details::log_msg& message) override {
    spdlog::memory_buf_t line;
    formatter_->format(message, line);
    georank_write_whole(fileno(stderr), line.data(), line.size());
  }
  void flush_() override {}
};

/// Outside spdlog's registry, and never destroyed: MPI_Finalize may run from an exit handler.
spdlog::logger& logger() {
  static spdlog::logger* const instance = [] {
    auto* made = new spdlog::logger("georank", std::make_shared<StandardError>());
    made->set_pattern("%n: %v");
    return made;
  }();
  return *instance;
}

void write(spdlog::level::level_enum level, std::string prefix, std::string_view message) {
  logger().log(level, spdlog::string_view_t(prefix.append(as_utf8(message))));
}

}  // namespace

void set_level(const std::string& level) { logger().set_level(spdlog::level::from_str(level)); }

void debug(std::string_view message) { write(spdlog::level::debug, "debug: ", message); }
void info(std::string_view message) { write(spdlog::level::info, "", message); }
void warn(std::string_view message) { write(spdlog::level::warn, "warning: ", message); }
void error(std::string_view message) { write(spdlog::level::err, "error: ", message); }

}  // namespace georank::log
