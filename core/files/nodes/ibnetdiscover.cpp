#include <algorithm>

#include "core/files/nodes/fabric.hpp"
#include "core/files/nodes/nodes_file.hpp"

namespace georank {
namespace {

/// The text in the first pair of `mark`s, or nothing.
std::string_view between(std::string_view text, char mark) {
  const auto open = text.find(mark);
  const auto close = text.find(mark, open + 1);
  return close == std::string_view::npos ? "" : text.substr(open + 1, close - open - 1);
}

class IbnetdiscoverReader {
 public:
  explicit IbnetdiscoverReader(const TextFile& file) : file_(file) {}

  HostTable run() {
    for_each_line(file_.text, [&](int number, std::string_view line) {
      line_ = number;
      line = trim(line);
      const std::string first = lowercase(line.substr(0, line.find_first_of(" \t")));
      if (line.starts_with('[')) {
        read_port(line);
      } else if (is_ibnetdiscover_line(line) && line.find('"') != std::string_view::npos &&
                 first != "sw" && line.find('\'') > line.find('"')) {
        current_ = device(line);
      } else if (first == "sw" || first == "ca") {
        read_ports_row(line);
      }
    });
    return fabric_.as_tree();
  }

 private:
  /// A line names a device as "S-GUID" or "H-GUID", and describes it in the comment.
  int device(std::string_view line) {
    const auto comment = std::min(line.find('#'), line.size());
    const auto name = between(line.substr(0, comment), '"');
    if (name.size() < 3 || name[1] != '-') {
      file_.reject_line(line_, "expected a device such as \"S-0002c90200400e30\"");
    }
    return fabric_.device(static_cast<char>(name[0] & ~0x20), name,
                          between(line.substr(comment), '"'), line_);
  }

  void read_port(std::string_view line) {
    if (current_ < 0) file_.reject_line(line_, "a port comes before any Switch or Ca line");
    fabric_.link(current_, device(line));
  }

  /// `ibnetdiscover --ports` writes "TYPE lid port GUID ... - TYPE lid port GUID ( 'A' - 'B' )".
  void read_ports_row(std::string_view line) {
    const auto fields = words(line.substr(0, line.find('(')));
    const auto dash = std::ranges::find(fields, "-");
    const auto descriptions = split(line, "'");
    if (dash - fields.begin() < 4 || fields.end() - dash < 5 || descriptions.size() < 5) return;
    const auto kind = [](std::string_view type) {
      return lowercase(type) == "sw" ? 'S' : lowercase(type) == "ca" ? 'H' : 'R';
    };
    const int from = fabric_.device(kind(fields[0]), fields[3], descriptions[1], line_);
    fabric_.link(from, fabric_.device(kind(dash[1]), dash[4], descriptions[3], line_));
  }

  const TextFile& file_;
  int line_ = 0;
  int current_ = -1;
  Fabric fabric_{file_};
};

}  // namespace

bool is_ibnetdiscover_line(std::string_view line) {
  const std::string lower = lowercase(line.substr(0, 64));
  const auto fields = words(lower);
  if (fields.empty()) return false;
  for (const char* key : {"vendid=", "sysimgguid=", "switchguid=", "caguid="}) {
    if (fields[0].starts_with(key)) return true;
  }
  if (fields.size() < 3 || !to_integer(fields[1])) return false;
  if (fields[0] == "switch" || fields[0] == "ca" || fields[0] == "hca" || fields[0] == "rt") {
    if (fields[2].size() > 3 && fields[2][0] == '"' && fields[2][2] == '-') return true;
  }
  return (fields[0] == "sw" || fields[0] == "ca") && fields.size() > 4 &&
         fields[3].starts_with("0x");
}

HostTable read_ibnetdiscover(const TextFile& file) { return IbnetdiscoverReader(file).run(); }

}  // namespace georank
