#include <filesystem>
#include <iostream>
#include <set>

#include "core/base/error.hpp"
#include "core/cli/commands.hpp"
#include "core/cli/inspect.hpp"
#include "core/cli/levels.hpp"
#include "core/cli/shims.hpp"
#include "core/io/text_file.hpp"
#include "core/load/load.hpp"
#include "core/store/networks.hpp"
#include "core/store/store_run.hpp"
#include "core/verdict/network_words.hpp"
#include "core/verdict/reasons.hpp"

namespace georank::cli {
namespace {

void say(std::string topic, const std::string& text) {
  topic.resize(10, ' ');
  std::cout << topic << printable(text) << '\n';
}

/// Returns why no rank would move, or nothing.
std::string check_shim(const Options& options, const std::string& program) {
  const auto mpis = installed_mpis();
  say("shims", mpis.empty() ? "none are installed" : join(mpis, ", "));
  const std::string shim = find_shim(options.mpi);
  say("shim", shim.empty() ? "missing: build georank where that MPI is present" : shim);
  if (shim.empty()) return "there is no shim";
  if (program.empty()) return "";
  const Inspection found = inspect(shim, program);
  if (!found.mpi.empty() || found.cause.empty()) {
    say("MPI", !found.mpi.empty() ? found.mpi
                                  : "not known, since the program loads none before it runs; for a "
                                    "script, name the program that it starts");
  }
  return found.cause;
}

/// This comes before the host's own position, so that it shows on a login node too.
void check_nodes_file(const Options& options) {
  if (options.nodes.empty()) return;
  const HostTable table = load_nodes(options);
  if (table.places.empty() && table.labels_of_others.empty()) return;
  say("nodes", concat(options.nodes, " lists ", table.places.size(),
                      table.places.size() == 1 ? " host" : " hosts"));
  const bool is_lattice = options.network && options.network->is_lattice();
  int number = 0;
  for (const std::string& line : describe_levels(table, options.network)) {
    say(table.lattices.empty() ? concat(is_lattice ? "axis " : "level ", number++) : "fabric",
        line);
  }
  if (table.timings) say("measured", describe(*table.timings));
  for (const std::string& note : table.notes) say("note", note);
}

void check_stored_network(const Options& options, JobMachine& job) {
  // Probes are kept by implementation, and behind the standard ABI may be either.
  const auto network = recall_network(Store::for_job(options.store), {job.machine.host(0)},
                                      options.mpi == "abi" ? "" : options.mpi);
  if (!network)
    return say("measured",
               "the store has no probe of this host; a job with GEORANK_PROBE=on makes one");
  apply_measurement(network->table, options, job);
  say("measured", concat(describe(network->table.timings.value()), ", with ", network->mpi, ", in ",
                         network->table.source));
  for (const std::string& note : network->table.notes) say("note", note);
}

void check_network(const Options& options) {
  const NodeReport node = NodeReport::of_this_node();
  say("host", node.host);
  JobMachine job = load_job_machine(options, {node}, {0});
  if (!options.store.empty()) check_stored_network(options, job);
  if (options.ranks_per_node > 0) {
    say("network", concat(job.machine.spec.name(), ", on ", job.source));
    return;
  }
  for (const std::string& note : job.notes) say("note", note);
  say("network", concat(job.machine.spec.name(), ", from ", job.source));
  if (job.machine.spec.kind == NetworkKind::kFlat) {
    say("position",
        options.network || !options.nodes.empty()
            ? "only the node boundary is used"
            : "unknown: there is no SLURM_TOPOLOGY_ADDR of this host's, no Slingshot "
              "address and no xname; GEORANK_NODES can name a topology file, "
              "GEORANK_HOST_PATTERN can read the host's name, or GEORANK_PROBE=on can measure");
    return;
  }
  say("position", join(job.first_position, " / "));
}

/// Without a size, it tells of every size that the store has seen the command at.
void check_store(const Options& options, const Command& command, int ranks) {
  const Store store = Store::for_job(options.store);
  for (const StoreFolder& folder : store.folders()) say("store", folder.path());
  if (command.program.empty()) {
    return say("ranks", "name a program to see what the store knows of it");
  }
  std::set<int> sizes;
  for (const StoreFolder& folder : store.folders()) {
    const Store::Path journal = Store::journal_name(command.program);
    for (const Store::Path& program : Store::program_folders(folder)) {
      if (Store::journal_name(Store::program_of(program)) != journal) continue;
      for (const Store::Path& entry : Store::files_in(folder, program, Store::kEntry)) {
        const auto size = to_integer(split(entry.filename().native(), "-")[0]).value_or(0);
        if (size > 0 && size <= limits::kRanks) sizes.insert(static_cast<int>(size));
      }
    }
  }
  if (ranks > 0) sizes = {ranks};
  for (const int size : sizes) {
    StoreRun run(store, command, std::filesystem::current_path(),
                 {.sample = {size, {}, false, {}}, .placing = options.placing}, 0, false);
    say("ranks", concat("with ", size, ", ", describe(run.recall())));
  }
  if (sizes.empty()) {
    say("ranks", "stay in this run, since the store knows nothing of the program yet");
  }
}

void check_pattern(const Options& options, const Command& command, int ranks) {
  if (!options.mapping.empty()) {
    TextFile::read(options.mapping);
    say("ranks", "move at MPI_Init, as " + options.mapping + " says");
  } else if (has_free_extents(options) && ranks == 0) {
    say("ranks", "move at MPI_Init, for a grid that fits the job's size; --ranks N shows it");
  } else if (options.describes_pattern() ||
             (!options.profile.empty() && std::filesystem::exists(options.profile))) {
    const Pattern pattern = load_pattern(options, has_free_extents(options) ? ranks : 0);
    say("ranks",
        concat("move at MPI_Init if there are ", pattern.size(), ": ", pattern.describe()));
  } else if (!options.profile.empty()) {
    say("ranks", "stay in this run, which records " + options.profile + " for the next");
  } else if (!options.store.empty()) {
    check_store(options, command, ranks);
  } else if (const auto hold = hold_of_stage(options.placing, false)) {
    say("ranks", "stay, since " + describe(*hold));
  } else {
    say("ranks",
        concat(options.reorder == Reorder::kNone ? "stay"
                                                 : "move only in topology calls with reorder=true",
               "; with GEORANK_STORE=on, a job is placed from its second run if that gains"));
  }
}

}  // namespace

int run_doctor(const Arguments& arguments) {
  const Settings settings = arguments.settings(kRun);
  say("georank", GEORANK_VERSION);
  for (const auto& [name, value] : settings) say("setting", value.origin + '=' + value.text);
  const Options options = parse_options(settings);
  for (const std::string& message : idle_settings(settings, options)) say("note", message);
  std::string program;
  if (!arguments.operands.empty()) {
    program = find_program(arguments.operands[0]);
    if (program.empty()) reject(quote(arguments.operands[0]), " is not found, or cannot be run");
    say("program", program);
  }
  std::string cause = check_shim(options, program);
  check_nodes_file(options);
  check_network(options);
  const Command command = Command::of_words(arguments.operands, program);
  if (!program.empty() && (options.excludes(command.program) ||
                           options.excludes(std::filesystem::path(program).filename()))) {
    cause = "the exclude setting names the program";
  }
  if (!cause.empty()) {
    say("ranks", "stay in every run, since " + cause);
    return 1;
  }
  check_pattern(options, command, arguments.ranks);
  return 0;
}

}  // namespace georank::cli
