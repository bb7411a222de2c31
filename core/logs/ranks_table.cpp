#include "core/logs/ranks_table.hpp"

#include "core/io/log_table.hpp"

namespace georank {
namespace {

std::vector<std::string> quantity_keys() {
  std::vector<std::string> keys;
  keys.reserve(kQuantities.size());
  for (const QuantityFacts& quantity : kQuantities) keys.emplace_back(quantity.key);
  return keys;
}

}  // namespace

std::string ranks_csv(const QuantityTable& table, const Machine& machine, const Mapping& mapping) {
  std::string text = concat("rank,host,", join(quantity_keys(), ","), '\n');
  for (int rank = 0; rank < length(table); ++rank) {
    text += concat(rank, ',', csv_cell(machine.host(machine.node_of_slot[mapping[rank]])));
    for (int i = 0; i < length(kQuantities); ++i) {
      text += ',' + fixed(table[rank][i], kQuantities[i].is_in_bytes ? 0 : 6);
    }
    text += '\n';
  }
  return text;
}

QuantityTable read_ranks_csv(const TextFile& file, int world_size) {
  QuantityTable table(world_size);
  const auto read_row = [&](const LogRow& row) {
    Amounts& amounts = table[row.index(0, world_size)];
    for (int i = 0; i < length(kQuantities); ++i) {
      // Logs lack the quantities that came after them.
      if (row.text(1 + i).empty()) continue;
      amounts[i] = kQuantities[i].is_in_bytes ? row.amount(1 + i) : row.seconds(1 + i);
    }
  };
  for_each_log_row(file, {"rank"}, read_row, quantity_keys());
  return table;
}

}  // namespace georank
