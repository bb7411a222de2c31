#include "core/slots/runtimes.hpp"

#include <algorithm>
#include <array>
#include <bitset>
#include <set>

#include "core/base/text.hpp"

namespace georank {
namespace {

// The libraries of PMI are loaded by MPI too, so only a call of theirs from elsewhere counts.
constexpr auto kRuntimes = std::to_array<Runtime>({
    {"an MPI session from before MPI_Init", false, "", ""},
    {"OpenSHMEM", false, "liboshmem libshmem libsma. libnvshmem librocshmem",
     "shmem_init start_pes nvshmem_init nvshmemx_init"},
    {"GASNet", false, "libgasnet", "gasnet_init gasnetc_init gasnetc_Client_Init gex_Client_Init"},
    {"PMI or PMIx", false, "", "PMI_Init PMI2_Init PMIx_Init PMI_Get_rank PMI_KVS_Get PMIx_Get"},
    // These can take their rank from the launcher's variables. DeepSpeed runs on PyTorch.
    {"JAX", false, "xla_extension. _jax. libjax_common.", "", "jax mpi4jax"},
    {"PyTorch", false, "libtorch_python.", "", "torch deepspeed lightning pytorch_lightning"},
    {"TensorFlow", false, "_pywrap_tensorflow_internal.", "", "tensorflow"},
    {"Horovod", false, "mpi_lib.cpython mpi_lib_v2.", "", "horovod"},
    {"SCR", true, "libscr. libscrf.", "SCR_Init"},
    {"VeloC", true, "libveloc", "VELOC_Init"},
    {"FTI", true, "libfti. libfti_", "FTI_Init"},
    {"UnifyFS", true, "libunifyfs", "unifyfs_mount unifyfs_initialize"},
});

constexpr std::string_view kPartsOfMpi =
    "libmpi. libmpi_ libmpich libmpifort libopen- libopen_mpi. libmca_ mca_ pmix_mca libpmi "
    "libprrte libpals libslurm libflux libfabric libuc libhcoll libpsm";

/// OpenCL counts by its vendors' drivers, since hwloc opens the common loader on any machine.
constexpr std::string_view kGpuLibraries =
    "libcuda. libcudart. libnvidia-opencl. libamdhip64. libhsa-runtime libamdocl libze_loader. "
    "libze_intel_gpu. libigdrcl. libsycl. libvulkan.";

std::size_t opening_of(std::string_view name) {
  return static_cast<unsigned char>(name[0]) << 8 | static_cast<unsigned char>(name[1]);
}

bool starts_with_any(std::string_view text, std::string_view beginnings) {
  while (!beginnings.empty()) {
    const std::size_t end = std::min(beginnings.find(' '), beginnings.size());
    if (text.starts_with(beginnings.substr(0, end))) return true;
    beginnings.remove_prefix(std::min(end + 1, beginnings.size()));
  }
  return false;
}

template <class Test>
int first_that(const Test& test) {
  const auto* const found = std::ranges::find_if(kRuntimes, test);
  return found != kRuntimes.end() ? static_cast<int>(found - kRuntimes.begin()) : kNoRuntime;
}

int first_match(std::string_view text, std::string_view Runtime::*beginnings) {
  return first_that(
      [&](const Runtime& runtime) { return starts_with_any(text, runtime.*beginnings); });
}

}  // namespace

std::string Runtime::describe() const {
  return concat(name, keeps_data_on_node ? ", which keeps data on each node"
                                         : ", which numbers the processes itself");
}

std::string Runtime::obstacle() const { return "after MPI_Init the program loads " + describe(); }

std::span<const Runtime> known_runtimes() { return kRuntimes; }

int runtime_of_file(std::string_view file_name) {
  return first_match(file_name, &Runtime::libraries);
}

int runtime_of_symbol(std::string_view file_name, std::string_view symbol) {
  // This runs for every symbol of the process, and two letters rule nearly all of them out.
  static const auto kOpenings = [] {
    std::bitset<1 << 16> openings;
    for (const Runtime& runtime : kRuntimes) {
      for (const std::string_view function : words(runtime.functions))
        openings.set(opening_of(function));
    }
    return openings;
  }();
  if (symbol.size() < 2 || !kOpenings[opening_of(symbol)]) return kNoRuntime;
  const int runtime = first_match(symbol, &Runtime::functions);
  return runtime == kNoRuntime || starts_with_any(file_name, kPartsOfMpi) ? kNoRuntime : runtime;
}

bool is_gpu_library(std::string_view file_name) {
  return starts_with_any(file_name, kGpuLibraries);
}

int runtime_of_script(std::string_view text) {
  std::set<std::string_view> imported;
  for (const std::string_view statement : words(text, "\n;:")) {
    const auto names = words(statement.substr(0, statement.find('#')), " \t\r,");
    if (names.size() < 2 || (names[0] != "import" && names[0] != "from")) continue;
    for (const auto name : std::span(names).subspan(1, names[0] == "from" ? 1 : names.size() - 1)) {
      imported.insert(split(name, ".")[0]);
    }
  }
  return first_that([&](const Runtime& runtime) {
    return std::ranges::any_of(words(runtime.modules),
                               [&](auto name) { return imported.contains(name); });
  });
}

int numbering_runtime_of(std::string_view obstacle) {
  return first_that([&](const Runtime& runtime) {
    return !runtime.keeps_data_on_node && runtime.obstacle() == obstacle;
  });
}

}  // namespace georank
