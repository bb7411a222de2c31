#pragma once

#include <string>

#include "core/files/coords_file.hpp"
#include "core/files/graphs/matrix_market.hpp"
#include "core/files/hostlist.hpp"
#include "core/files/mapping_file.hpp"
#include "core/files/nodes/nodes_file.hpp"
#include "core/files/profile_file.hpp"
#include "core/logs/log_table.hpp"
#include "core/logs/summary.hpp"
#include "core/settings/options.hpp"

namespace georank::test {

/// Gives the bytes to every reader, and returns how many took them. A reader may only refuse.
inline int feed_readers(const std::string& bytes) {
  int accepted = 0;
  const auto feed = [&](const auto& read) {
    try {
      read(TextFile::decode("absent/input", bytes));
      ++accepted;
    } catch (const InputError&) {
    }
  };
  feed(read_coords);
  feed(read_matrix_market);
  feed(read_profile);
  feed(read_placements);
  feed([](const TextFile& file) { return read_summary(file).verdict(); });
  feed([](const TextFile& file) { read_mapping(file, 4, 4); });
  feed([](const TextFile& file) { expand_hostlist(file.text, 1000); });
  feed([](const TextFile& file) {
    for_each_log_row(file, {"source"},
                     [](const LogRow& row) { static_cast<void>(row.index(0, 16)); });
  });
  feed([](const TextFile& file) {
    // Include would open whatever file the input names.
    if (lowercase(file.text).find("include") != std::string::npos) reject("skipped");
    const HostTable table = read_nodes(file);
    if (!table.places.empty()) make_machine(table, std::nullopt, {0});
  });
  feed([](const TextFile& file) {
    Settings settings;
    for (const Setting& setting : all_settings()) {
      settings[std::string(setting.name)] = {file.text, "fuzz"};
    }
    std::string error;
    parse_options(settings, error);
  });
  return accepted;
}

}  // namespace georank::test
