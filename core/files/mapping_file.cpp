#include "core/files/mapping_file.hpp"

#include <algorithm>

#include "core/io/table.hpp"

namespace georank {

Mapping read_mapping(const TextFile& file, int ranks, int slots) {
  Mapping mapping;
  std::vector<int> line_of_slot(slots);
  std::string title;
  for_each_row(file, [&](const Row& row) {
    const auto slot = to_whole_number(row.cells[0]);
    const auto complaint = [&] {
      return concat(file.at(row.line), ": ", quote(join(row.cells, " ")),
                    " is not one slot from 0 to ", slots - 1,
                    row.cells.size() > 1
                        ? "; Cray's rank order is read if the file is named MPICH_RANK_ORDER"
                        : "");
    };
    if (mapping.empty() && !NumberReader::peek(row.cells[0])) {
      title = complaint();
      return;
    }
    if (!slot || row.cells.size() > 1 || *slot < 0 || *slot >= slots) reject(complaint());
    if (ranks <= slots && line_of_slot[*slot] > 0) {
      file.reject_line(row.line, "slot ", *slot, " is already taken on line ", line_of_slot[*slot]);
    }
    line_of_slot[*slot] = row.line;
    mapping.push_back(static_cast<int>(*slot));
  });
  if (length(mapping) < ranks && !title.empty()) reject(title);
  if (length(mapping) != ranks) {
    reject(file.name, ": has slots for ", mapping.size(), " ranks, but there are ", ranks);
  }
  return mapping;
}

}  // namespace georank
