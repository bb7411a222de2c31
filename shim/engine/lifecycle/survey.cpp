#include "shim/engine/lifecycle/survey.hpp"

#include <unistd.h>

#include <algorithm>
#include <climits>
#include <cstdlib>
#include <map>
#include <numeric>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/machine/levels.hpp"
#include "shim/engine/exchange/wire_core.hpp"
#include "shim/engine/job/job.hpp"
#include "shim/engine/lifecycle/binding.hpp"
#include "shim/engine/world/implementation.hpp"

namespace georank::shim {
namespace {

struct SlotReport {
  NodeReport node;
  /// The first slot of this one's node.
  int leader = 0;
  int program = 0;
  /// From a leader: the inner groups of its node's slots, in slot order.
  std::vector<int> inner_groups;
  std::string fault;
  std::vector<std::string> remarks;
  int visible_gpus = 1;
  bool is_node_known_to_mpi = true;
};

template <class Archive>
void fields(Archive& archive, SlotReport& report) {
  archive(report.node, report.leader, report.program, report.inner_groups, report.fault,
          report.remarks, report.visible_gpus, report.is_node_known_to_mpi);
}

int own_program() {
  int* number = nullptr;
  int is_set = 0;
  PMPI_Comm_get_attr(MPI_COMM_WORLD, MPI_APPNUM, &number, &is_set);
  return is_set != 0 ? std::max(*number, 0) : 0;
}

/// As the launcher tells it, or 0.
std::int64_t slots_on_host() {
  const char* const text =
      std::getenv(implementation::is_open_mpi() ? "OMPI_COMM_WORLD_LOCAL_SIZE" : "MPI_LOCALNRANKS");
  return to_integer(text != nullptr ? text : "").value_or(0);
}

/// MPICH can be told to treat one host as several nodes.
bool is_host_divided() {
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view variable = *entry;
    const auto has = [&](const char* part) {
      return variable.find(part) != std::string_view::npos;
    };
    if (variable.starts_with("MPI") && (has("CLIQUES") || has("NOLOCAL") || has("NO_LOCAL"))) {
      return true;
    }
  }
  return false;
}

/// Collective. The slots of this one's node, in their order.
MPI_Comm split_by_node(const Collective& world, SlotReport& report) {
  MPI_Comm node = MPI_COMM_NULL;
  PMPI_Comm_split_type(world.comm(), MPI_COMM_TYPE_SHARED, world.rank(), MPI_INFO_NULL, &node);
  // An MPICH 5 that leaves shared memory to UCX says that no two slots share any.
  const auto [is_told, may_have_mates] =
      world.any(std::array{Collective(node).size() > 1 || is_host_divided(), slots_on_host() != 1});
  if (is_told || !may_have_mates) return node;
  PMPI_Comm_free(&node);
  report.is_node_known_to_mpi = false;
  // Hydra takes two names of one host for two nodes.
  const char* const name = std::getenv("PMI_HOSTNAME");
  const auto color =
      fingerprint(concat(report.node.host, ' ', name != nullptr ? name : "")) % INT_MAX;
  PMPI_Comm_split(world.comm(), static_cast<int>(color), world.rank(), &node);
  return node;
}

void look_at_node(const Collective& world, bool is_emulated, SlotReport& report) {
  report.node = NodeReport::of_this_node();
  MPI_Comm shared = split_by_node(world, report);
  report.leader = world.rank();
  Collective(shared).broadcast({&report.leader, 1}, 0);
  // One process reads the node's layout for all: hundreds at once would fight over it.
  const std::string bytes = Collective(shared).gather(wire::pack(own_binding()));
  PMPI_Comm_free(&shared);
  if (bytes.empty() || is_emulated) return;
  report.inner_groups = inner_groups_of(wire::as_items<cpu_set_t>(bytes)).values;
}

/// Equal on all slots only if they are surely one node, bound alike and with as many GPUs. Negative
/// if unsure.
std::int64_t single_node_mark(int slots, int gpus, bool is_emulated) {
  if (slots_on_host() != slots || is_host_divided()) return -1;
  if (is_emulated) return gpus;
  return fingerprint(NodeReport::of_this_node().host + wire::pack(own_binding()) +
                     wire::pack(gpus));
}

class Surveyor {
 public:
  void add(int slot, SlotReport report) {
    const auto [node, is_new] =
        node_at_.try_emplace({report.leader, report.node.host}, length(survey_.nodes));
    if (is_new) survey_.nodes.push_back(std::move(report.node));
    survey_.node_of_slot.push_back(node->second);
    const int leader_in_mpi = report.is_node_known_to_mpi ? report.leader : slot;
    survey_.shared_memory_of_slot.push_back(
        memory_of_leader_.try_emplace(leader_in_mpi, length(memory_of_leader_)).first->second);
    survey_.program_of_slot.push_back(report.program);

    auto& [groups, used] = groups_of_leader_[report.leader];
    if (slot == report.leader) groups = std::move(report.inner_groups);
    has_inner_groups_ = has_inner_groups_ || !groups.empty();
    for (int level = 0; level < length(kLevelsInNode); ++level) {
      survey_.inner_groups.values.push_back(groups.empty() ? -1 : groups[used++]);
    }

    if (const int common = std::lcm(survey_.visible_gpus, report.visible_gpus);
        common <= limits::kGpusPerNode) {
      survey_.visible_gpus = common;
    }
    if (survey_.fault.empty()) survey_.fault = report.fault;
    for (const std::string& remark : report.remarks) {
      if (survey_.remarks.size() < 20 && std::ranges::count(survey_.remarks, remark) == 0) {
        survey_.remarks.push_back(remark);
      }
    }
  }

  Survey finish() {
    survey_.inner_groups.dimensions = length(kLevelsInNode);
    if (!has_inner_groups_) survey_.inner_groups = {};
    if (std::ranges::count(survey_.program_of_slot, 0) == length(survey_.program_of_slot)) {
      survey_.program_of_slot = {};
    }
    return std::move(survey_);
  }

 private:
  Survey survey_;
  std::map<std::pair<int, std::string>, int> node_at_;
  std::map<int, std::pair<std::vector<int>, int>> groups_of_leader_;
  std::map<int, int> memory_of_leader_;
  bool has_inner_groups_ = false;
};

}  // namespace

Survey survey_job(const Collective& world, const Options& options, const std::string& fault,
                  const std::vector<std::string>& remarks) {
  const bool is_emulated = options.ranks_per_node > 0;
  SlotReport report{{}, 0, own_program(), {}, fault, remarks};
  SlotTraits traits = SlotTraits::of_this_process(report.program);
  traits.runtime = static_cast<std::int16_t>(job().runtime);
  report.visible_gpus = std::clamp<int>(traits.gpus, 1, limits::kGpusPerNode);
  SlotComparison slots = compare_slots(world, traits, options);
  // A job on one node with nothing to tell is spared a communicator and a gather.
  const bool has_news = report.program != 0 || !fault.empty() || !remarks.empty();
  if (world.agree(has_news ? -1
                           : single_node_mark(world.size(), report.visible_gpus, is_emulated))) {
    Survey survey;
    survey.nodes = {NodeReport::of_this_node()};
    survey.node_of_slot.resize(world.is_root() ? world.size() : 0);
    survey.shared_memory_of_slot = survey.node_of_slot;
    survey.visible_gpus = report.visible_gpus;
    survey.slots = std::move(slots);
    return survey;
  }
  look_at_node(world, is_emulated, report);
  Surveyor surveyor;
  const std::string failure =
      world.collect(wire::pack(report), [&](int slot, std::string_view bytes) {
        surveyor.add(slot, wire::unpack<SlotReport>(bytes));
      });
  if (!failure.empty()) throw std::runtime_error(failure);
  Survey survey = surveyor.finish();
  survey.slots = std::move(slots);
  return survey;
}

}  // namespace georank::shim
