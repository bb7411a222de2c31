# Each shim is two libraries. The front, which users preload, needs only the C library. It loads
# the engine, outside the global symbol scope, when a program first calls MPI.

find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
find_path(HWLOC_INCLUDE_DIR hwloc.h REQUIRED)
find_path(LIBDW_INCLUDE_DIR elfutils/libdwfl.h REQUIRED)
include(CheckLinkerFlag)
check_linker_flag(CXX -static-libstdc++ GEORANK_HAVE_STATIC_LIBSTDCXX)

file(GLOB_RECURSE engine_sources CONFIGURE_DEPENDS engine/*.cpp)
list(FILTER engine_sources EXCLUDE REGEX "/attach.cpp$")
file(GLOB generator_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/scripts/wrappers/*.py)

foreach(mpi IN LISTS GEORANK_MPIS)
  set(generated ${CMAKE_CURRENT_BINARY_DIR}/${mpi})
  add_custom_command(
    OUTPUT ${generated}/entries.c ${generated}/wrappers.cpp
    COMMAND Python3::Interpreter -B ${PROJECT_SOURCE_DIR}/scripts/wrappers/generate.py
            --compiler ${GEORANK_${mpi}_WRAPPER} --nm ${CMAKE_NM} --output ${generated}
            ${GEORANK_${mpi}_LIBRARIES}
    DEPENDS ${generator_sources} ${GEORANK_${mpi}_LIBRARIES}
    COMMENT "Generating the wrappers for ${mpi}")
  add_custom_target(wrappers-${mpi} DEPENDS ${generated}/entries.c ${generated}/wrappers.cpp)

  add_library(engine-parts-${mpi} STATIC ${engine_sources} ${generated}/wrappers.cpp)
  target_include_directories(engine-parts-${mpi} SYSTEM PRIVATE ${HWLOC_INCLUDE_DIR} ${LIBDW_INCLUDE_DIR})
  target_compile_definitions(engine-parts-${mpi} PRIVATE GEORANK_MPI="${mpi}")
  target_link_libraries(engine-parts-${mpi} PUBLIC georank_core georank_mpi_${mpi} ${CMAKE_DL_LIBS})

  add_library(engine-${mpi} MODULE engine/attach.cpp)
  set_target_properties(engine-${mpi} PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${GEORANK_LIB_DIR}/georank)
  target_link_libraries(engine-${mpi} PRIVATE engine-parts-${mpi})
  target_link_options(engine-${mpi} PRIVATE LINKER:--gc-sections LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/engine/exports.map)
  if(GEORANK_HAVE_STATIC_LIBSTDCXX AND NOT GEORANK_SANITIZE)
    # The program's own C++ library may be older, and its global locale and operator new are its own.
    target_link_options(engine-${mpi} PRIVATE -static-libstdc++)
  endif()

  add_library(georank-${mpi} SHARED front/bind.c front/lookup.c ${generated}/entries.c)
  set_target_properties(georank-${mpi} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${GEORANK_LIB_DIR})
  target_compile_definitions(georank-${mpi} PRIVATE
    _GNU_SOURCE GEORANK_MPI="${mpi}" GEORANK_MPI_SONAME="${GEORANK_${mpi}_SONAME}")
  target_link_libraries(georank-${mpi} PRIVATE georank_options georank_sanitizers ${CMAKE_DL_LIBS} pthread)
  add_dependencies(engine-parts-${mpi} wrappers-${mpi})
  add_dependencies(georank-${mpi} wrappers-${mpi} engine-${mpi})

  install(TARGETS georank-${mpi} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
  install(TARGETS engine-${mpi} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/georank)
endforeach()
