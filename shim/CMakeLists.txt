# The front, which users preload, needs only the C library. When a program first calls MPI, it loads
# that MPI's engine, outside the global symbol scope.

include(CheckLinkerFlag)
check_linker_flag(CXX -static-libstdc++ GEORANK_HAVE_STATIC_LIBSTDCXX)

file(GLOB_RECURSE engine_sources CONFIGURE_DEPENDS engine/*.cpp)
file(GLOB generator_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/scripts/wrappers/*.py ${PROJECT_SOURCE_DIR}/scripts/wrappers/*.txt)

foreach(mpi IN LISTS GEORANK_MPIS)
  set(generated ${CMAKE_CURRENT_BINARY_DIR}/${mpi})
  list(TRANSFORM GEORANK_${mpi}_WRAPPER PREPEND --compiler= OUTPUT_VARIABLE options)
  add_custom_command(
    OUTPUT ${generated}/symbols.json ${generated}/wrappers.cpp
    COMMAND Python3::Interpreter -B ${PROJECT_SOURCE_DIR}/scripts/wrappers/generate.py
            ${options} --family ${mpi} --output ${generated}
    DEPENDS ${generator_sources} ${GEORANK_${mpi}_LIBRARY}
    COMMENT "Generating the wrappers for ${mpi}")
  add_custom_target(wrappers-${mpi} DEPENDS ${generated}/symbols.json ${generated}/wrappers.cpp)

  add_library(engine-parts-${mpi} STATIC ${engine_sources} ${generated}/wrappers.cpp)
  georank_group_by_folder(engine-parts-${mpi})
  target_include_directories(engine-parts-${mpi} SYSTEM PRIVATE ${HWLOC_INCLUDE_DIR} ${LIBDW_INCLUDE_DIR})
  target_compile_definitions(engine-parts-${mpi} PRIVATE GEORANK_MPI="${mpi}")
  target_link_libraries(engine-parts-${mpi} PUBLIC georank_core georank_mpi_${mpi} ${CMAKE_DL_LIBS})

  # The engine names no MPI library. The loader lets its weak references pass, and the front binds them.
  add_custom_command(OUTPUT ${generated}/weak.a ${generated}/empty.cpp VERBATIM
    COMMAND ${CMAKE_OBJCOPY} --wildcard -W PMPI_* -W MPI_* -W ompi_* -W OMPI_* $<TARGET_FILE:engine-parts-${mpi}>
            ${generated}/weak.a
    COMMAND ${CMAKE_COMMAND} -E touch ${generated}/empty.cpp
    DEPENDS engine-parts-${mpi})
  add_library(engine-${mpi} MODULE ${generated}/empty.cpp)
  set_target_properties(engine-${mpi} PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${GEORANK_LIB_DIR}/georank)
  target_link_libraries(engine-${mpi} PRIVATE ${generated}/weak.a georank_core ${CMAKE_DL_LIBS})
  target_link_options(engine-${mpi} PRIVATE LINKER:--gc-sections,--undefined=georank_engine
    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/engine/exports.map)
  if(GEORANK_HAVE_STATIC_LIBSTDCXX AND NOT GEORANK_SANITIZE)
    # The program's own C++ library may be older, and its global locale and operator new are its own.
    target_link_options(engine-${mpi} PRIVATE -static-libstdc++)
  endif()
  georank_link_for_archive(engine-${mpi} .)

  add_dependencies(engine-parts-${mpi} wrappers-${mpi})
  install(TARGETS engine-${mpi} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/georank)

  list(APPEND symbol_lists ${generated}/symbols.json)
  list(APPEND front_arguments --mpi ${mpi} ${GEORANK_${mpi}_SONAME} ${generated}/symbols.json)
endforeach()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|aarch64)$")
  enable_language(ASM)
  set(suffix S)
else()
  set(suffix c)
  # An entry must end in a jump in every type of build.
  set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/inner.c ${CMAKE_CURRENT_BINARY_DIR}/outer.c PROPERTIES
    COMPILE_OPTIONS "-O2;-g0;-foptimize-sibling-calls;-fno-sanitize=all")
endif()
add_custom_command(
  OUTPUT tables.c inner.${suffix} outer.${suffix}
  COMMAND Python3::Interpreter -B ${PROJECT_SOURCE_DIR}/scripts/wrappers/front.py ${front_arguments}
          --suffix ${suffix} --output ${CMAKE_CURRENT_BINARY_DIR}
  DEPENDS ${generator_sources} ${symbol_lists}
  COMMENT "Generating the front's entries")
file(GLOB front_sources CONFIGURE_DEPENDS front/*.c)
list(FILTER front_sources EXCLUDE REGEX "/only_mpi.c$")
add_library(front-parts OBJECT ${front_sources} tables.c inner.${suffix})
target_compile_definitions(front-parts PUBLIC _GNU_SOURCE)
target_link_libraries(front-parts PUBLIC georank_options)
# Some systems' linkers make this the default, and the result then needs glibc 2.36.
check_linker_flag(C LINKER:--fatal-warnings,-z,nopack-relative-relocs GEORANK_HAVE_NOPACK)
if(GEORANK_HAVE_NOPACK)
  target_link_options(front-parts INTERFACE LINKER:-z,nopack-relative-relocs)
endif()
add_library(outer-entries OBJECT outer.${suffix})
target_link_libraries(outer-entries PRIVATE georank_options)
add_dependencies(outer-entries front-parts)
if(GEORANK_SANITIZE)
  # The front runs before AddressSanitizer has started, and must load into programs without it.
  target_compile_options(front-parts PRIVATE
    "$<$<COMPILE_LANGUAGE:C>:-fsanitize=undefined;-fsanitize-undefined-trap-on-error>")
endif()

function(georank_add_front target file only_mpi)
  add_library(${target} SHARED front/only_mpi.c)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${file} LIBRARY_OUTPUT_DIRECTORY ${GEORANK_LIB_DIR})
  target_compile_definitions(${target} PRIVATE GEORANK_ONLY_MPI="${only_mpi}")
  target_link_libraries(${target} PRIVATE front-parts)
  add_dependencies(product ${target})
  install(TARGETS ${target} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
endfunction()

georank_add_front(georank-any georank "")
foreach(mpi IN LISTS GEORANK_MPIS)
  georank_add_front(georank-${mpi} georank-${mpi} ${mpi})
  target_link_libraries(georank-${mpi} PRIVATE outer-entries)
  add_dependencies(front-parts wrappers-${mpi})
  add_dependencies(georank-${mpi} engine-${mpi})
  add_dependencies(georank-any engine-${mpi})
endforeach()
