#include <algorithm>
#include <filesystem>
#include <limits>
#include <map>

#include "core/files/nodes/nodes_file.hpp"
#include "core/files/nodes/slurm_topology.hpp"
#include "core/settings/values.hpp"

namespace georank {
namespace {

/// Takes a value, which may be in quotes, from the front of `text`. A list goes on after a comma.
std::string take_value(std::string_view& text) {
  text = trim(text);
  std::size_t end = 0;
  std::string_view value;
  if (text.starts_with('"')) {
    end = text.find('"', 1);
    if (end == std::string_view::npos) reject("a quote is not closed");
    value = text.substr(1, end++ - 1);
  } else {
    end = std::min(text.find_first_of(" \t"), text.size());
    while (end > 0 && end < text.size() && text[end - 1] == ',') {
      const auto next =
          std::min(text.find_first_of(" \t", text.find_first_not_of(" \t", end)), text.size());
      if (text.substr(end, next - end).find('=') != std::string_view::npos) break;
      end = next;
    }
    value = text.substr(0, end);
  }
  // In `Nodes= Switches=s1`, Nodes is empty.
  if (value.find('=') != std::string_view::npos) return "";
  text = trim(text.substr(end));
  return std::string(value);
}

/// The Key=value pairs of a line, with the keys in lower case.
using Pairs = std::map<std::string, std::string>;

Pairs parse_pairs(std::string_view text) {
  Pairs pairs;
  while (!text.empty()) {
    const auto equals = text.find('=');
    if (equals == std::string_view::npos) reject("expected Key=value, found ", quote(text));
    const std::string key = lowercase(trim(text.substr(0, equals)));
    values::choice(key, {"switchname", "nodes", "switches", "linkspeed", "level", "blockname",
                         "blocksizes", "blockindex", "blocksize", "aggregatedblock", "ringname",
                         "ringsize", "ringindex", "torusname", "dims", "placementdims", "anchors"});
    text.remove_prefix(equals + 1);
    if (!pairs.try_emplace(key, take_value(text)).second) reject(key, " is given twice");
  }
  return pairs;
}

class SlurmConfReader {
 public:
  void read(const TextFile& file, int depth) {
    std::string joined;
    int first_line = 0;
    for_each_line(file.text, [&](int number, std::string_view line) {
      if (joined.empty()) first_line = number;
      line = line.substr(0, line.find('#'));
      line = line.substr(0, line.find_last_not_of(" \t") + 1);
      const bool continues = line.ends_with('\\');
      joined += line.substr(0, line.size() - (continues ? 1 : 0));
      if (continues) return;
      read_line(file, first_line, trim(joined), depth);
      joined.clear();
    });
    read_line(file, first_line, trim(joined), depth);
  }

  HostTable finish(const std::string& source) { return topology_.finish(source); }

 private:
  void read_line(const TextFile& file, int number, std::string_view line, int depth) {
    if (line.empty()) return;
    const std::string origin = file.at(number);
    if (lowercase(words(line).at(0)) == "include") {
      include(file, number, line.substr(std::string_view("include").size()), depth);
      return;
    }
    // Saved output may begin with a title or the command.
    const bool is_title = is_at_start_ && line.find('=') == std::string_view::npos &&
                          !lowercase(words(line)[0]).ends_with("name");
    if (is_title) return;
    is_at_start_ = false;
    auto pairs = with_origin(origin, [&] { return parse_pairs(line); });
    if (pairs.contains("blocksizes")) {
      topology_.set_block_sizes(origin, words(pairs["blocksizes"], ", "));
      if (pairs.size() == 1) return;
    }
    if (pairs.contains("blockname") || pairs.contains("aggregatedblock")) {
      read_block(origin, pairs);
    } else if (pairs.contains("ringname")) {
      topology_.add_ring(origin, pairs["ringname"], pairs["nodes"]);
    } else if (pairs.contains("torusname")) {
      if (!pairs.contains("placementdims")) read_torus(origin, pairs);
    } else {
      const auto level = static_cast<int>(
          std::clamp<std::int64_t>(to_integer(pairs["level"]).value_or(0), 0, limits::kDimensions));
      // scontrol lists all the hosts below a switch again at each level.
      const std::string& children = pairs["switches"];
      const bool repeats_hosts = level > 0 && !children.empty() && children != "(null)";
      topology_.add_switch(origin, pairs["switchname"], repeats_hosts ? "" : pairs["nodes"],
                           children, level);
    }
  }

  /// scontrol names an aggregate by the hostlist of its blocks.
  void read_block(const std::string& origin, Pairs& pairs) {
    if (pairs.contains("blockindex") || pairs.contains("blocksize")) {
      topology_.expect_listed_aggregates();
    }
    const std::string& name = pairs["blockname"];
    if (!pairs.contains("aggregatedblock") && name.find_first_of(",[") == std::string::npos) {
      topology_.add_block(origin, name, pairs["nodes"]);
      return;
    }
    const std::string& size = pairs["blocksize"];
    topology_.add_aggregate(origin, name.empty() ? pairs["aggregatedblock"] : name,
                            size.empty() ? 0 : with_origin(origin, [&] {
                              return values::integer(size, 1, std::numeric_limits<int>::max());
                            }));
  }

  void read_torus(const std::string& origin, Pairs& pairs) {
    const auto extents = with_origin(
        origin + ": Dims", [&] { return values::extents(pairs["dims"], limits::kRouters); });
    const int hosts =
        topology_.add_torus(origin, pairs["torusname"], extents,
                            {{origin, std::vector<int>(extents.size()), extents, pairs["nodes"]}});
    if (hosts > 0 && hosts < product(extents)) {
      reject(origin, ": the torus has gaps, and this output does not say where; ",
             "use that of scontrol show topoconf");
    }
  }

  /// A relative name starts from the folder of the file that has it.
  void include(const TextFile& file, int number, std::string_view name, int depth) {
    if (depth == limits::kIncludeDepth || ++included_ > limits::kIncludedFiles) {
      file.reject_line(number, "Include is past the limit of ", limits::kIncludeDepth,
                       " levels or ", limits::kIncludedFiles,
                       " files; does a file include itself?");
    }
    read(with_origin(file.at(number),
                     [&] {
                       return TextFile::read(std::filesystem::path(file.name).parent_path() /
                                             take_value(name));
                     }),
         depth + 1);
  }

  SlurmTopology topology_;
  bool is_at_start_ = true;
  int included_ = 0;
};

}  // namespace

HostTable read_slurm_conf(const TextFile& file) {
  SlurmConfReader reader;
  reader.read(file, 0);
  return reader.finish(file.name);
}

}  // namespace georank
