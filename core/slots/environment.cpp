#include "core/slots/environment.hpp"

#include <fnmatch.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "core/base/names.hpp"
#include "core/base/text.hpp"
#include "core/io/kernel_file.hpp"

namespace georank {
namespace {

// clang-format off
constexpr std::array kHarmless{
    // Launchers and batch systems. georank holds its own settings to one value elsewhere.
    "OMPI_*", "OPAL_*", "ORTE_*", "PRTE_*", "PMI_*", "PMIX_*", "HYDRA_*", "HYDI_*", "MPI_LOCALRANKID",
    "MPI_LOCALNRANKS", "MPI*_INTERFACE_HOSTNAME", "I_MPI_INFO_*", "I_MPI_PIN_*", "I_MPI_HYDRA_*",
    "MV2_COMM_WORLD_*", "MPIRUN_*", "MPISPAWN_*", "SLURM_*", "SLURMD_*", "SRUN_*", "PALS_*", "ALPS_*",
    "FLUX_*", "JSM_*", "LSB_*", "LSF_*", "PBS_*", "SLINGSHOT_*", "GEORANK_*",
    "PS_JOB_*", "PS_SESSION_*", "PSP_SMP_NODE_ID", "PSID_*", "PSI_*", "__PSI_*", "__PMI_*", "__PINNING__",
    "HFI_NO_BACKTRACE", "IPATH_NO_BACKTRACE", "ZES_ENABLE_SYSMAN",
    // Shells and logins.
    "_", "SHLVL", "PWD", "OLDPWD", "HOST", "HOSTNAME", "SSH_*", "XDG_SESSION_*", "XDG_RUNTIME_DIR",
    "KRB5CCNAME", "DISPLAY", "XAUTHORITY", "DBUS_SESSION_BUS_ADDRESS",
    // A slot's own cores, and its own share of a GPU.
    "OMP_PLACES", "GOMP_CPU_AFFINITY", "KMP_AFFINITY", "CUDA_MPS_PIPE_DIRECTORY", "CUDA_MPS_LOG_DIRECTORY"};

/// These name a slot's own GPU or adapter, and are harmless too. How many it has is compared elsewhere.
constexpr std::array kDeviceVariables{
    "CUDA_VISIBLE_DEVICES", "HIP_VISIBLE_DEVICES", "ROCR_VISIBLE_DEVICES", "GPU_DEVICE_ORDINAL",
    "ZE_AFFINITY_MASK", "ONEAPI_DEVICE_SELECTOR", "FI_*_DEVICE_NAME", "FI_*_IFACE", "UCX_NET_DEVICES",
    "NCCL_IB_HCA", "NCCL_SOCKET_IFNAME", "HFI_UNIT", "PSM3_NIC", "MV2_IBA_HCA", "MPICH_OFI_NIC_*"};
// clang-format on

/// The innermost launcher comes first, since mpirun may itself run in a batch job's task.
constexpr std::array kSlotVariables{"OMPI_COMM_WORLD_RANK", "PMI_RANK",       "PMIX_RANK",
                                    "PALS_RANKID",          "FLUX_TASK_RANK", "SLURM_PROCID"};
constexpr std::array kPlaceVariables{"OMPI_COMM_WORLD_LOCAL_RANK", "MPI_LOCALRANKID",
                                     "PALS_LOCAL_RANKID", "FLUX_TASK_LOCAL_ID", "SLURM_LOCALID"};

constexpr int kMostWrappers = 32;

Environment environment_of(std::string_view process) {
  const std::string bytes = read_kernel_file(concat("/proc/", process, "/environ"));
  Environment environment;
  for (const std::string_view entry : words(bytes, std::string_view("\0", 1))) {
    const auto equals = std::min(entry.find('='), entry.size() - 1);
    environment.emplace(entry.substr(0, equals), entry.substr(equals + 1));
  }
  return environment;
}

std::uint64_t hash_in(const Environment& environment, const std::string& name) {
  const auto found = environment.find(name);
  return found != environment.end() ? hash_of_value(found->second) : 0;
}

/// The first ancestor that is not in this process's slot, or 0.
int find_daemon(const Environment& own) {
  const auto* const name =
      std::ranges::find_if(kSlotVariables, [&](const char* known) { return own.contains(known); });
  if (name == kSlotVariables.end()) return 0;
  int process = getppid();
  for (int step = 0; step < kMostWrappers && process > 0;
       ++step, process = status_of_process(process).parent) {
    if (hash_in(environment_of(concat(process)), *name) != hash_in(own, *name)) return process;
  }
  return 0;
}

/// Sorted. Empty unless the variable is a search path.
std::vector<std::uint64_t> entries_in(const Environment& environment, const std::string& name) {
  const auto found = environment.find(name);
  if (found == environment.end() || (!name.ends_with("PATH") && name != "LD_PRELOAD")) return {};
  std::vector<std::uint64_t> entries;
  for (const auto entry : words(found->second, ":")) entries.push_back(hash_of_value(entry));
  std::ranges::sort(entries);
  entries.erase(std::unique(entries.begin(), entries.end()), entries.end());
  return entries;
}

bool are_alike(const Variable& a, const Variable& b) {
  if (a.value == b.value || (a.value == a.daemon_value && b.value == b.daemon_value)) return true;
  if (a.daemon_value == b.daemon_value || (a.entries.empty() && b.entries.empty())) return false;
  // Launchers and modules add the same entries to paths that begin differently on each node.
  return std::ranges::includes(a.entries, b.added) && std::ranges::includes(b.entries, a.added);
}

int first_number(const Environment& own, std::span<const char* const> names) {
  for (const char* name : names) {
    if (const auto found = own.find(name); found != own.end()) {
      return static_cast<int>(to_integer(found->second).value_or(-1));
    }
  }
  return -1;
}

}  // namespace

Environment own_environment() { return environment_of("self"); }

Environment daemon_environment(const Environment& own) {
  return environment_of(concat(find_daemon(own)));
}

std::string daemon_command() {
  std::string words =
      read_kernel_file(concat("/proc/", find_daemon(own_environment()), "/cmdline"));
  std::ranges::replace(words, '\0', ' ');
  return words;
}

Launcher launcher_of(const Environment& own) {
  if (own.contains("OMPI_COMM_WORLD_RANK")) return Launcher::kOpenMpi;
  if (own.contains("PALS_RANKID")) return Launcher::kOther;
  if (own.contains("MPI_LOCALRANKID")) return Launcher::kHydra;
  if (own.contains("FLUX_TASK_RANK")) return Launcher::kFlux;
  return own.contains("SLURM_PROCID") ? Launcher::kSrun : Launcher::kOther;
}

int launcher_slot(const Environment& own) { return first_number(own, kSlotVariables); }
int launcher_place(const Environment& own) { return first_number(own, kPlaceVariables); }

Environment without_harmless(Environment environment, std::span<const std::string> ignored) {
  std::erase_if(environment, [&](const auto& variable) {
    const auto matches = [&](const char* pattern) {
      return fnmatch(pattern, variable.first.c_str(), 0) == 0;
    };
    // Slurm spells out this default for the first task of each node alone.
    if (variable.first == "TMPDIR" && variable.second == "/tmp") return true;
    return std::ranges::any_of(kHarmless, matches) ||
           std::ranges::any_of(kDeviceVariables, matches) ||
           std::ranges::any_of(ignored, matches,
                               [](const std::string& pattern) { return pattern.c_str(); });
  });
  return environment;
}

std::vector<std::string> own_numbers(const Environment& own, int place) {
  std::vector<std::string> numbers{concat(place)};
  for (const char* pattern : kDeviceVariables) {
    const auto found = std::ranges::find_if(own, [&](const auto& variable) {
      return fnmatch(pattern, variable.first.c_str(), 0) == 0;
    });
    const std::string device = found != own.end() ? found->second : "";
    // The number of the adapter mlx5_2:1 is 2.
    const std::string_view name = split(device, ":")[0];
    numbers.push_back(device);
    numbers.emplace_back(name.substr(name.find_last_not_of("0123456789") + 1));
  }
  return numbers;
}

std::uint64_t hash_of_value(std::string_view value) { return stable_hash(concat('=', value)); }

std::vector<Variable> variables_of(const Environment& own, const Environment& daemon) {
  Environment names = own;
  names.insert(daemon.begin(), daemon.end());
  std::vector<Variable> variables;
  for (const auto& [name, unused] : names) {
    Variable variable{name, hash_in(own, name), hash_in(daemon, name), entries_in(own, name)};
    std::ranges::set_difference(variable.entries, entries_in(daemon, name),
                                std::back_inserter(variable.added));
    variables.push_back(std::move(variable));
  }
  return variables;
}

std::vector<Variable> differences(const std::vector<Variable>& own,
                                  const std::vector<Variable>& first) {
  std::map<std::string, std::pair<Variable, Variable>> pairs;
  for (const Variable& variable : own) pairs[variable.name].first = variable;
  for (const Variable& variable : first) pairs[variable.name].second = variable;
  std::vector<Variable> different;
  for (const auto& [name, pair] : pairs) {
    if (!are_alike(pair.first, pair.second)) different.push_back({name, pair.first.value});
  }
  return different;
}

std::uint64_t hash_of(const std::vector<Variable>& variables) {
  std::string text;
  for (const Variable& variable : variables)
    text += concat(variable.name, '=', variable.value, '\0');
  return stable_hash(text);
}

}  // namespace georank
