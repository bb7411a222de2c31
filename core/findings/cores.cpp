#include "core/findings/cores.hpp"

#include <algorithm>

#include "core/base/numbers.hpp"
#include "core/base/text.hpp"

namespace georank {
namespace {

/// Threads crowd their processors if they want this many times as much as there is. Waiting for
/// another job's threads is thus never put down to the binding.
constexpr double kCrowded = 1.2;
/// A loss is told from this share of the run on, and from these seconds.
constexpr double kLeastShareLost = 0.05;
constexpr double kLeastSecondsLost = 0.1;

/// How the launcher in use gives each rank cores of its own.
std::string way_to_bind(const Environment& environment, int threads) {
  const bool has_threads = threads > 1;
  if (environment.contains("PALS_RANKID"))
    return concat("mpiexec --depth ", threads, " --cpu-bind depth");
  if (environment.contains("I_MPI_HYDRA_UUID"))
    return concat("I_MPI_PIN=on I_MPI_PIN_DOMAIN=", threads);
  switch (launcher_of(environment)) {
    case Launcher::kOpenMpi:
      return concat("mpirun ", has_threads ? concat("--map-by slot:PE=", threads, ' ') : "",
                    "--bind-to core");
    case Launcher::kHydra:
      return concat("mpiexec -bind-to core", has_threads ? concat(':', threads) : "");
    case Launcher::kFlux:
      return concat("flux run -c ", threads, " -o cpu-affinity=per-task");
    case Launcher::kSrun:
      return concat("srun --cpus-per-task=", threads, " --cpu-bind=cores");
    case Launcher::kOther:
      break;
  }
  return "the launcher's options for binding";
}

}  // namespace

void CoreTally::add(int rank, const RankCores& cores) {
  const auto join_group = [&](Groups& groups, const CoreUse& use) {
    Group& group = groups[use.cpus];
    group.use.add(use);
    ++group.ranks;
    group.most_threads = std::max(group.most_threads, cores.busy_threads);
    group.has_lost_binding = group.has_lost_binding || cores.has_lost_binding;
  };
  if (cores.uses.empty()) return;
  join_group(bindings_, cores.uses[0]);
  Host& host = hosts_[cores.host];
  host.cpus_of_job = std::max(host.cpus_of_job, cores.cpus_of_job);
  waiting_.resize(std::max(length(waiting_), rank + 1));
  for (const CoreUse& use : cores.uses) {
    join_group(host.groups, use);
    waiting_[rank] = std::max(waiting_[rank], use.waiting);
  }
}

double CoreTally::waiting_of(int rank) const {
  return rank < length(waiting_) ? waiting_[rank] : 0;
}

bool CoreTally::has_wide_binding() const {
  return std::ranges::any_of(bindings_, [](const auto& entry) { return entry.first.count() > 1; });
}

std::optional<Finding> CoreTally::shared_cores(double run_seconds,
                                               const Environment& environment) const {
  double loss = 0;
  int idle_cpus = 0;
  const Group* worst = nullptr;
  for (const auto& [name, host] : hosts_) {
    double wanted = 0;
    double used = 0;
    CpuSet bound;
    for (const auto& [cpus, group] : host.groups) {
      wanted += group.use.wanted / run_seconds;
      used += std::min(group.use.wanted / run_seconds, static_cast<double>(cpus.count()));
      bound |= cpus;
    }
    const double available = std::max(host.cpus_of_job, static_cast<int>(bound.count()));
    const auto idle = static_cast<int>(available - used + 0.25);
    for (const auto& [cpus, group] : host.groups) {
      const CoreUse& use = group.use;
      if (idle < 1 || use.wanted < kCrowded * run_seconds * static_cast<double>(cpus.count()))
        continue;
      // Spread over all of the job's processors, its threads may still have to wait.
      const double lost = use.waiting - use.running * std::max(wanted / available - 1, 0.0);
      if (lost <= loss) continue;
      loss = lost;
      idle_cpus = idle;
      worst = &group;
    }
  }
  if (worst == nullptr || loss < std::max(kLeastSecondsLost, kLeastShareLost * run_seconds))
    return std::nullopt;
  const std::size_t cpus = worst->use.cpus.count();
  const std::string who = worst->ranks == 1 ? "a rank's threads" : concat(worst->ranks, " ranks");
  const std::string what = concat(who, " share ", cpus, cpus == 1 ? " core" : " cores");
  const std::string way = way_to_bind(environment, worst->most_threads);
  return Finding{Finding::Code::kSharedCores, loss,
                 concat(what, " while ", idle_cpus, " of the job's cores on that node ",
                        idle_cpus == 1 ? "is" : "are", " idle, which costs about ",
                        human_seconds(loss), "; give each rank cores of its own with ", way),
                 concat(what, "; use ", way)};
}

std::optional<Finding> CoreTally::unbound(std::span<const CpuSet> domains,
                                          const Environment& environment) const {
  Group loose;
  for (const auto& entry : bindings_) {
    const Group& group = entry.second;
    const auto holds_it = [&](const CpuSet& domain) { return (entry.first & ~domain).none(); };
    // A rank with more threads than a domain has processors must span several.
    const auto has_room = [&](const CpuSet& domain) {
      return group.most_threads <= static_cast<int>((domain & entry.first).count());
    };
    if (std::ranges::any_of(domains, holds_it) || std::ranges::none_of(domains, has_room)) continue;
    loose.ranks += group.ranks;
    loose.most_threads = std::max(loose.most_threads, group.most_threads);
    loose.has_lost_binding = loose.has_lost_binding || group.has_lost_binding;
  }
  if (domains.size() < 2 || loose.ranks == 0) return std::nullopt;
  const std::string who = concat(loose.ranks, loose.ranks == 1 ? " rank" : " ranks");
  const std::string what = who + " may wander between NUMA domains, away from their memory";
  if (loose.has_lost_binding) {
    const std::string way = "check MPI's and OpenMP's affinity settings";
    return Finding{
        Finding::Code::kUnbound, std::nullopt,
        concat(what, "; the launcher had bound them, but that was undone in MPI_Init or later, so ",
               way),
        concat(who, " lost their binding after the launch; ", way)};
  }
  const std::string way = way_to_bind(environment, loose.most_threads);
  return Finding{Finding::Code::kUnbound, std::nullopt, concat(what, "; bind them with ", way),
                 concat(who, " are not bound; use ", way)};
}

}  // namespace georank
