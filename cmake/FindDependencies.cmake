# Finds all that the build needs besides MPI, and names everything that is missing in one message.

set(least_version_GNU 11)
set(least_version_Clang 14)
set(least_version ${least_version_${CMAKE_CXX_COMPILER_ID}})
if(least_version AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS least_version)
  message(FATAL_ERROR "georank needs GCC ${least_version_GNU} or Clang ${least_version_Clang}, or a newer one, "
    "but ${CMAKE_CXX_COMPILER} is version ${CMAKE_CXX_COMPILER_VERSION}. On RHEL 8, install gcc-toolset-12 and run "
    "`scl enable gcc-toolset-12 bash`. Then configure again in an empty build folder.")
endif()

set(missing "")
# Takes the variable that a search has set, what was looked for, and its packages.
macro(georank_require found what debian rhel conda)
  if(NOT ${found})
    string(APPEND missing "  ${what} (Debian: ${debian}; RHEL: ${rhel}; conda-forge: ${conda})\n")
  endif()
endmacro()

find_package(Threads REQUIRED)
find_package(spdlog QUIET)
georank_require(spdlog_FOUND spdlog libspdlog-dev spdlog-devel spdlog)
find_package(nlohmann_json 3.9 QUIET)
georank_require(nlohmann_json_FOUND "nlohmann_json 3.9" nlohmann-json3-dev json-devel nlohmann_json)
find_package(CLI11 2 QUIET)
georank_require(CLI11_FOUND "CLI11 2" libcli11-dev cli11-devel cli11)
find_package(ZLIB 1.2.9 QUIET)
georank_require(ZLIB_FOUND "zlib 1.2.9" zlib1g-dev zlib-devel zlib)
find_path(YAML_INCLUDE_DIR yaml.h)
find_library(YAML_LIBRARY yaml)
if(YAML_INCLUDE_DIR AND YAML_LIBRARY)
  set(YAML_FOUND ON)
endif()
georank_require(YAML_FOUND libyaml libyaml-dev libyaml-devel yaml)
if(GEORANK_MPIS)
  find_package(Python3 3.9 QUIET COMPONENTS Interpreter)
  georank_require(Python3_FOUND "Python 3.9" python3 python3.11 python)
  find_path(HWLOC_INCLUDE_DIR hwloc.h)
  georank_require(HWLOC_INCLUDE_DIR hwloc libhwloc-dev hwloc-devel libhwloc)
  find_path(LIBDW_INCLUDE_DIR elfutils/libdwfl.h)
  georank_require(LIBDW_INCLUDE_DIR libdw libdw-dev elfutils-devel elfutils)
endif()

if(missing)
  message(FATAL_ERROR "These are not found:\n${missing}"
    "Install them, or name their prefix in CMAKE_PREFIX_PATH. Without root, scripts/package builds with conda-forge's.")
endif()
