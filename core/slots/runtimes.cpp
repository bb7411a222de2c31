#include "core/slots/runtimes.hpp"

#include <algorithm>
#include <array>
#include <bitset>

#include "core/base/text.hpp"

namespace georank {
namespace {

// The libraries of PMI are loaded by MPI too, so only a call of theirs from elsewhere counts.
constexpr auto kRuntimes = std::to_array<Runtime>({
    {"OpenSHMEM", false, "liboshmem libshmem libsma. libnvshmem librocshmem",
     "shmem_init start_pes nvshmem_init nvshmemx_init"},
    {"GASNet", false, "libgasnet", "gasnet_init gasnetc_init gasnetc_Client_Init gex_Client_Init"},
    {"PMI or PMIx", false, "", "PMI_Init PMI2_Init PMIx_Init PMI_Get_rank PMI_KVS_Get PMIx_Get"},
    {"SCR", true, "libscr. libscrf.", "SCR_Init"},
    {"VeloC", true, "libveloc", "VELOC_Init"},
    {"FTI", true, "libfti. libfti_", "FTI_Init"},
    {"UnifyFS", true, "libunifyfs", "unifyfs_mount unifyfs_initialize"},
});

constexpr std::string_view kPartsOfMpi =
    "libmpi. libmpi_ libmpich libmpifort libopen- libopen_mpi. libmca_ mca_ pmix_mca libpmi "
    "libprrte libpals libslurm libflux libfabric libuc libhcoll libpsm";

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

int first_match(std::string_view text, std::string_view Runtime::*beginnings) {
  const auto* const found = std::ranges::find_if(kRuntimes, [&](const Runtime& runtime) {
    return starts_with_any(text, runtime.*beginnings);
  });
  return found != kRuntimes.end() ? static_cast<int>(found - kRuntimes.begin()) : kNoRuntime;
}

}  // namespace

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

}  // namespace georank
