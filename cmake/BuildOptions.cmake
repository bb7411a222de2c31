if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_C_STANDARD 11)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# The build tree has the installed layout, so that everything finds its parts by relative paths.
file(RELATIVE_PATH GEORANK_BIN_TO_LIB ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set(GEORANK_BIN_DIR ${PROJECT_BINARY_DIR}/bin)
get_filename_component(GEORANK_LIB_DIR ${GEORANK_BIN_DIR}/${GEORANK_BIN_TO_LIB} ABSOLUTE)

# What every target of this project is compiled with. Without contraction, a mapping is the same
# on processors with and without fused multiply-add.
add_library(georank_options INTERFACE)
target_include_directories(georank_options INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_options(georank_options INTERFACE
  $<$<COMPILE_LANGUAGE:C,CXX>:-Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off>
  $<$<AND:$<COMPILE_LANGUAGE:C,CXX>,$<BOOL:${GEORANK_WERROR}>>:-Werror>
  # GCC 12 warns falsely of overlap in std::string's own operator+.
  $<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-restrict>)

add_library(georank_sanitizers INTERFACE)
if(GEORANK_SANITIZE)
  # The checks that are left out stand before every use of a pointer, and take a third of the
  # compiler's time. AddressSanitizer still catches a pointer that leads nowhere.
  target_compile_options(georank_sanitizers INTERFACE
    -fsanitize=address,undefined -fno-sanitize=null,alignment,vptr,pointer-overflow
    -fno-sanitize-recover=all -fno-omit-frame-pointer)
  target_compile_definitions(georank_sanitizers INTERFACE _GLIBCXX_ASSERTIONS)
  target_link_options(georank_sanitizers INTERFACE -fsanitize=address,undefined)
endif()
if(GEORANK_FUZZ)
  target_compile_options(georank_sanitizers INTERFACE -fsanitize=fuzzer-no-link)
endif()

# With GEORANK_UNITY, compiles each folder of a target's sources as one file. Most of the time of the
# compiler and of clang-tidy goes into the standard headers, so that takes about half as long.
function(georank_group_by_folder target)
  if(NOT GEORANK_UNITY)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    file(RELATIVE_PATH relative ${CMAKE_CURRENT_SOURCE_DIR} ${source})
    get_filename_component(folder ${relative} DIRECTORY)
    if(NOT source MATCHES "^${PROJECT_BINARY_DIR}/")
      string(MAKE_C_IDENTIFIER "in_${folder}" group)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()

# In the archive, a target has its own C++ library, and finds the libraries that it opens in
# lib/georank/bundled. `engines` is the way from the target's folder to lib/georank.
function(georank_link_for_archive target engines)
  if(GEORANK_ARCHIVE)
    set_target_properties(${target} PROPERTIES INSTALL_RPATH $ORIGIN/${engines}/bundled BUILD_WITH_INSTALL_RPATH ON)
    target_link_options(${target} PRIVATE -static-libstdc++ LINKER:--enable-new-dtags)
  endif()
endfunction()
