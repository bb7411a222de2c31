#include "core/files/graphs/volumes.hpp"

namespace georank {

double read_volume(const TextFile& file, NumberReader& numbers, std::string_view text, int line) {
  const double volume = numbers.read(text, line);
  if (volume < 0 || volume > 1e100) {
    file.reject_line(line, "a volume must be from 0 to 1e100, not ", quote(text));
  }
  return volume;
}

Graph graph_of_matrix(int size, std::span<const Flow> entries) {
  Graph graph = Graph::directed(size, entries);
  std::vector<Flow> edges;
  bool is_balanced = true;
  graph.for_each_edge([&](int rank, const Arc& arc) {
    is_balanced = is_balanced && 2 * graph.sent(arc) == arc.weight;
    if (is_balanced) edges.push_back({rank, arc.to, graph.sent(arc)});
  });
  return is_balanced ? Graph::undirected(size, edges) : std::move(graph);
}

}  // namespace georank
