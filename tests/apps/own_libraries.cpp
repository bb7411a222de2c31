// A C++ program with exceptions, backtraces, and its own spdlog and hwloc.

#include <dlfcn.h>
#include <execinfo.h>
#include <hwloc.h>
#include <spdlog/spdlog.h>

#include <array>
#include <stdexcept>

#include "observe.h"

namespace {

void see_providers() {
  for (const char* name : {"_Unwind_RaiseException", "_Unwind_Resume", "__cxa_throw", "_Znwm",
                           "backtrace", "unw_backtrace", "hwloc_topology_init",
                           "METIS_PartGraphKway", "yaml_parser_load", "dwfl_begin"}) {
    Dl_info info{};
    const bool is_found = dladdr(dlsym(RTLD_DEFAULT, name), &info) != 0;
    printf("%s is from %s\n", name, is_found ? info.dli_fname : "nowhere");
  }
}

void on_error(MPI_Comm* /*comm*/, int* /*code*/, ...) {
  throw std::runtime_error("from the handler");
}

void throw_through_mpi() {
  MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
  MPI_Comm_create_errhandler(on_error, &handler);
  MPI_Comm_set_errhandler(MPI_COMM_WORLD, handler);
  try {
    MPI_Comm_call_errhandler(MPI_COMM_WORLD, MPI_ERR_OTHER);
  } catch (const std::runtime_error& error) {
    printf("caught: %s\n", error.what());
  }
  MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_ARE_FATAL);
  MPI_Errhandler_free(&handler);
}

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  begin_observing();
  SEE(pass_along(rank, MPI_COMM_WORLD, 0));
#if defined(MPICH) || OMPI_BUILD_CXX_BINDINGS
  MPI::Intracomm copy = MPI::COMM_WORLD.Dup();
  SEE(100 * MPI::COMM_WORLD.Get_rank() + copy.Get_rank());
  copy.Free();
#endif
  throw_through_mpi();
  std::array<void*, 16> frames{};
  SEE(backtrace(frames.data(), frames.size()) > 1);
  SEE(hwloc_get_api_version());
  SEE(spdlog::get("georank") == nullptr);
  SEE(spdlog::get_level());
  see_providers();
  return MPI_Finalize();
}
