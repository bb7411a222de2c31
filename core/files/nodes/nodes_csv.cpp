#include <algorithm>
#include <array>
#include <unordered_map>

#include "core/files/coords_file.hpp"
#include "core/files/hostlist.hpp"
#include "core/files/nodes/nodes_file.hpp"
#include "core/files/table.hpp"

namespace georank {
namespace {

/// The column of the hosts if this row is the header, and else -1.
int host_column(const Row& row) {
  constexpr std::array<std::string_view, 9> kNames{
      "host", "hostname", "host name", "host_name", "hosts", "node", "nodename", "nodes", "name"};
  for (const auto name : kNames) {
    const auto found = std::ranges::find(row.cells, name, lowercase);
    if (found != row.cells.end()) return static_cast<int>(found - row.cells.begin());
  }
  return -1;
}

bool is_remark(std::string_view name) {
  const auto names = words("note notes comment comments remark remarks description");
  return name.empty() || std::ranges::count(names, lowercase(name)) > 0;
}

/// Moves a column of the lowest switches behind the columns that are surely above it.
void order_levels(const std::vector<std::string>& header, std::vector<int>& columns) {
  const auto level = [&](int column) {
    const auto is_in = [&](const char* names) {
      return std::ranges::count(words(names), lowercase(header[column])) > 0;
    };
    return is_in("root top core spine pod group") ? 0 : is_in("leaf switch") ? 1 : -1;
  };
  if (std::ranges::count(columns, -1, level) == 0) std::ranges::stable_sort(columns, {}, level);
}

class Reader {
 public:
  explicit Reader(const TextFile& file) : file_(file), table_{file.name, std::nullopt, {}} {}

  HostTable run() {
    for_each_row(file_, [&](const Row& row) {
      // A title may have the word in it too, so a later header counts until there are hosts.
      if (table_.places.empty() && host_column(row) >= 0 &&
          (host_column_ < 0 || lowercase(row.cells[host_column(row)]) == "host")) {
        read_header(row);
      } else if (host_column_ >= 0 && row.cells != header_) {
        read_hosts(row);
      }
    });
    if (host_column_ < 0) {
      file_.reject_line(1, "found neither Slurm's topology nor a header with a column named host");
    }
    if (table_.places.empty()) reject(file_.name, ": lists no hosts");
    return std::move(table_);
  }

 private:
  void read_header(const Row& row) {
    header_ = row.cells;
    host_column_ = host_column(row);
    columns_.clear();
    for (int column = 0; column < length(header_); ++column) {
      if (column != host_column_ && !is_remark(header_[column])) columns_.push_back(column);
    }
    order_levels(header_, columns_);
    columns_ = axis_columns(header_, columns_);
  }

  void read_hosts(const Row& row) {
    if (row.cells.size() > header_.size()) {
      file_.reject_line(row.line, "has ", row.cells.size(), " cells, but the header has ",
                        header_.size());
    }
    const auto cell = [&](int column) -> const std::string& {
      if (column >= length(row.cells) || row.cells[column].empty()) {
        file_.reject_line(row.line, "has nothing in the column ", quote(header_[column]));
      }
      return row.cells[column];
    };
    std::vector<std::string> labels;
    for (const int column : columns_) labels.push_back(lowercase(cell(column)));
    const std::string& hostlist = cell(host_column_);
    const auto hosts = with_origin(file_.at(row.line), [&] {
      if (hostlist.find_first_of(" \t;") < hostlist.find('[')) {
        reject(quote(hostlist), " is not a host name");
      }
      return expand_hostlist(hostlist, limits::kHosts - length(table_.places));
    });
    for (const std::string& host : hosts) {
      const auto [entry, is_new] = line_of_host_.try_emplace(lowercase(host), row.line);
      if (!is_new) {
        file_.reject_line(row.line, "host ", quote(host), " is already on line ", entry->second);
      }
      table_.places.push_back({host, labels, row.line});
    }
  }

  const TextFile& file_;
  HostTable table_;
  std::vector<std::string> header_;
  int host_column_ = -1;
  std::vector<int> columns_;
  std::unordered_map<std::string, int> line_of_host_;
};

}  // namespace

HostTable read_nodes_csv(const TextFile& file) { return Reader(file).run(); }

}  // namespace georank
