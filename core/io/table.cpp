#include "core/io/table.hpp"

#include <algorithm>
#include <array>

namespace georank {
namespace {

/// A spreadsheet's error value starts like a comment, but stands for a cell that is missing.
bool is_comment(std::string_view text) {
  constexpr std::array kErrors{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"};
  return text.starts_with('#') &&
         std::ranges::none_of(kErrors, [&](const char* error) { return text.starts_with(error); });
}

bool is_skipped(std::string_view line) { return trim(line).empty() || is_comment(trim(line)); }

/// Judged on the last rows, since the first may be a title.
char detect_delimiter(std::string_view text) {
  if (lowercase(text.substr(0, 4)) == "sep=" && text.size() > 4) return text[4];
  constexpr std::string_view kDelimiters = "\t;|, ";
  std::array<int, kDelimiters.size()> rows_with{};
  int rows = 0;
  while (!text.empty() && rows < 50) {
    const auto end = text.rfind('\n');
    const auto line = text.substr(end + 1);
    text = text.substr(0, end == std::string_view::npos ? 0 : end);
    if (is_skipped(line)) continue;
    ++rows;
    const auto content = trim(line.substr(0, line.find(" #")));
    for (std::size_t i = 0; i < kDelimiters.size(); ++i) {
      rows_with[i] += static_cast<int>(content.find(kDelimiters[i]) != std::string_view::npos);
    }
  }
  for (std::size_t i = 0; i < kDelimiters.size(); ++i) {
    if (2 * rows_with[i] > rows) return kDelimiters[i];
  }
  return ',';
}

/// Takes a quoted cell's text from the front of `line`.
std::string take_quoted(std::string_view& line) {
  std::string cell;
  for (line.remove_prefix(1); !line.empty(); line.remove_prefix(1)) {
    if (line.starts_with('"')) {
      line.remove_prefix(1);
      if (!line.starts_with('"')) break;
    }
    cell += line.front();
  }
  return cell;
}

void split_cells(std::string_view line, Row& row) {
  row.cells.clear();
  while (true) {
    while (line.starts_with(' ') || (row.delimiter != '\t' && line.starts_with('\t'))) {
      line.remove_prefix(1);
    }
    if (is_comment(line)) break;
    std::string cell = line.starts_with('"') ? take_quoted(line) : "";
    // A delimiter inside a hostlist's brackets belongs to the cell.
    std::size_t end = 0;
    for (bool in_brackets = false; end < line.size(); ++end) {
      if (line[end] == '[' || line[end] == ']') in_brackets = line[end] == '[';
      if (!in_brackets && line[end] == row.delimiter) break;
      if (line[end] == '#' && is_comment(line.substr(end)) &&
          (end == 0 || line[end - 1] == ' ' || line[end - 1] == '\t')) {
        line = line.substr(0, end--);
      }
    }
    cell += line.substr(0, end);
    row.cells.emplace_back(trim(cell));
    if (end >= line.size()) break;
    line.remove_prefix(end + 1);
  }
  while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
}

/// numpy writes a header as it is given, so it may be parted otherwise than the rows.
void split_comment(std::string_view line, Row& row) {
  line.remove_prefix(std::min(line.find_first_not_of("# \t"), line.size()));
  if (row.delimiter == ' ' || line.find(row.delimiter) == std::string_view::npos) {
    const auto other = line.find_first_of("\t;|,");
    row.delimiter = other == std::string_view::npos ? ' ' : line[other];
  }
  split_cells(line, row);
}

void visit_rows(const TextFile& file, bool with_comments,
                const std::function<void(const Row&)>& visit) {
  const char delimiter = detect_delimiter(file.text);
  Row row;
  for_each_line(file.text, [&](int number, std::string_view line) {
    if ((number == 1 && lowercase(line).starts_with("sep=")) || line.starts_with("```")) return;
    row.line = number;
    row.delimiter = delimiter;
    row.is_comment = is_comment(trim(line));
    if (row.is_comment && !with_comments) return;
    (row.is_comment ? split_comment : split_cells)(line, row);
    if (!row.cells.empty()) visit(row);
  });
}

}  // namespace

void for_each_row(const TextFile& file, const std::function<void(const Row&)>& visit) {
  visit_rows(file, false, visit);
}

void for_each_row_or_comment(const TextFile& file, const std::function<void(const Row&)>& visit) {
  visit_rows(file, true, visit);
}

std::string column_name(std::string_view cell) {
  return lowercase(join(words(cell.substr(0, cell.find_first_of("([")), " \t_-./:#*"), " "));
}

std::optional<double> NumberReader::peek(std::string_view text) {
  const auto comma = text.find(',');
  if (comma == std::string_view::npos) return to_number(text);
  return to_number(std::string(text).replace(comma, 1, 1, '.'));
}

double NumberReader::read(std::string_view text, int line) {
  const auto value = peek(text);
  if (!value) file_.reject_line(line, quote(text), " is not a number");
  const auto at = text.find_first_of(".,");
  if (at == std::string_view::npos) return *value;
  if (mark_ != 0 && mark_ != text[at]) {
    file_.reject_line(line, quote(text), ": the file has both decimal points and decimal commas");
  }
  mark_ = text[at];
  if (!mark_is_certain_) {
    const double size = std::abs(*value);
    mark_is_certain_ = text.size() - at != 4 || size < 1 || size >= 1000;
    if (first_doubt_.empty()) first_doubt_ = concat(file_.at(line), ": ", quote(text));
  }
  return *value;
}

void NumberReader::check_commas() const {
  if (mark_ == ',' && !mark_is_certain_) {
    reject(first_doubt_,
           ": the comma could mark decimals or thousands; use a decimal point, or no mark");
  }
}

void NumberReader::check_points(char delimiter) const {
  if (delimiter == ';' && mark_ == '.' && !mark_is_certain_) {
    reject(first_doubt_, ": the point could mark decimals or thousands; leave out the mark");
  }
}

std::string csv_cell(std::string_view text) {
  std::string cell = printable(text);
  if (const auto start = trim(cell); start.find_first_of("=+-@") == 0) cell.insert(0, "'");
  if (cell.find_first_of(",;\"#[]") == std::string::npos) return cell;
  std::string quoted = "\"";
  for (const char c : cell) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

}  // namespace georank
