#include "core/files/hostfile.hpp"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <set>
#include <unordered_map>

#include "core/base/log.hpp"
#include "core/base/numbers.hpp"
#include "core/files/column_names.hpp"
#include "core/files/hostfile_line.hpp"
#include "core/io/hostlist.hpp"
#include "core/io/json.hpp"
#include "core/io/table.hpp"

namespace georank {
namespace {

class Collector {
 public:
  void add(const HostEntry& entry) {
    if (entry.slots == 0) return;
    for (std::string& host : expand_hostlist(entry.hostlist, limits::kHosts - length(index_))) {
      const auto [known, is_new] = index_.try_emplace(lowercase(host), length(index_));
      if (is_new) result_.hosts.push_back(std::move(host));
      has_counts_ = has_counts_ || !is_new || entry.slots > 0;
      const int count = std::max(entry.slots, 1);
      if (count > limits::kRanks - length(result_.host_of_slot)) {
        reject("is past the limit of ", limits::kRanks, " slots");
      }
      result_.host_of_slot.insert(result_.host_of_slot.end(), count, known->second);
    }
  }

  [[nodiscard]] bool is_empty() const { return index_.empty(); }

  HostSlots finish(const std::string& source) {
    if (is_empty()) reject(source, ": lists no hosts");
    if (!has_counts_) result_.host_of_slot.clear();
    return std::move(result_);
  }

 private:
  HostSlots result_;
  std::unordered_map<std::string, int> index_;
  bool has_counts_ = false;
};

bool has_digit(std::string_view text) {
  return text.find_first_of("0123456789") != std::string_view::npos;
}

/// A sentence above the first host. It begins with a word, and the next word is no count.
bool is_title(std::string_view line) {
  const auto parts = words(line, " \t\"");
  return parts.size() > 1 && !has_digit(parts[0]) && parts[0].find(',') == std::string_view::npos &&
         line.find('=') == std::string_view::npos && parts[1].find_first_of(":0123456789") != 0;
}

/// Reads a table with a column of hosts and one of slots. Returns false if there is no such header.
bool read_table(const TextFile& file, Collector& collector) {
  int hosts = -1;
  int slots = -1;
  const auto slot_names = words("slots slot count ranks tasks np cpus ncpus cores processes");
  for_each_row(file, [&](const Row& row) {
    if (collector.is_empty() && !has_digit(join(row.cells, ""))) {
      const auto host = std::ranges::find_if(
          row.cells, [](const std::string& cell) { return rank_as_host_column(cell) >= 0; });
      const auto count = std::ranges::find_if(row.cells, [&](const std::string& cell) {
        return std::ranges::count(slot_names, column_name(cell)) > 0;
      });
      if (host != row.cells.end() && count != row.cells.end()) {
        hosts = static_cast<int>(host - row.cells.begin());
        slots = static_cast<int>(count - row.cells.begin());
      }
      return;
    }
    if (hosts < 0 || lowercase(row.cells[0]) == "total") return;
    with_origin(file.at(row.line), [&] {
      if (length(row.cells) <= std::max(hosts, slots) || row.cells[hosts].empty()) {
        reject("needs a host and its slots");
      }
      collector.add({row.cells[hosts], parse_slot_count(row.cells[slots])});
    });
  });
  return hosts >= 0;
}

/// Flux's R lists cores and not slots, so it gives only the hosts.
void read_flux_resources(const TextFile& file, Collector& collector) {
  read_json(file, [&](const Json& json) {
    for (const Json& hostlist : json.at("execution").at("nodelist"))
      collector.add({hostlist.get<std::string>(), -1});
  });
}

/// LSF's affinity file has a line for each slot, with its host and its processors. It differs from
/// a list of counts in that a host follows itself, and never with the same processors.
bool read_lsf_affinity(const TextFile& file, Collector& collector) {
  std::vector<std::string_view> hosts;
  std::set<std::pair<std::string_view, std::string_view>> seen;
  bool fits = true;
  for_each_line(file.text, [&](int /*number*/, std::string_view line) {
    const auto fields = words(line.substr(0, line.find('#')));
    if (fields.empty() || !fits) return;
    const auto is_list = [](std::string_view field) {
      return field.find_first_not_of("0123456789,") == std::string_view::npos;
    };
    fits = fields.size() > 1 && std::all_of(fields.begin() + 1, fields.end(), is_list) &&
           seen.emplace(fields[0], fields[1]).second;
    hosts.push_back(fields[0]);
  });
  if (!fits || std::ranges::adjacent_find(hosts) == hosts.end()) return false;
  with_origin(file.name, [&] {
    for (const std::string_view host : hosts) collector.add({std::string(host), 1});
  });
  return true;
}

/// As in `k1:2,k2:2`, or LSF's `k1 2 k2 2`.
bool has_counts(std::string_view setting) {
  const auto parts = words(setting);
  return setting.find(':') != std::string::npos ||
         (parts.size() > 1 && !to_integer(parts[0]) && to_integer(parts[1]));
}

void warn_of_launch_node(const HostSlots& allocation) {
  std::vector<int> slots(allocation.hosts.size());
  for (const int host : allocation.host_of_slot) ++slots[host];
  if (slots.size() < 2 || slots[0] != 1 || slots[1] == 1 ||
      std::ranges::count(slots, slots[1]) < length(slots) - 1)
    return;
  log::warn(concat(
      "hosts: ", quote(allocation.hosts[0]), " comes first with one slot, and all others have ",
      slots[1], "; if it is the launch node, as LSF lists it, leave it out, since it gets a rank"));
}

/// A name that looks like a file's is one even if it is missing, so that a slip is no host.
bool names_a_file(const std::string& setting) {
  const std::filesystem::path path(setting);
  std::error_code ignored;
  if (setting.find('/') != std::string::npos ||
      (std::filesystem::exists(path, ignored) && !std::filesystem::is_directory(path, ignored))) {
    return true;
  }
  const auto endings = words("txt csv gz list hosts hostfile nodefile machinefile");
  return std::ranges::count(endings, split(lowercase(setting), ".").back()) > 0;
}

}  // namespace

HostSlots read_hostfile(const TextFile& file) {
  Collector collector;
  if (is_json_with(file, "R_lite")) {
    read_flux_resources(file, collector);
    return collector.finish(file.name);
  }
  if (read_table(file, collector) || read_lsf_affinity(file, collector))
    return collector.finish(file.name);
  for_each_line(file.text, [&](int number, std::string_view line) {
    line = line.substr(0, std::min(line.find('#'), line.find("//")));
    const bool is_header = !has_digit(line) && rank_as_host_column(trim(line)) >= 0;
    if (collector.is_empty() && (is_header || is_title(line))) return;
    with_origin(file.at(number), [&] {
      for (const HostEntry& entry : parse_hostfile_line(line)) collector.add(entry);
    });
  });
  return collector.finish(file.name);
}

HostSlots load_hosts(const std::string& setting) {
  if (setting.empty()) return {};
  HostSlots allocation = with_origin("hosts", [&] {
    if (names_a_file(setting)) return read_hostfile(TextFile::read(setting));
    if (has_counts(setting)) {
      Collector collector;
      for (const HostEntry& entry : parse_hostfile_line(setting)) collector.add(entry);
      return collector.finish(quote(setting));
    }
    HostSlots result{expand_hostlist(setting), {}};
    std::set<std::string> seen;
    for (const std::string& host : result.hosts) {
      if (!seen.insert(lowercase(host)).second) reject(quote(host), " is listed twice");
    }
    return result;
  });
  warn_of_launch_node(allocation);
  return allocation;
}

std::string allocation_hint() {
  for (const char* name : {"SLURM_JOB_NODELIST", "SLURM_NODELIST", "PBS_NODEFILE",
                           "LSB_DJOB_HOSTFILE", "PE_HOSTFILE", "OAR_NODEFILE", "COBALT_NODEFILE"}) {
    const char* const value = std::getenv(name);
    if (value == nullptr || *value == '\0') continue;
    return concat("hosts is not set, so this is not the current allocation; --hosts \"$", name,
                  "\" would give its hosts");
  }
  return "";
}

}  // namespace georank
