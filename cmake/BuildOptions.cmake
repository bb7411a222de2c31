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
  target_compile_options(georank_sanitizers INTERFACE
    -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  target_compile_definitions(georank_sanitizers INTERFACE _GLIBCXX_ASSERTIONS)
  target_link_options(georank_sanitizers INTERFACE -fsanitize=address,undefined)
endif()
if(GEORANK_FUZZ)
  target_compile_options(georank_sanitizers INTERFACE -fsanitize=fuzzer-no-link)
endif()
