# Plain MPI programs that know nothing of georank, in apps/<mpi>/. Fortran and C++ go through the
# MPI's own wrappers, as users' programs do.

# Builds one program with the wrapper called `tool`, if this MPI has it.
function(georank_wrapped_app mpi tool name source)
  cmake_parse_arguments(PARSE_ARGV 4 app "" "WITH_C" "OPTIONS")
  string(REGEX REPLACE "mpicc([^/]*)$" "${tool}\\1" wrapper ${GEORANK_${mpi}_WRAPPER})
  if(NOT EXISTS ${wrapper} OR wrapper STREQUAL GEORANK_${mpi}_WRAPPER)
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

foreach(mpi IN LISTS GEORANK_MPIS)
  foreach(name halo calls identity lifecycle topology traffic)
    add_executable(${name}-${mpi} ${name}.c)
    set_target_properties(${name}-${mpi} PROPERTIES OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${mpi})
    target_compile_options(${name}-${mpi} PRIVATE -g -O1)
    target_link_libraries(${name}-${mpi} PRIVATE georank_options georank_mpi_${mpi} m pthread)
  endforeach()
  add_library(plugin-${mpi} MODULE calls.c)
  add_library(tool-${mpi} MODULE tool.c)
  foreach(name plugin tool)
    set_target_properties(${name}-${mpi} PROPERTIES
      OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${mpi} C_VISIBILITY_PRESET default)
    target_link_libraries(${name}-${mpi} PRIVATE georank_options georank_mpi_${mpi})
  endforeach()
  # mpif.h has no interfaces, so one routine is called with several types.
  set(untyped -w -fallow-argument-mismatch)
  georank_wrapped_app(${mpi} mpif90 ghost ghost_exchange.f90 WITH_C ghost_main.c OPTIONS ${untyped})
  georank_wrapped_app(${mpi} mpif90 mpif binding.F90 WITH_C binding_from_c.c OPTIONS -DBINDING=1 ${untyped})
  georank_wrapped_app(${mpi} mpif90 use_mpi binding.F90 WITH_C binding_from_c.c OPTIONS -DBINDING=2 ${untyped})
  georank_wrapped_app(${mpi} mpif90 use_mpi_f08 binding.F90 WITH_C binding_from_c.c OPTIONS -DBINDING=3)
  georank_wrapped_app(${mpi} mpicxx own_libraries own_libraries.cpp
    OPTIONS -DSPDLOG_COMPILED_LIB -DSPDLOG_FMT_EXTERNAL -lspdlog -lfmt -lhwloc -ldl)
endforeach()
