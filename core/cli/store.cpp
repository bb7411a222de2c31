#include <algorithm>
#include <ctime>
#include <iostream>

#include "core/cli/commands.hpp"
#include "core/report/run_report.hpp"
#include "core/settings/options.hpp"
#include "core/store/inventory.hpp"
#include "core/store/record_json.hpp"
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

Inventory sorted_inventory(const Store& store, const StoreFolder& folder) {
  Inventory inventory = take_inventory(store, folder);
  std::ranges::stable_sort(inventory.entries, {}, [](const ListedEntry& entry) {
    return std::tuple(entry.last.program, entry.last.ranks(), -entry.last.started);
  });
  return inventory;
}

void list_entries(const Store& store, const StoreFolder& folder) {
  const auto [entries, faults] = sorted_inventory(store, folder);
  const std::string title =
      concat(printable(folder.path().string()), &folder == &store.own() ? "" : " (only read)", ": ",
             entries.size(), entries.size() == 1 ? " entry" : " entries");
  Listing listing{
      title, 8, {{"program", "ranks", "runs", "placed", "last run", "id", "pattern", "gain"}}};
  Counts total;
  for (const auto& [last, order] : entries) {
    listing.rows.push_back(
        {last.program, concat(last.ranks()), concat(last.counts.runs), concat(last.counts.placed),
         local_time(last.started), entry_id(last.entry),
         last.pattern + (last.is_complete() ? "" : " (not complete)"), describe_gain(last, order)});
    total = total + last.counts;
  }
  std::cout << (entries.empty() ? title + '\n'
                                : concat(listing_as_text(listing, 500).substr(1),
                                         "  total: ", describe(total), '\n'));
  for (const std::string& fault : faults) std::cout << "  unusable: " << printable(fault) << '\n';
}

void print_as_json(const Store& store) {
  Json json{{"entries", Json::array()}, {"unusable", Json::array()}};
  for (const StoreFolder& folder : store.folders()) {
    const auto [entries, faults] = sorted_inventory(store, folder);
    for (const auto& [last, order] : entries) {
      json["entries"].push_back({{"id", entry_id(last.entry)},
                                 {"program", last.program},
                                 {"ranks", last.ranks()},
                                 {"runs", last.counts.runs},
                                 {"placed", last.counts.placed},
                                 {"saving", estimate_to_json(order.saving)},
                                 {"pattern", last.pattern},
                                 {"hold", order.hold ? Json(order.hold->code()) : Json()},
                                 {"cause", describe_cause(last, order)},
                                 {"store", folder.path().string()}});
    }
    for (const std::string& fault : faults) json["unusable"].push_back(fault);
  }
  std::cout << to_text(json);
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
  if (arguments.json) {
    print_as_json(store);
    return 0;
  }
  for (const StoreFolder& folder : store.folders()) list_entries(store, folder);
  return 0;
}

}  // namespace georank::cli
