# Plain MPI programs that know nothing of georank, in apps/<mpi>/. Fortran and C++ go through the
# MPI's own wrappers, as users' programs do.

# Builds one program with the wrapper called `tool`, if this MPI has it.
function(georank_wrapped_app mpi tool name source)
  cmake_parse_arguments(PARSE_ARGV 4 app "" "WITH_C" "OPTIONS")
  if(NOT mpi STREQUAL abi)
    string(REGEX REPLACE "mpicc([^/]*)$" "${tool}\\1" wrapper ${GEORANK_${mpi}_WRAPPER})
    if(NOT EXISTS ${wrapper} OR wrapper STREQUAL GEORANK_${mpi}_WRAPPER)
      return()
    endif()
  elseif(tool STREQUAL mpicxx)
    get_target_property(include_dir georank_mpi_abi INTERFACE_INCLUDE_DIRECTORIES)
    set(wrapper ${CMAKE_CXX_COMPILER} -DMPI_ABI -I${include_dir})
    list(APPEND app_OPTIONS ${GEORANK_abi_LIBRARY})
  else()
    return()
  endif()
  set(objects "")
  if(app_WITH_C)
    add_library(${name}-c-${mpi} OBJECT ${app_WITH_C})
    target_link_libraries(${name}-c-${mpi} PRIVATE georank_options georank_mpi_${mpi})
    set(objects $<TARGET_OBJECTS:${name}-c-${mpi}>)
  endif()
  # Each program has a folder for its module files.
  set(scratch ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${name}-${mpi})
  set(program ${CMAKE_CURRENT_BINARY_DIR}/${mpi}/${name})
  file(MAKE_DIRECTORY ${scratch} ${CMAKE_CURRENT_BINARY_DIR}/${mpi})
  add_custom_command(OUTPUT ${program} WORKING_DIRECTORY ${scratch} COMMAND_EXPAND_LISTS
    COMMAND ${wrapper} -g -DIS_${mpi} ${CMAKE_CURRENT_SOURCE_DIR}/${source} ${objects} ${app_OPTIONS} -o ${program}
    DEPENDS ${source} observe.h ${objects})
  add_custom_target(${name}-${mpi} ALL DEPENDS ${program})
  if(app_WITH_C)
    add_dependencies(${name}-${mpi} ${name}-c-${mpi})
  endif()
endfunction()

# Builds a C PROGRAM or a SHARED library, which links the remaining arguments.
function(georank_c_app mpi kind name source)
  if(kind STREQUAL PROGRAM)
    add_executable(${name}-${mpi} ${source})
  else()
    add_library(${name}-${mpi} ${kind} ${source})
  endif()
  set_target_properties(${name}-${mpi} PROPERTIES OUTPUT_NAME ${name} C_VISIBILITY_PRESET default
    RUNTIME_OUTPUT_DIRECTORY ${mpi} LIBRARY_OUTPUT_DIRECTORY ${mpi})
  target_compile_definitions(${name}-${mpi} PRIVATE _GNU_SOURCE)
  target_compile_options(${name}-${mpi} PRIVATE -g -O1)
  target_link_libraries(${name}-${mpi} PRIVATE georank_options ${CMAKE_DL_LIBS} ${ARGN})
endfunction()

# The ways in which programs load and reach MPI.
function(georank_loading_apps mpi)
  foreach(name file lookup profiling_names)
    georank_c_app(${mpi} PROGRAM ${name} loading/${name}.c georank_mpi_${mpi})
  endforeach()
  georank_c_app(${mpi} PROGRAM host loading/host.c)
  georank_c_app(${mpi} PROGRAM gprof_host loading/host.c -pg -rdynamic)
  georank_c_app(${mpi} SHARED steps loading/steps.c georank_mpi_${mpi})
  georank_c_app(${mpi} SHARED eager_threads loading/eager_threads.c georank_mpi_${mpi} pthread)
  # The last name is that of a function in the tests' mock of a newer MPI.
  foreach(name MPI_Exscan PMPI_Exscan MPI_FWscan)
    georank_c_app(${mpi} SHARED ${name} loading/scan.c georank_mpi_${mpi})
    target_compile_definitions(${name}-${mpi} PRIVATE SCAN=${name})
  endforeach()
  foreach(name namesake read_only stubs)
    georank_c_app(${mpi} SHARED ${name} loading/${name}.c)
  endforeach()
  georank_c_app(${mpi} PROGRAM optional loading/optional.c)
  georank_c_app(${mpi} SHARED optional_plugin loading/optional.c)
  georank_c_app(${mpi} SHARED serial loading/serial.c stubs-${mpi})
  georank_c_app(${mpi} PROGRAM namesake_user loading/namesake_user.c namesake-${mpi})
  georank_wrapped_app(${mpi} mpif90 in_place.so loading/in_place.f90 OPTIONS -shared -fPIC -w)
endfunction()

# Every constructor crossed with every call that moves data, from the wrappers' own table.
function(georank_sweep_app mpi)
  set(cases ${CMAKE_CURRENT_BINARY_DIR}/sweep-${mpi}/cases.c)
  set(symbols ${PROJECT_BINARY_DIR}/shim/${mpi}/symbols.json)
  list(TRANSFORM GEORANK_${mpi}_WRAPPER PREPEND --compiler= OUTPUT_VARIABLE options)
  add_custom_command(OUTPUT ${cases}
    COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/sweep/generate.py ${options}
            --symbols ${symbols} --output ${cases}
    DEPENDS sweep/generate.py ${symbols} wrappers-${mpi})
  georank_c_app(${mpi} PROGRAM sweep sweep/main.c georank_mpi_${mpi} -rdynamic)
  target_sources(sweep-${mpi} PRIVATE sweep/constructors.c sweep/drivers.c ${cases})
endfunction()

find_package(Python3 REQUIRED COMPONENTS Interpreter)
find_path(UCX_INCLUDE_DIR ucp/api/ucp.h)

foreach(mpi IN LISTS GEORANK_MPIS)
  foreach(name halo calls identity lifecycle topology traffic collectives handles blocks tempted needs deck guest
               habits process_state trial losses)
    georank_c_app(${mpi} PROGRAM ${name} ${name}.c georank_mpi_${mpi} m pthread)
  endforeach()
  georank_c_app(${mpi} SHARED plugin calls.c georank_mpi_${mpi})
  georank_c_app(${mpi} SHARED tool tool.c georank_mpi_${mpi})
  georank_c_app(${mpi} SHARED file_server file_server.c)
  georank_c_app(${mpi} SHARED mounts mounts.c)
  if(NOT mpi STREQUAL openmpi AND UCX_INCLUDE_DIR)
    georank_c_app(${mpi} SHARED ucx_monitor ucx_monitor.c)
    target_include_directories(ucx_monitor-${mpi} SYSTEM PRIVATE ${UCX_INCLUDE_DIR})
  endif()
  georank_loading_apps(${mpi})
  georank_sweep_app(${mpi})
  # With this folder in LD_LIBRARY_PATH, the programs of the standard ABI run on this MPI.
  if(GEORANK_${mpi}_ABI_LIBRARY AND abi IN_LIST GEORANK_MPIS)
    set(folder ${CMAKE_CURRENT_BINARY_DIR}/abi/on-${mpi})
    file(MAKE_DIRECTORY ${folder})
    file(CREATE_LINK ${GEORANK_${mpi}_ABI_LIBRARY} ${folder}/${GEORANK_abi_SONAME} SYMBOLIC)
  endif()
  # mpif.h has no interfaces, so one routine is called with several types.
  set(untyped -w -fallow-argument-mismatch)
  georank_wrapped_app(${mpi} mpif90 ghost ghost_exchange.f90 WITH_C ghost_main.c OPTIONS ${untyped})
  georank_wrapped_app(${mpi} mpif90 cart cart.f90 OPTIONS ${untyped})
  georank_wrapped_app(${mpi} mpif90 mpif binding.F90 WITH_C binding_from_c.c OPTIONS -DBINDING=1 ${untyped})
  georank_wrapped_app(${mpi} mpif90 use_mpi binding.F90 WITH_C binding_from_c.c OPTIONS -DBINDING=2 ${untyped})
  georank_wrapped_app(${mpi} mpif90 use_mpi_f08 binding.F90 WITH_C binding_from_c.c OPTIONS -DBINDING=3)
  georank_wrapped_app(${mpi} mpicxx own_libraries own_libraries.cpp
    OPTIONS -DSPDLOG_COMPILED_LIB -DSPDLOG_FMT_EXTERNAL -lspdlog -lfmt -lhwloc -ldl)
endforeach()
