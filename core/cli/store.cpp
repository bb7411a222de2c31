#include <algorithm>
#include <ctime>
#include <iostream>

#include "core/cli/commands.hpp"
#include "core/report/findings.hpp"
#include "core/settings/options.hpp"
#include "core/store/inventory.hpp"
#include "core/verdict/reasons.hpp"

namespace georank::cli {
namespace {

std::string local_time(double seconds) {
  const auto time = static_cast<std::time_t>(std::min(seconds, 1e11));
  std::tm local{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%Y-%m-%d %H:%M", localtime_r(&time, &local));
  return text.data();
}

void list_entries(const StoreFolder& folder, bool is_written) {
  auto [entries, faults] = take_inventory(folder);
  std::ranges::stable_sort(entries, {}, [](const ListedEntry& entry) {
    return std::tuple(entry.head.program, entry.head.sample.ranks, -entry.time);
  });
  const std::string title =
      concat(printable(folder.path().string()), is_written ? "" : " (only read)", ": ",
             entries.size(), entries.size() == 1 ? " entry" : " entries");
  Listing listing{
      title, 8, {{"program", "ranks", "runs", "placed", "last run", "id", "pattern", "gain"}}};
  RunCounts total;
  for (const auto& [name, head, time] : entries) {
    listing.rows.push_back({head.program, concat(head.sample.ranks), concat(head.counts.runs),
                            concat(head.counts.placed), local_time(time), entry_id(name),
                            head.pattern + (head.last.is_complete ? "" : " (not complete)"),
                            describe_gain(head)});
    total += head.counts;
  }
  std::cout << (entries.empty() ? title + '\n'
                                : concat(listing_as_text(listing, 300).substr(1),
                                         "  total: ", describe(total), '\n'));
  for (const std::string& fault : faults) std::cout << "  unusable: " << printable(fault) << '\n';
}

void forget(const Store& store, const std::string& what) {
  const int dropped = forget_entries(store, what);
  if (dropped == 0) {
    reject(store.own().path().string(), ": has no entry of the program ", quote(what),
           ", and none with that id");
  }
  std::cout << concat("dropped ", dropped, dropped == 1 ? " entry of " : " entries of ",
                      printable(what), '\n');
}

}  // namespace

int run_store(const Arguments& arguments) {
  const Options options = parse_options(arguments.settings(kStore));
  const Store store = Store::for_command(!arguments.operands.empty() ? arguments.operands[0]
                                         : !options.store.empty()    ? options.store
                                                                     : "on");
  if (!arguments.forgotten.empty()) {
    forget(store, arguments.forgotten);
    return 0;
  }
  for (const StoreFolder& folder : store.folders()) list_entries(folder, &folder == &store.own());
  return 0;
}

}  // namespace georank::cli
