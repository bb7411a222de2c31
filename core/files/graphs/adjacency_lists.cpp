#include <algorithm>
#include <limits>
#include <tuple>

#include "core/base/limits.hpp"
#include "core/files/graphs/graph_file.hpp"
#include "core/files/graphs/volumes.hpp"
#include "core/io/table.hpp"

namespace georank {
namespace {

/// The fields of a file of numbers, line by line. Lines of comment and a title are passed over.
class Fields {
 public:
  explicit Fields(const TextFile& file) : file_(file), numbers_(file), rest_(file.text) {
    while (next_line() && (fields_.empty() || !to_number(fields_[0]))) {
    }
  }

  /// False at the end of the file.
  bool next_line() {
    fields_.clear();
    next_ = 0;
    while (!rest_.empty()) {
      const auto line = rest_.substr(0, rest_.find('\n'));
      rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
      ++line_;
      if (trim(line).find_first_of("%#") == 0) continue;
      fields_ = words(line.substr(0, line.find_first_of("%#")), " \t,;\"");
      return true;
    }
    return false;
  }

  /// Moves on to the next field, on whichever line it is. False if there is none.
  bool seek() {
    while (is_line_done()) {
      if (!next_line()) return false;
    }
    return true;
  }

  [[nodiscard]] bool is_line_done() const { return next_ == fields_.size(); }
  [[nodiscard]] int line() const { return line_; }

  std::int64_t whole(std::int64_t least, std::int64_t most, const char* what) {
    const auto text = take(what);
    const auto value = to_whole_number(text);
    if (!value || *value < least || *value > most) {
      file_.reject_line(line_, what, " must be from ", least, " to ", most, ", not ", quote(text));
    }
    return *value;
  }

  double weight() { return read_volume(file_, numbers_, take("a weight"), line_); }

  /// Three digits, each 0 or 1, of which leading zeros may be left out.
  std::string flags() {
    std::string digits = concat(1000 + whole(0, 111, "the format")).substr(1);
    if (digits.find_first_not_of("01") != std::string::npos) {
      file_.reject_line(line_, "each digit of the format must be 0 or 1");
    }
    return digits;
  }

 private:
  std::string_view take(const char* what) {
    if (is_line_done()) file_.reject_line(line_, what, " is missing");
    return fields_[next_++];
  }

  const TextFile& file_;
  NumberReader numbers_;
  std::string_view rest_;
  int line_ = 0;
  std::vector<std::string_view> fields_;
  std::size_t next_ = 0;
};

/// Both formats list each edge at both of its ends, with one weight.
Graph graph_of_arcs(const TextFile& file, std::vector<Flow> arcs, std::int64_t announced,
                    const std::vector<int>& line_of_vertex) {
  const auto key = [](const Flow& arc) {
    return std::tuple(arc.source, arc.destination, arc.volume);
  };
  std::ranges::sort(arcs, {}, key);
  for (const Flow& arc : arcs) {
    if (!std::ranges::binary_search(arcs, key({arc.destination, arc.source, arc.volume}), {},
                                    key)) {
      file.reject_line(line_of_vertex[arc.source], "has an edge that line ",
                       line_of_vertex[arc.destination], " lacks, or gives another weight");
    }
  }
  if (std::ssize(arcs) != announced) {
    reject(file.name, ": announces ", announced, " ends of edges, but lists ", arcs.size());
  }
  std::erase_if(arcs, [](const Flow& arc) { return arc.source > arc.destination; });
  return Graph::undirected(length(line_of_vertex), arcs);
}

int count_filled_lines(Fields fields) {
  int count = 0;
  while (fields.next_line()) count += static_cast<int>(!fields.is_line_done());
  return count;
}

}  // namespace

Graph read_metis_graph(const TextFile& file) {
  constexpr int kMostVertexWeights = 1024;
  Fields fields(file);
  const auto size = fields.whole(1, limits::kRanks, "the number of vertices (limit on ranks)");
  const auto edges = fields.whole(0, limits::kEdges, "the number of edges (limit on edges)");
  const std::string format = fields.is_line_done() ? "000" : fields.flags();
  const auto weights =
      fields.is_line_done() ? 1 : fields.whole(0, kMostVertexWeights, "the number of weights");
  const auto passed_over =
      (format[0] - '0') + (format[1] - '0') * std::max<std::int64_t>(weights, 1);

  // An empty line is a vertex without neighbours, unless there are enough lines without it.
  const bool skips_empty_lines = count_filled_lines(fields) >= size;
  std::vector<Flow> arcs;
  std::vector<int> line_of_vertex;
  for (int vertex = 0; vertex < size; ++vertex) {
    const bool has_line = skips_empty_lines ? fields.seek() : fields.next_line();
    if (!has_line && vertex + 1 < size) {
      file.reject_line(fields.line(), "the METIS graph ends after ", vertex, " of its ", size,
                       " vertices");
    }
    line_of_vertex.push_back(fields.line());
    for (int i = 0; i < passed_over; ++i) fields.weight();
    while (!fields.is_line_done()) {
      const auto neighbor = fields.whole(1, size, "a neighbour in a METIS graph");
      arcs.push_back(
          {vertex, static_cast<int>(neighbor) - 1, format[2] == '1' ? fields.weight() : 1});
    }
  }
  if (fields.seek()) {
    file.reject_line(fields.line(), "the METIS graph has more than its ", size, " vertices");
  }
  return graph_of_arcs(file, std::move(arcs), 2 * edges, line_of_vertex);
}

Graph read_scotch_graph(const TextFile& file) {
  constexpr int kHighestLabel = std::numeric_limits<int>::max();
  Fields fields(file);
  const auto next = [&]() -> Fields& {
    if (!fields.seek()) file.reject_line(fields.line(), "the Scotch graph is cut short");
    return fields;
  };
  next().whole(0, 0, "the version");
  const auto size = next().whole(1, limits::kRanks, "the number of vertices (limit on ranks)");
  const auto ends = next().whole(0, 2 * limits::kEdges, "the number of arcs (limit on edges)");
  const auto base = next().whole(0, 1, "the base");
  const std::string format = next().flags();

  // Until the labels are sorted, arcs run between labels.
  std::vector<Flow> arcs;
  std::vector<std::pair<int, int>> labels_and_lines;
  for (int vertex = 0; vertex < size; ++vertex) {
    const auto label = static_cast<int>(format[0] == '1' ? next().whole(0, kHighestLabel, "a label")
                                                         : base + vertex);
    if (format[2] == '1') next().weight();
    const auto degree = next().whole(0, ends, "a degree");
    labels_and_lines.emplace_back(label, fields.line());
    for (int i = 0; i < degree; ++i) {
      const double weight = format[1] == '1' ? next().weight() : 1;
      const auto neighbor = next().whole(0, kHighestLabel, "a neighbour");
      arcs.push_back({label, static_cast<int>(neighbor), weight});
    }
  }
  if (fields.seek()) {
    file.reject_line(fields.line(), "the Scotch graph has more than its ", size, " vertices");
  }

  std::ranges::sort(labels_and_lines);
  std::vector<int> labels;
  std::vector<int> line_of_vertex;
  for (const auto& [label, line] : labels_and_lines) {
    if (!labels.empty() && labels.back() == label) {
      file.reject_line(line, "the label ", label, " is already on line ", line_of_vertex.back());
    }
    labels.push_back(label);
    line_of_vertex.push_back(line);
  }
  for (Flow& arc : arcs) {
    arc.source = static_cast<int>(std::ranges::lower_bound(labels, arc.source) - labels.begin());
    const auto found = std::ranges::lower_bound(labels, arc.destination);
    if (found == labels.end() || *found != arc.destination) {
      file.reject_line(line_of_vertex[arc.source], "there is no vertex ", arc.destination);
    }
    arc.destination = static_cast<int>(found - labels.begin());
  }
  return graph_of_arcs(file, std::move(arcs), ends, line_of_vertex);
}

}  // namespace georank
