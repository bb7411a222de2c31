#include "core/files/nodes/nodes_file.hpp"

#include <algorithm>

namespace georank {

HostTable read_nodes(const TextFile& file) {
  HostTable (*reader)(const TextFile&) = nullptr;
  for_each_line(file.text, [&](int /*number*/, std::string_view line) {
    if (reader != nullptr) return;
    const std::string lower = lowercase(trim(line.substr(0, line.find('#'))));
    const auto keys = words(lower, " \t=\"");
    if (keys.empty()) return;
    const bool is_assignment = lower.find('=') != std::string::npos;
    if ((is_assignment && (keys[0].starts_with("switch") || keys[0].starts_with("block"))) ||
        (keys[0] == "include" && keys.size() == 2)) {
      reader = read_slurm_conf;
    } else if (lower == "---" ||
               (lower.find_first_of("-[{") == 0 && lower.find("topology") != std::string::npos)) {
      reader = read_slurm_yaml;
    }
  });
  return (reader != nullptr ? reader : read_nodes_csv)(file);
}

}  // namespace georank
