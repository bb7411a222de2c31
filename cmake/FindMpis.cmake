# Finds up to one MPI of each family, by asking compiler wrappers to build a small program. That
# works with any site's wrapper, whatever its options.
#
# Sets GEORANK_MPIS to a list of `openmpi` and `mpich`. For each there is a target georank_mpi_<mpi>
# and the variables GEORANK_<mpi>_WRAPPER, _SONAME and _LIBRARIES (C first, then Fortran).

set(GEORANK_MPI_COMPILERS "" CACHE STRING "MPI C compiler wrappers to build shims for; empty: search")

include(FindMpiFortran)

function(georank_probe_mpi wrapper)
  set(folder ${PROJECT_BINARY_DIR}/CMakeFiles/mpi-probe)
  file(WRITE ${folder}/probe.c "#include <mpi.h>\nint main(void) { return PMPI_Init(0, 0); }\n")
  set(quietly WORKING_DIRECTORY ${folder} ERROR_QUIET)
  execute_process(COMMAND ${wrapper} -E -dD probe.c OUTPUT_VARIABLE header ${quietly})
  if(header MATCHES "#define OPEN_MPI ")
    set(mpi openmpi)
  elseif(header MATCHES "#define MPICH(2|_NAME|_VERSION)? ")
    set(mpi mpich)
  else()
    return()
  endif()
  if(mpi IN_LIST GEORANK_MPIS OR NOT header MATCHES "\"([^\"\n]*)/mpi\\.h\"")
    return()
  endif()
  set(include_dir ${CMAKE_MATCH_1})

  execute_process(COMMAND ${CMAKE_COMMAND} -E env LC_ALL=C ${wrapper} probe.c -o probe -Wl,--trace-symbol=PMPI_Init
                  WORKING_DIRECTORY ${folder} OUTPUT_VARIABLE trace ERROR_VARIABLE trace)
  if(NOT trace MATCHES "(/[^:\n]*\\.so[.0-9]*): (shared )?definition of PMPI_Init")
    message(STATUS "georank: ${wrapper} links no shared MPI library, so it gets no shim")
    return()
  endif()
  file(REAL_PATH ${CMAKE_MATCH_1} library)
  execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${library} OUTPUT_VARIABLE dump)
  string(REGEX MATCH "SONAME +([^\n]+)" soname "${dump}")
  set(GEORANK_${mpi}_SONAME ${CMAKE_MATCH_1} PARENT_SCOPE)

  georank_find_fortran_libraries(fortran_libraries ${wrapper} ${library})

  add_library(georank_mpi_${mpi} INTERFACE IMPORTED GLOBAL)
  target_include_directories(georank_mpi_${mpi} INTERFACE ${include_dir})
  target_compile_definitions(georank_mpi_${mpi} INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(georank_mpi_${mpi} INTERFACE ${library})
  set(GEORANK_${mpi}_WRAPPER ${wrapper} PARENT_SCOPE)
  set(GEORANK_${mpi}_LIBRARIES ${library} ${fortran_libraries} PARENT_SCOPE)
  set(GEORANK_MPIS ${GEORANK_MPIS} ${mpi} PARENT_SCOPE)
  message(STATUS "georank: shim for ${mpi}, from ${wrapper}")
  if(NOT fortran_libraries)
    message(STATUS "georank: no Fortran library of ${mpi} is found, so Fortran programs are not placed")
  endif()
endfunction()

set(GEORANK_MPIS "")
set(named_wrappers ${GEORANK_MPI_COMPILERS} ${MPI_C_COMPILER} ${MPI_CXX_COMPILER})
set(wrappers ${named_wrappers})
if(NOT wrappers)
  set(wrappers $ENV{MPICC} mpicc mpicc.openmpi mpicc.mpich ${CMAKE_C_COMPILER})
endif()
foreach(name IN LISTS wrappers)
  unset(wrapper)
  find_program(wrapper ${name} NO_CACHE)
  if(wrapper)
    georank_probe_mpi(${wrapper})
  endif()
endforeach()

if(NOT GEORANK_MPIS AND named_wrappers)
  message(FATAL_ERROR "${named_wrappers}: not a working compiler wrapper of Open MPI or of the MPICH family")
elseif(NOT GEORANK_MPIS)
  message(WARNING "No MPI found, so only the georank command is built. Set GEORANK_MPI_COMPILERS to name one.")
endif()
