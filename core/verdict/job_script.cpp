#include "core/verdict/job_script.hpp"

#include "core/refine/rank_classes.hpp"

namespace georank {
namespace {

std::string hosts_of_job(const Machine& machine, const Environment& environment) {
  constexpr int kMostHostsNamed = 8;
  if (launcher_of(environment) == Launcher::kFlux) return "\"$(flux hostlist local)\"";
  for (const char* name : {"SLURM_JOB_NODELIST", "PBS_NODEFILE", "LSB_DJOB_HOSTFILE"}) {
    if (environment.contains(name)) return concat("\"$", name, '"');
  }
  return machine.hosts.empty() || length(machine.hosts) > kMostHostsNamed
             ? "HOSTFILE"
             : for_shell(join(machine.hosts, ","));
}

}  // namespace

std::vector<std::string> job_script_for(const Situation& run, const Machine& machine, int gpus,
                                        const Environment& environment) {
  if (!run.next && run.learned_path.empty()) return {};
  const int ranks = machine.slot_count();
  // The store takes no file with georank in its name for a job's input.
  const std::string file = "georank.hosts";
  const auto lines = [&](const char* format, const std::string& launch) {
    return std::vector{concat("georank map ",
                              run.next ? "--store " + for_shell(run.options.store)
                                       : "--profile " + for_shell(run.learned_path),
                              " --ranks ", ranks, " --hosts ", hosts_of_job(machine, environment),
                              " --ranks-per-node ", std::ranges::max(places_in_nodes(machine)) + 1,
                              gpus > 1 ? concat(" --gpus-per-node ", gpus) : "", " --format ",
                              format, " -o ", file, run.next ? " -- COMMAND" : ""),
                       concat(launch, " -n ", ranks, " COMMAND")};
  };
  switch (launcher_of(environment)) {
    case Launcher::kSrun:
      return lines("slurm", concat("SLURM_HOSTFILE=", file, " srun --distribution=arbitrary"));
    case Launcher::kFlux:
      return lines("slurm", "flux run --taskmap=hostfile:" + file);
    case Launcher::kHydra:
      return lines("hydra", "mpiexec -machinefile " + file);
    case Launcher::kOpenMpi:
      return lines("rankfile", run.summary.library.release == MpiRelease::kOpenMpi4
                                   ? "mpirun --rankfile " + file
                                   : "mpirun --map-by rankfile:file=" + file);
    case Launcher::kOther:
      break;
  }
  return {};
}

}  // namespace georank
