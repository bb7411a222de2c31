#include <algorithm>

#include "core/base/limits.hpp"
#include "core/files/graphs/graph_file.hpp"
#include "core/files/graphs/volumes.hpp"
#include "core/io/table.hpp"

namespace georank {
namespace {

/// Each rank's output begins with this line.
constexpr std::string_view kFirstLine = "# POINT TO POINT";

/// Rows are `KIND rank peer N bytes ...`. E is what the program sent, and I what its collectives
/// sent. S and R are what one-sided calls sent and fetched. C repeats what I holds.
bool is_flow(const std::vector<std::string_view>& fields) {
  return fields.size() >= 5 && fields[0].size() == 1 && fields[0].find_first_of("EISR") == 0 &&
         fields[4] == "bytes";
}

class MonitoringReader {
 public:
  void read(const TextFile& file) {
    NumberReader numbers(file);
    for_each_line(file.text, [&](int number, std::string_view line) {
      outputs_ += static_cast<int>(trim(line) == kFirstLine);
      const auto fields = words(line);
      if (fields.size() == 4 && fields[0] == "D" && fields[1] == "MPI_COMM_WORLD") {
        world_size_ = length(words(fields[3], ","));
      }
      if (fields.empty() || fields[0].size() != 1 || fields[0].find_first_of("EISR") != 0) return;
      if (!is_flow(fields)) file.reject_line(number, "expected two ranks and a number of bytes");
      const auto rank = [&](std::string_view text) {
        const auto value = to_integer(text).value_or(-1);
        if (value < 0 || value >= limits::kRanks) {
          file.reject_line(number, quote(text), " is not a rank from 0 to ", limits::kRanks - 1);
        }
        size_ = std::max(size_, static_cast<int>(value) + 1);
        return static_cast<int>(value);
      };
      Flow flow{rank(fields[1]), rank(fields[2]), read_volume(file, numbers, fields[3], number)};
      if (fields[0] == "R") std::swap(flow.source, flow.destination);
      flows_.push_back(flow);
      if (std::ssize(flows_) > limits::kEdges) {
        file.reject_line(number, "is past the limit of ", limits::kEdges, " edges");
      }
    });
  }

  Graph finish(const std::string& source) {
    if (flows_.empty()) reject(source, ": lists no traffic between pairs of ranks");
    const int size = world_size_ > 0 ? std::max(size_, world_size_) : std::max(size_, outputs_);
    if (outputs_ > 0 && outputs_ != size) {
      reject(source, ": has the monitoring output of ", outputs_, " ranks, but the job had ", size,
             "; name the folder with one file for each rank");
    }
    return Graph::directed(size, flows_);
  }

 private:
  std::vector<Flow> flows_;
  int outputs_ = 0;
  int world_size_ = 0;
  int size_ = 0;
};

}  // namespace

bool is_monitoring_line(std::string_view line) {
  return trim(line) == kFirstLine ||
         (line.substr(0, 1).find_first_of("EISR") == 0 && is_flow(words(line.substr(0, 100))));
}

Graph read_monitoring(const TextFile& file) {
  MonitoringReader reader;
  reader.read(file);
  return reader.finish(file.name);
}

Graph read_monitoring_files(std::span<const std::string> paths, const std::string& source) {
  MonitoringReader reader;
  for (const std::string& path : paths) reader.read(TextFile::read(path));
  return reader.finish(source);
}

}  // namespace georank
