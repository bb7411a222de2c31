#include "core/settings/settings.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "core/base/error.hpp"

namespace georank {
namespace {

constexpr unsigned kOffline = kMap | kScore;
constexpr unsigned kMapping = kMap | kRun;

// clang-format off
constexpr auto kSettings = std::to_array<Setting>({
  {"grid", kEverywhere, "Pattern", "", "8x4x2", "The process grid. An extent of 0 is chosen to fit the job"},
  {"order", kEverywhere, "Pattern", "row", "column",
   "row: last axis fastest, as MPI_Cart_create. column: first axis fastest"},
  {"periodic", kEverywhere, "Pattern", "", "1,1,0", "Which axes of the grid wrap around"},
  {"graph", kEverywhere, "Pattern", "", "app.mtx",
   "Volumes between ranks: a matrix, a METIS or Scotch graph, a log folder or Open MPI's monitoring"},
  {"coords", kEverywhere, "Pattern", "", "app.csv", "CSV file with one point for each rank"},
  {"profile", kEverywhere, "Pattern", "", "app.profile",
   "File of a learned pattern. A run records it if absent, and applies it if present"},
  {"store", kMapping | kStore, "Pattern", "", "on",
   "A folder that learns each program's pattern, or on. After a colon, others that are only read"},
  {"store-size", kRun, "Pattern", "1000", "200", "In megabytes. Past this, the store drops its oldest logs, and then its oldest entries"},
  {"control", kRun, "Pattern", "0", "10",
   "The percentage of the runs that the store would place which keep the launcher's order instead, chosen at random"},
  {"place", kRun, "Pattern", "auto", "never",
   "auto: place where the model gains. never: only watch. proven: place only programs that a trial has found faster"},
  {"mapping", kScore | kRun, "Pattern", "", "mapping.txt", "A mapping to apply, or to score, as it is"},

  {"probe", kRun, "Machine", "off", "on",
   "Measure the network in MPI_Init, for its speed and for any switches that are not known otherwise"},
  {"network", kEverywhere, "Machine", "", "torus:25x16x24",
   "flat, tree, dragonfly, torus:AxB... or mesh:AxB... Unset: discovered, else flat"},
  {"wrap", kEverywhere, "Machine", "", "1,1,0", "Which axes of a torus wrap around. Unset: all"},
  {"nodes", kEverywhere, "Machine", "", "topology.conf",
   "Where hosts are: a CSV, Slurm's topology, a listing of a fabric or a cloud, or a probe's network.json"},
  {"topology", kEverywhere, "Machine", "", "fabric",
   "Which topology of a topology.yaml to use. Unset: the cluster's default"},
  {"host-pattern", kEverywhere, "Machine", "", "(r\\d+)(i\\d+)n\\d+",
   "A regular expression on the host's name, whose groups are its switches from the top down"},
  {"hosts", kOffline, "Machine", "", "n[001-064]",
   "The allocation in launch order, as a Slurm hostlist or a hostfile. Unset: every host"},
  {"ranks-per-node", kEverywhere, "Machine", "", "16",
   "Offline: the ranks on each node, 1 if unset. In a run: emulate nodes of N ranks"},
  {"node-levels", kEverywhere, "Machine", "", "2x4",
   "Offline and on emulated nodes, the levels inside a node: 2x4 is two packages of four caches"},
  {"bandwidth", kEverywhere, "Machine", "", "75/75,37.5/120",
   "Link bandwidths: a slash between axes or levels, commas for a repeating pattern"},

  {"method", kMapping, "Method", "auto", "mj", "auto: search for the best. mj: one pass, by Deveci et al."},
  {"effort", kMapping, "Method", "1", "4", "Scales how long the search for a mapping goes on"},
  {"least-gain", kMapping, "Method", "3", "10",
   "In percent of the modelled time. A learned pattern moves no rank for a smaller predicted gain"},
  {"move", kMapping, "Method", "ranks", "nodes",
   "ranks: any rank may move. nodes: each node's block of ranks stays together and in order"},
  {"gpus-per-node", kMapping, "Method", "", "4",
   "Ranks move in blocks with one for each GPU; 1 only keeps a node's ranks in order. In a run: the visible GPUs"},
  {"ignore-variables", kRun, "Method", "", "MY_TRACE_*,TMPDIR",
   "Environment variables that may differ between processes that trade ranks. * stands for any text"},
  {"preset", kEverywhere, "Method", "", "gemini,z2_3",
   "Defaults for a machine (gemini, bgq) or a variant of mj (z2_1, z2_2, z2_3)"},

  {"curve", kMapping, "With method mj", "fz", "hilbert", "The order of parts: z, gray, fz, mfz or hilbert"},
  {"cuts", kMapping, "With method mj", "longest", "alternate",
   "longest: cut the longest axis. alternate: cut the axes in turn"},
  {"depth", kMapping, "With method mj", "0", "3", "Levels of multisection; 0 bisects"},
  {"split", kMapping, "With method mj", "even", "prime",
   "even: bisect in halves. prime: unevenly, by the largest prime factor"},
  {"rotations", kMapping, "With method mj", "1", "36",
   "How many orders of the axes to try, or all; the fewest weighted hops win"},
  {"shift", kMapping, "With method mj", "on", "off", "Unroll a torus at the allocation's largest gaps"},
  {"scale", kMapping, "With method mj", "off", "on", "Stretch each link by one over its bandwidth"},
  {"ignore-axes", kMapping, "With method mj", "", "4", "Axes of the network, from 0, that are never cut"},
  {"box", kMapping, "With method mj", "", "2x2x8", "Cut between boxes of routers before cutting inside them"},
  {"task-transform", kMapping, "With method mj", "none", "faces",
   "For points on a sphere. cube: project onto a cube. faces: unfold that cube too"},

  {"reorder", kRun, "Run", "cart", "all",
   "Which constructors may move ranks when passed reorder=true: none, cart or all"},
  {"exclude", kRun, "Run", "", "vasp*,namd2", "Programs for which georank stands aside in silence. * stands for any text"},
  {"strict", kRun, "Run", "off", "on", "Abort where the job would otherwise warn and keep the launcher's order"},
  {"trial", kRun, "Run", "", "cost",
   "Set by georank trial for its placed runs, which the store then does not hold back: cost, bytes or nodes"},
  {"mpi", kRun, "Run", "", "openmpi",
   "For georank run: preload the library for one family of MPIs alone, openmpi, mpich or abi"},
  {"format", kMap, "Output", "plain", "rankfile", "Of the file: plain, rankfile, slurm, hydra, hydra-args or cray"},
  {"cores-per-node", kMap, "Output", "", "128",
   "For a rankfile: the cores that a node's ranks share. Unset: this host's, if it is one of the nodes"},
  {"output", kRun, "Output", "", "logs", "The log folder. Unset: a new one, named after the program"},
  {"spool", kRun, "Output", "", "/var/spool/georank", "A folder for all users, in which each job leaves a record for georank usage"},
  {"traffic", kRun, "Output", "on", "off", "Count calls, their time, and the volume between ranks"},
  {"callsites", kRun, "Output", "off", "on", "Attribute calls and volume to the calling code"},
  {"log-level", kEverywhere, "Output", "info", "warn", "trace, debug, info, warn, error, critical or off"},
});
// clang-format on

}  // namespace

std::string Setting::variable() const {
  std::string text = "GEORANK_";
  for (const char c : name) text += c == '-' ? '_' : static_cast<char>(c - 'a' + 'A');
  return text;
}

std::string Setting::full_help() const {
  return concat(help, default_value.empty() ? "" : concat(" (default ", default_value, ')'));
}

std::span<const Setting> all_settings() { return kSettings; }

const Setting& find_setting(std::string_view name) {
  std::vector<std::string> names;
  for (const Setting& setting : kSettings) {
    if (setting.name == name) return setting;
    names.emplace_back(setting.name);
  }
  reject(quote(name), " is not a setting; did you mean ", nearest_word(name, names), "?");
}

Settings settings_from_environment(Scope scope) {
  Settings settings;
  for (const Setting& setting : kSettings) {
    const char* const value = std::getenv(setting.variable().c_str());
    if (value == nullptr || trim(value).empty() || (setting.scopes & scope) == 0) continue;
    settings[std::string(setting.name)] = {std::string(trim(value)), setting.variable()};
  }
  return settings;
}

std::vector<std::string> misspelt_variables() {
  std::vector<std::string> variables(kSettings.size());
  std::ranges::transform(kSettings, variables.begin(), &Setting::variable);
  std::vector<std::string> messages;
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    const std::string_view name = split(*entry, "=")[0];
    if (!lowercase(name).starts_with("georank_") || std::ranges::count(variables, name) > 0) {
      continue;
    }
    messages.push_back(concat(printable(name), " is not a setting and is ignored; did you mean ",
                              nearest_word(name, variables), "?"));
  }
  return messages;
}

}  // namespace georank
