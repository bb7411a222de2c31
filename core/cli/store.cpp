#include <algorithm>
#include <iostream>

#include "core/base/names.hpp"
#include "core/cli/commands.hpp"
#include "core/report/findings.hpp"
#include "core/settings/options.hpp"
#include "core/store/store.hpp"
#include "core/store/store_entry.hpp"
#include "core/verdict/reasons.hpp"

namespace georank::cli {
namespace {

namespace fs = std::filesystem;

void list_entries(const fs::path& folder, bool is_written) {
  std::vector<EntryHead> heads;
  std::vector<std::string> faults;
  for (const fs::path& path : Store::entries_in(folder)) {
    try {
      heads.push_back(read_entry_head(path));
    } catch (const InputError& error) {
      faults.emplace_back(error.what());
    }
  }
  std::ranges::stable_sort(
      heads, {}, [](const EntryHead& head) { return std::pair(head.program, head.sample.ranks); });
  const std::string title = concat(printable(folder.string()), is_written ? "" : " (only read)",
                                   ": ", heads.size(), heads.size() == 1 ? " entry" : " entries");
  Listing listing{title, 5, {{"program", "ranks", "runs", "pattern", "gain"}}};
  for (const EntryHead& head : heads) {
    listing.rows.push_back({head.program, concat(head.sample.ranks), concat(head.runs),
                            head.pattern + (head.is_complete ? "" : " (not complete)"),
                            describe_gain(head)});
  }
  std::cout << (heads.empty() ? title + '\n' : listing_as_text(listing, 200).substr(1));
  for (const std::string& fault : faults) std::cout << "  unusable: " << printable(fault) << '\n';
}

/// Goes by the names of the folders, so that damaged entries are dropped too.
void forget(const Store& store, const std::string& program) {
  const fs::path& folder = store.folders()[0];
  const std::string name = as_file_name(fs::path(program).filename().string());
  int dropped = 0;
  for (const fs::path& path : Store::entries_in(folder)) {
    const std::string own = path.parent_path().filename();
    if (own.substr(0, own.rfind('-')) != name) continue;
    fs::remove(path);
    for (const fs::path& mark : store.marks_of(path.lexically_relative(folder))) fs::remove(mark);
    std::error_code not_yet_empty;
    fs::remove(path.parent_path(), not_yet_empty);
    ++dropped;
  }
  if (dropped == 0) reject(folder.string(), ": has no entry of the program ", quote(program));
  std::cout << concat("dropped ", dropped, dropped == 1 ? " entry of " : " entries of ",
                      printable(program), '\n');
}

}  // namespace

int run_store(const Arguments& arguments) {
  const Options options = parse_options(arguments.settings(kStore));
  const std::string setting = !arguments.operands.empty() ? arguments.operands[0]
                              : !options.store.empty()    ? options.store
                                                          : "on";
  const Store store(setting, options.store_megabytes);
  if (!arguments.forgotten.empty()) {
    forget(store, arguments.forgotten);
    return 0;
  }
  for (const fs::path& folder : store.folders()) list_entries(folder, folder == store.folders()[0]);
  return 0;
}

}  // namespace georank::cli
