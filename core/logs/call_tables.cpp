#include "core/logs/call_tables.hpp"

#include <algorithm>
#include <charconv>
#include <map>

#include "core/base/limits.hpp"
#include "core/base/numbers.hpp"
#include "core/io/log_table.hpp"

namespace georank {

std::string calls_csv(const CallTotals& calls) {
  std::string text = "function,calls,bytes\n";
  for (const FunctionTotals& function : calls.functions) {
    text += concat(function.name, ',', function.volume.count, ',', function.volume.bytes, '\n');
  }
  return text;
}

std::string sizes_csv(const CallTotals& calls) {
  std::string text = "least_bytes,most_bytes,messages,bytes\n";
  for (int size = 0; size < length(calls.sizes); ++size) {
    const std::uint64_t least = size == 0 ? 0 : std::uint64_t{1} << (size - 1);
    const Volume& volume = calls.sizes[size];
    if (volume.count > 0) {
      text += concat(least, ',', size == 0 ? 0 : 2 * least - 1, ',', volume.count, ',',
                     volume.bytes, '\n');
    }
  }
  return text;
}

std::string call_sites_csv(const CallTotals& calls) {
  std::string text = "mpi_function,module,offset,function,file,line,ranks,calls,bytes\n";
  for (const CallSite& site : calls.call_sites) {
    std::array<char, 17> offset{};
    std::to_chars(offset.data(), offset.data() + offset.size(), site.offset, 16);
    text += concat(site.mpi_function, ',', csv_cell(site.module), ",0x", offset.data(), ',',
                   csv_cell(site.function), ',', csv_cell(site.file), ',',
                   site.line > 0 ? concat(site.line) : "", ',', site.ranks, ',', site.volume.count,
                   ',', site.volume.bytes, '\n');
  }
  return text;
}

std::string times_csv(const CallTotals& calls) {
  constexpr int kDecimals = 6;
  std::string text = "function,seconds,least_seconds,most_seconds\n";
  for (const FunctionTotals& function : calls.functions) {
    text += concat(function.name, ',', fixed(function.seconds, kDecimals), ',',
                   fixed(function.least_seconds, kDecimals), ',',
                   fixed(function.most_seconds, kDecimals), '\n');
  }
  return text;
}

std::string collectives_csv(const Collectives& collectives) {
  std::string text = "function,set,size,root,calls,bytes,pairs,ranks,variant\n";
  std::vector<bool> is_listed(collectives.sets.size());
  for (const CollectiveUse& use : collectives.uses) {
    const RankSet& set = collectives.sets[use.set];
    const char* const pairs = use.volume.bytes == 0 ? ""
                              : use.is_modelled()   ? "modelled"
                                                    : "counted";
    text += concat(use.function, ',', use.set, ',', set.ranks.size(), ',',
                   use.root >= 0 ? concat(use.root) : "", ',', use.volume.count, ',',
                   use.volume.bytes, ',', pairs, ',',
                   is_listed[use.set] ? "" : format_rank_set(set), ',', use.variant.words(), '\n');
    is_listed[use.set] = true;
  }
  return text;
}

Collectives read_collectives_csv(const TextFile& file, int world_size) {
  Collectives collectives;
  // The rows may have been sorted, so the sets come first, in a pass of their own.
  std::map<int, int> index_of_set;
  for_each_log_row(file, {"set", "ranks"}, [&](const LogRow& row) {
    if (row.text(1).empty()) return;
    index_of_set[row.index(0, limits::kEdges)] = length(collectives.sets);
    with_origin(file.at(row.line()), [&] { collectives.add_stored_set(row.text(1), world_size); });
  });
  const auto read_use = [&](const LogRow& row) {
    const auto set = index_of_set.find(row.index(1, limits::kEdges));
    if (set == index_of_set.end()) file.reject_line(row.line(), "no row lists this set's ranks");
    CollectiveUse use{row.text(0),
                      set->second,
                      row.text(2).empty() ? -1 : row.index(2, world_size),
                      {row.count(3), row.count(4)}};
    with_origin(file.at(row.line()), [&] {
      use.variant = Variant::of_words(row.text(5));
      collectives.add_stored_use(use);
    });
  };
  for_each_log_row(file, {"function", "set", "root", "calls", "bytes"}, read_use, {"variant"});
  return collectives;
}

}  // namespace georank
