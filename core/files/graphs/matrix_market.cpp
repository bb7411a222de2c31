#include "core/files/graphs/matrix_market.hpp"

#include <algorithm>
#include <set>

#include "core/base/limits.hpp"
#include "core/files/graphs/volumes.hpp"
#include "core/settings/values.hpp"

namespace georank {
namespace {

constexpr std::string_view kBannerMarks = " \t,;\"%";

/// A file that has been through a spreadsheet has commas, semicolons or quotes between its fields.
std::vector<std::string_view> fields_of(std::string_view line) {
  auto fields = words(line.substr(0, line.find_first_of("%#")), " \t;\"");
  if (fields.size() == 1 || (!fields.empty() && fields[0].ends_with(','))) {
    fields = words(line.substr(0, line.find_first_of("%#")), " \t,\"");
  }
  if (!fields.empty()) {
    fields.back() = fields.back().substr(0, fields.back().find_last_not_of(',') + 1);
  }
  return fields;
}

class MatrixMarketReader {
 public:
  explicit MatrixMarketReader(const TextFile& file) : file_(file), numbers_(file) {}

  Graph run() {
    for_each_line(file_.text, [&](int number, std::string_view line) {
      line_ = number;
      if (!has_banner_) {
        read_banner(lowercase(line));
      } else if (const auto fields = fields_of(line); fields.empty()) {
        return;
      } else if (size_ == 0) {
        read_size(fields);
      } else {
        read_entry(fields);
      }
    });
    if (!has_banner_) {
      file_.reject_line(1, "the Matrix Market banner is missing, such as ",
                        "'%%MatrixMarket matrix coordinate real general'");
    }
    if (size_ == 0) file_.reject_line(line_, "the line with the matrix's size is missing");
    if (std::ssize(flows_) != expected_) {
      file_.reject_line(line_, "the file ends after ", flows_.size(), " of its ", expected_,
                        " entries");
    }
    numbers_.check_commas();
    return build();
  }

 private:
  void read_banner(const std::string& line) {
    if (!is_matrix_market_banner(line)) return;
    const auto fields = words(line, kBannerMarks);
    has_banner_ = true;
    if (fields.size() != 5) {
      file_.reject_line(line_, "the banner needs an object, format, field and symmetry");
    }
    with_origin(file_.at(line_), [&] {
      values::choice(fields[1], {"matrix"});
      is_dense_ = values::choice(fields[2], {"coordinate", "array"}) == 1;
      has_values_ = values::choice(fields[3], {"pattern", "integer", "real", "double"}) > 0;
      is_symmetric_ = values::choice(fields[4], {"general", "symmetric"}) == 1;
    });
  }

  [[nodiscard]] std::int64_t whole(std::string_view text, std::int64_t least, std::int64_t most,
                                   const char* what) const {
    const auto value = to_whole_number(text);
    if (!value || *value < least || *value > most) {
      file_.reject_line(line_, what, " must be from ", least, " to ", most, ", not ", quote(text));
    }
    return *value;
  }

  void read_size(const std::vector<std::string_view>& fields) {
    if (fields.size() != (is_dense_ ? 2U : 3U)) {
      file_.reject_line(line_, "expected the numbers of rows, columns",
                        is_dense_ ? "" : " and entries");
    }
    const auto rows = whole(fields[0], 1, limits::kRanks, "the number of rows (limit on ranks)");
    if (to_whole_number(fields[1]) != rows) {
      file_.reject_line(line_, "the matrix must be square, with a row and a column for each rank");
    }
    size_ = static_cast<int>(rows);
    expected_ = is_dense_
                    ? (is_symmetric_ ? rows * (rows + 1) / 2 : rows * rows)
                    : whole(fields[2], 0, limits::kEdges, "the number of entries (limit on edges)");
  }

  void read_entry(const std::vector<std::string_view>& fields) {
    const std::size_t wanted = is_dense_ ? 1 : (has_values_ ? 3 : 2);
    if (fields.size() != wanted) {
      file_.reject_line(line_, "expected ", wanted, " fields, found ", fields.size());
    }
    if (std::ssize(flows_) == expected_) {
      file_.reject_line(line_, "there are more than the ", expected_,
                        " entries that the file announces");
    }
    Flow flow = next_dense_;
    if (!is_dense_) {
      flow.source = static_cast<int>(whole(fields[0], 1, size_, "a row")) - 1;
      flow.destination = static_cast<int>(whole(fields[1], 1, size_, "a column")) - 1;
    } else if (++next_dense_.source == size_) {
      ++next_dense_.destination;
      next_dense_.source = is_symmetric_ ? next_dense_.destination : 0;
    }
    flow.volume = has_values_ ? read_volume(file_, numbers_, fields.back(), line_) : 1;
    flows_.push_back(flow);
    if (is_symmetric_) lines_.push_back(line_);
  }

  /// An entry with its mirror image could mean the volume once or twice.
  void reject_mirrored_entries() const {
    std::set<std::pair<int, int>> upper;
    for (const Flow& flow : flows_) {
      if (flow.source < flow.destination) upper.emplace(flow.source, flow.destination);
    }
    for (int i = 0; i < length(flows_); ++i) {
      if (upper.contains({flows_[i].destination, flows_[i].source}) &&
          flows_[i].source != flows_[i].destination) {
        file_.reject_line(lines_[i], "a symmetric file lists this entry and its mirror image; ",
                          "drop one, or call the file general");
      }
    }
  }

  Graph build() {
    if (is_symmetric_) {
      reject_mirrored_entries();
      return Graph::undirected(size_, flows_);
    }
    return graph_of_matrix(size_, flows_);
  }

  const TextFile& file_;
  NumberReader numbers_;
  int line_ = 0;
  bool has_banner_ = false;
  bool is_dense_ = false;
  bool has_values_ = false;
  bool is_symmetric_ = false;
  int size_ = 0;
  std::int64_t expected_ = 0;
  Flow next_dense_;
  std::vector<Flow> flows_;
  std::vector<int> lines_;
};

}  // namespace

bool is_matrix_market_banner(std::string_view line) {
  line.remove_prefix(std::min(line.find_first_not_of(kBannerMarks), line.size()));
  return lowercase(line.substr(0, line.find_first_of(kBannerMarks))) == "matrixmarket";
}

Graph read_matrix_market(const TextFile& file) { return MatrixMarketReader(file).run(); }

}  // namespace georank
