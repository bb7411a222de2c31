#include "core/logs/summary.hpp"

#include "core/metrics/metrics_table.hpp"

namespace georank {

std::vector<std::string> Summary::verdict() const {
  std::vector<std::string> lines{
      concat(printable(program), ": ", ranks, ranks == 1 ? " rank on " : " ranks on ", nodes,
             nodes == 1 ? " node" : " nodes", "; network ", network, " (", machine_source, ')')};
  const std::string about = pattern.empty() ? "" : "; pattern: " + pattern;
  lines.push_back(moved_ranks > 0 ? concat("moved ", moved_ranks, " ranks, by ", route, about)
                                  : "kept the launcher's order" + about);
  if (!before || !after || before->volume == 0 || nodes == 1) return lines;

  const bool is_forecast = moved_ranks == 0 && predicted;
  const auto compare = [&](const char* label, double from, double to, const auto& format) {
    if (moved_ranks == 0 && !is_forecast) return concat(label, format(from));
    return concat(label, format(from), is_forecast ? ", could be " : " -> ", format(to), " (",
                  percent_change(from, to), ')');
  };
  const Metrics& other = is_forecast ? *predicted : *after;
  lines.push_back(is_measured ? compare("off-node traffic: ", before->off_node_volume,
                                        other.off_node_volume, human_bytes)
                              : compare("off-node weight of the pattern: ", before->off_node_volume,
                                        other.off_node_volume, exact));
  lines.push_back(
      compare(is_measured ? "hops per byte: " : "average hops: ", before->average_weighted_hops(),
              other.average_weighted_hops(), [](double hops) { return fixed(hops, 3); }));
  return lines;
}

}  // namespace georank
