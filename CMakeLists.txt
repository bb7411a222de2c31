cmake_minimum_required(VERSION 3.21)
project(georank VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Topology-aware rank placement for unmodified MPI programs")

option(BUILD_TESTING "Build the tests" ON)
option(GEORANK_BENCHMARKS "Build the benchmarks, with the peers that are installed" OFF)
option(GEORANK_WERROR "Treat compiler warnings as errors" OFF)
option(GEORANK_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(GEORANK_FUZZ "Build the libFuzzer target; needs clang" OFF)
option(GEORANK_ARCHIVE "Build for scripts/package: no path of this system, and the C++ library linked in" OFF)
option(GEORANK_UNITY "Compile each folder as one file, which makes a whole build quicker" OFF)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GNUInstallDirs)
include(BuildOptions)

include(FindMpis)
include(FindDependencies)

# All that is installed, without the tests.
add_custom_target(product)

add_subdirectory(core)
if(GEORANK_MPIS)
  add_subdirectory(shim)
endif()
if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
if(GEORANK_BENCHMARKS)
  add_subdirectory(tests/bench)
endif()
if(GEORANK_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
include(Packaging)
