#include "core/files/graphs/graph_file.hpp"

#include <algorithm>
#include <filesystem>
#include <limits>
#include <map>

#include "core/base/limits.hpp"
#include "core/base/log.hpp"
#include "core/files/graphs/matrix_market.hpp"
#include "core/io/json.hpp"

namespace georank {
namespace {

namespace fs = std::filesystem;

/// The lines that begin with a number, which are all that tell the formats of bare numbers apart.
struct Shape {
  void add(std::string_view line) {
    const auto fields = words(line.substr(0, line.find_first_of("%#")), " \t,;\"");
    if (fields.empty() || !to_number(fields[0])) return;
    if (rows++ == 0) {
      for (const auto field : fields) first.push_back(to_whole_number(field).value_or(-1));
      return;
    }
    if (rows == 2) second_width = length(fields);
    are_equal = are_equal && length(fields) == second_width;
  }

  [[nodiscard]] bool is_scotch() const {
    return first == std::vector<std::int64_t>{0} && second_width == 2;
  }

  [[nodiscard]] bool is_metis() const {
    const int width = length(first);
    if (width < 2 || width > 4 || first[0] < 1 || std::ranges::min(first) < 0) return false;
    const bool is_square = are_equal && second_width == width && rows == width;
    const bool states_size = are_equal && width == 2 && first[0] == first[1] &&
                             second_width == first[0] && rows == first[0] + 1;
    const bool has_format =
        width == 2 || concat(first[2]).find_first_not_of("01") == std::string::npos;
    return has_format && !states_size && (!is_square || (first[0] == rows - 1 && width > 2));
  }

  /// Matrix Market's size line and entries, which could pass for a small matrix.
  [[nodiscard]] bool lacks_banner() const {
    return first.size() == 3 && first[0] > 1 && first[0] == first[1] && first[2] == rows - 1 &&
           are_equal && second_width <= 3;
  }

  int rows = 0;
  std::vector<std::int64_t> first;
  int second_width = 0;
  /// All rows after the first are equally wide.
  bool are_equal = true;
};

/// The file of this name in a folder, gzipped or not. Empty if there is none.
fs::path find_file(const fs::path& folder, const char* name) {
  std::error_code ignored;
  for (const char* ending : {"", ".gz"}) {
    if (fs::exists(folder / concat(name, ending), ignored)) return folder / concat(name, ending);
  }
  return {};
}

/// A run's traffic.csv lacks the pairs of most collectives.
void warn_of_collectives(const fs::path& folder, const Json& summary) {
  constexpr double kNotableShare = 0.03;
  const Json metrics = summary.value("after", Json::object());
  const double modelled = metrics.value("modelled_volume", 0.0);
  const double all = metrics.value("volume", 0.0);
  if (modelled <= kNotableShare * all) return;
  log::warn(concat("this graph lacks ", fixed(100 * modelled / all, 0),
                   "% of the run's bytes, which were sent in collectives; the profile ",
                   (folder / "learned.profile").string(), " has all of them"));
}

/// A run's last ranks may have sent nothing, so its size comes from its summary.
int ranks_of_run(const fs::path& traffic) {
  const fs::path summary = find_file(traffic.parent_path(), "summary.json");
  if (summary.empty() || traffic != find_file(traffic.parent_path(), "traffic.csv")) return 0;
  return read_stored(TextFile::read(summary), "georank-summary", std::numeric_limits<int>::max(),
                     [&](const Json& json) {
                       warn_of_collectives(traffic.parent_path(), json);
                       return bounded(json.at("ranks"), 1, limits::kRanks);
                     });
}

/// The files PREFIX.RANK.prof in a folder, by prefix.
std::map<std::string, std::vector<std::string>> monitoring_files(const fs::path& folder) {
  std::map<std::string, std::vector<std::string>> files;
  std::error_code error;
  for (fs::directory_iterator entry(folder.empty() ? "." : folder, error), end; entry != end;
       entry.increment(error)) {
    fs::path name = entry->path().filename();
    if (name.extension() == ".gz") name = name.stem();
    if (name.extension() == ".prof") files[name.stem().stem()].push_back(entry->path());
  }
  for (auto& entry : files) std::ranges::sort(entry.second);
  return files;
}

Graph load_folder(const fs::path& folder) {
  if (const fs::path traffic = find_file(folder, "traffic.csv"); !traffic.empty()) {
    return read_traffic_table(TextFile::read(traffic), ranks_of_run(traffic));
  }
  const auto files = monitoring_files(folder);
  if (files.empty()) {
    reject(folder.string(), ": has neither a run's traffic.csv nor Open MPI's monitoring files");
  }
  if (files.size() > 1) {
    reject(folder.string(), ": has the monitoring files of several runs; name one, as in ",
           (folder / files.begin()->first).string());
  }
  return read_monitoring_files(files.begin()->second, folder);
}

}  // namespace

Graph read_graph(const TextFile& file, int ranks) {
  enum class Format { kNumbers, kMatrixMarket, kTraffic, kMonitoring };
  Format format = Format::kNumbers;
  Shape shape;
  for_each_line(file.text, [&](int /*number*/, std::string_view line) {
    if (format != Format::kNumbers) return;
    if (is_matrix_market_banner(line)) {
      format = Format::kMatrixMarket;
    } else if (is_monitoring_line(line)) {
      format = Format::kMonitoring;
    } else if (shape.rows == 0 && is_traffic_header(line)) {
      format = Format::kTraffic;
    } else {
      shape.add(line);
    }
  });
  if (format == Format::kTraffic) return read_traffic_table(file, ranks);
  if (format == Format::kMonitoring) return read_monitoring(file);
  if (format == Format::kMatrixMarket) return read_matrix_market(file);
  if (shape.is_scotch()) return read_scotch_graph(file);
  if (shape.lacks_banner()) return read_matrix_market(file);
  return shape.is_metis() ? read_metis_graph(file) : read_dense_matrix(file);
}

Graph load_graph(const std::string& path) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) return load_folder(path);
  if (!fs::exists(path, ignored)) {
    const auto files = monitoring_files(fs::path(path).parent_path());
    const auto found = files.find(fs::path(path).filename());
    if (found != files.end()) return read_monitoring_files(found->second, path);
  }
  return read_graph(TextFile::read(path), ranks_of_run(path));
}

}  // namespace georank
