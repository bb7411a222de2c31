#include "core/files/nodes/nodes_file.hpp"

#include <algorithm>
#include <array>

#include "core/files/nodes/network_file.hpp"
#include "core/io/json.hpp"

namespace georank {
namespace {

enum class Format {
  kTable,
  kSlurmConf,
  kSlurmYaml,
  kIbnetdiscover,
  kIblinkinfo,
  kOpareport,
  kAws,
  kAzure,
  kAzureJson,
  kFlux
};

/// The format that a line gives away, or kTable if it gives away none.
Format format_of_line(std::string_view line, bool is_first) {
  const std::string lower = lowercase(trim(line.substr(0, line.find('#'))));
  if (is_ibnetdiscover_line(lower)) return Format::kIbnetdiscover;
  if (is_iblinkinfo_line(lower)) return Format::kIblinkinfo;
  if (is_opareport_line(lower)) return Format::kOpareport;
  if (is_azure_header(lower)) return Format::kAzure;
  const auto keys = words(lower, " \t=\"");
  if (keys.empty()) return Format::kTable;
  constexpr std::array kConfKeys{"switch", "block", "aggregatedblock", "ringname", "torusname"};
  const bool is_conf_key =
      std::ranges::any_of(kConfKeys, [&](const char* key) { return keys[0].starts_with(key); });
  if ((is_conf_key && lower.find('=') != std::string::npos) ||
      (keys[0] == "include" && keys.size() == 2)) {
    return Format::kSlurmConf;
  }
  const bool opens_yaml = is_first && (lower == "---" || lower == "[" || lower == "{" ||
                                       lower == "-" || lower.starts_with("%yaml"));
  const bool has_topology_key = lower.find_first_of("-[{") == 0 &&
                                lower.find("topolog") != std::string::npos &&
                                lower.find(':') != std::string::npos;
  return opens_yaml || has_topology_key ? Format::kSlurmYaml : Format::kTable;
}

Format format_of(const TextFile& file) {
  if (is_json_with(file, "Instances")) return Format::kAws;
  if (is_json_with(file, "containment")) return Format::kFlux;
  if (is_json_with(file, "blockname")) return Format::kAzureJson;
  if (is_json(file) && lowercase(file.text).find("topolog") == std::string::npos) {
    reject(file.name, ": is JSON, but not that of a probe, of Slurm's topology, of Flux's graph, ",
           "of AWS's instances or of Azure's blocks");
  }
  Format format = Format::kTable;
  bool is_first = true;
  for_each_line(file.text, [&](int /*number*/, std::string_view line) {
    if (format != Format::kTable || trim(line.substr(0, line.find('#'))).empty()) return;
    format = format_of_line(line, is_first);
    is_first = false;
  });
  return format;
}

}  // namespace

HostTable read_nodes(const TextFile& file, const std::optional<NetworkSpec>& network,
                     std::string_view topology) {
  if (is_network_file(file)) return read_network(file).table;
  const Format format = format_of(file);
  if (format == Format::kSlurmYaml) return read_slurm_yaml(file, topology);
  // Slurm calls the one topology of a topology.conf "default".
  if (!topology.empty() && topology != "default") {
    reject("topology: ", file.name, " is no topology.yaml, so it has no topology ",
           quote(topology));
  }
  if (format == Format::kSlurmConf) return read_slurm_conf(file);
  if (format == Format::kIbnetdiscover) return read_ibnetdiscover(file);
  if (format == Format::kIblinkinfo) return read_iblinkinfo(file);
  if (format == Format::kOpareport) return read_opareport(file);
  if (format == Format::kAws) return read_aws_topology(file);
  if (format == Format::kAzure) return read_azure_blocks(file);
  if (format == Format::kAzureJson) return read_azure_json(file);
  if (format == Format::kFlux) return read_flux_graph(file);
  return read_nodes_csv(file, network);
}

}  // namespace georank
