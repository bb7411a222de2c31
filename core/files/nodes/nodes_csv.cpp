#include <algorithm>
#include <unordered_map>

#include "core/files/column_names.hpp"
#include "core/files/nodes/nodes_file.hpp"
#include "core/files/nodes/position_columns.hpp"
#include "core/io/hostlist.hpp"
#include "core/io/table.hpp"

namespace georank {
namespace {

constexpr int kMostColumns = 256;

/// The column of the hosts if this row is a header, and else -1.
int host_column(const Row& row) {
  // In Google Cloud's listing, the host is the physical machine under the one with the name.
  const auto place_of = [&](std::string_view name) {
    return static_cast<int>(std::ranges::find(row.cells, name, column_name) - row.cells.begin());
  };
  if (std::max({place_of("name"), place_of("subblock"), place_of("host")}) < length(row.cells))
    return place_of("name");
  int best = -1;
  int best_rank = -1;
  for (int column = 0; column < length(row.cells); ++column) {
    const int rank = rank_as_host_column(row.cells[column]);
    if (rank < 0 || (best >= 0 && rank >= best_rank)) continue;
    best = column;
    best_rank = rank;
  }
  return best;
}

bool has_digit(std::string_view text) {
  return text.find_first_of("0123456789") != std::string_view::npos;
}

/// A column of paths such as `/pod/rack/machine` stands for a column for each of their parts.
std::vector<Column> with_paths_split(std::vector<Column> columns) {
  std::vector<Column> result;
  for (Column& column : columns) {
    const auto is_path = [](const std::string& cell) { return cell.starts_with('/'); };
    if (role_of_column(column.header) == ColumnRole::kAttribute ||
        std::ranges::none_of(column.cells, is_path)) {
      result.push_back(std::move(column));
      continue;
    }
    const std::size_t first = result.size();
    for (std::size_t row = 0; row < column.cells.size(); ++row) {
      const auto parts = words(column.cells[row], "/");
      if (length(parts) >= limits::kDimensions)
        reject("a path is past the limit of ", limits::kDimensions - 1, " parts");
      for (std::size_t part = 0; part < parts.size(); ++part) {
        if (first + part == result.size()) {
          result.push_back({concat(column.header, " part ", part + 1),
                            std::vector<std::string>(column.cells.size())});
        }
        result[first + part].cells[row] = parts[part];
      }
    }
  }
  return result;
}

class NodesCsvReader {
 public:
  explicit NodesCsvReader(const TextFile& file) : file_(file) {}

  HostTable run(const std::optional<NetworkSpec>& network) {
    for_each_row_or_comment(file_, [&](const Row& row) { read_row(row); });
    if (host_column_ < 0) {
      file_.reject_line(1, "found neither Slurm's topology, nor a listing of a fabric or a cloud, ",
                        "nor a header with a column named host");
    }
    if (hosts_.empty()) reject(file_.name, ": lists no hosts");
    const bool has_one_host_per_row = std::ranges::all_of(
        hosts_, [](const std::vector<std::string>& names) { return names.size() == 1; });
    auto [chosen, notes] = with_origin(file_.at(header_.line), [&] {
      columns_ = with_paths_split(std::move(columns_));
      return position_columns(columns_, has_one_host_per_row, network);
    });

    HostTable table{file_.name, std::nullopt, {}};
    table.notes = std::move(notes);
    for (const int column : chosen) table.level_names.push_back(columns_[column].header);
    for (int row = 0; row < length(hosts_); ++row) {
      std::vector<std::string> labels;
      for (const int column : chosen) {
        labels.push_back(columns_[column].cells[row]);
        if (labels.back().empty()) reject_empty(lines_[row], columns_[column].header);
      }
      for (std::string& host : hosts_[row]) {
        table.places.push_back({std::move(host), labels, lines_[row]});
      }
    }
    return table;
  }

 private:
  [[noreturn]] void reject_empty(int line, const std::string& header) const {
    file_.reject_line(line, "has nothing in the column ", quote(header));
  }

  void read_row(const Row& row) {
    if (hosts_.empty() && is_header(row)) {
      read_header(row);
    } else if (host_column_ >= 0 && !row.is_comment && row.cells != header_.cells &&
               !is_units_or_total(row)) {
      read_hosts(row);
    }
  }

  /// A title or a comment may have the word in it too, so a later header counts until there are
  /// hosts. A comment never replaces a plain header, and a sentence is no header.
  [[nodiscard]] bool is_header(const Row& row) const {
    const int column = host_column(row);
    if (column < 0) return false;
    if (host_column_ < 0) return true;
    if (row.is_comment) {
      return header_.is_comment && (column == 0 || host_column_ > 0 || row.delimiter != ' ');
    }
    if (lowercase(row.cells[column]) == "host") return true;
    return !has_digit(join(row.cells, "")) &&
           (header_.is_comment || row.cells.size() != header_.cells.size()) &&
           !is_units_or_total(row);
  }

  /// A row of units, such as `-,hops,hops`, or a ruler stands right under the header.
  [[nodiscard]] bool is_units_or_total(const Row& row) const {
    const std::string cell = host_column_ < length(row.cells) ? row.cells[host_column_] : "";
    const std::string name = column_name(cell);
    if (!hosts_.empty()) return name == "total" && cell.size() <= 6;
    const auto types = words("name text string str id unit units none");
    const bool is_no_host = name.empty() || name == "n a" || std::ranges::count(types, name) > 0;
    return is_no_host && !has_digit(join(row.cells, ""));
  }

  void read_header(const Row& row) {
    header_ = row;
    host_column_ = host_column(row);
    if (length(row.cells) > kMostColumns) {
      file_.reject_line(row.line, "is past the limit of ", kMostColumns, " columns");
    }
    columns_.clear();
    for (int column = 0; column < length(row.cells); ++column) {
      if (column != host_column_) columns_.push_back({row.cells[column], {}});
    }
  }

  void read_hosts(const Row& row) {
    if (row.cells.size() > header_.cells.size()) {
      file_.reject_line(row.line, "has ", row.cells.size(), " cells, but the header has ",
                        header_.cells.size());
    }
    if (host_column_ >= length(row.cells) || row.cells[host_column_].empty()) {
      reject_empty(row.line, header_.cells[host_column_]);
    }
    const std::string& hostlist = row.cells[host_column_];
    auto hosts = with_origin(file_.at(row.line), [&] {
      if (hostlist.find_first_of(" \t;") < hostlist.find_first_of("[,")) {
        reject(quote(hostlist), " is not a host name");
      }
      return expand_hostlist(hostlist, limits::kHosts - length(line_of_host_));
    });
    if (hosts.empty()) reject_empty(row.line, header_.cells[host_column_]);
    for (const std::string& host : hosts) {
      const auto [entry, is_new] = line_of_host_.try_emplace(lowercase(host), row.line);
      if (!is_new) {
        file_.reject_line(row.line, "host ", quote(host), " is already on line ", entry->second);
      }
    }
    hosts_.push_back(std::move(hosts));
    lines_.push_back(row.line);
    for (int column = 0; column < length(columns_); ++column) {
      const int cell = column < host_column_ ? column : column + 1;
      columns_[column].cells.push_back(cell < length(row.cells) ? label_of(row.cells[cell]) : "");
    }
  }

  /// A spreadsheet's error value stands for a cell that is missing.
  static std::string label_of(const std::string& cell) {
    return cell.starts_with('#') && (cell.ends_with('!') || cell.ends_with('?') || cell == "#N/A")
               ? ""
               : lowercase(cell);
  }

  const TextFile& file_;
  Row header_;
  int host_column_ = -1;
  std::vector<Column> columns_;
  /// For each row, its hosts and its line.
  std::vector<std::vector<std::string>> hosts_;
  std::vector<int> lines_;
  std::unordered_map<std::string, int> line_of_host_;
};

}  // namespace

HostTable read_nodes_csv(const TextFile& file, const std::optional<NetworkSpec>& network) {
  return NodesCsvReader(file).run(network);
}

}  // namespace georank
