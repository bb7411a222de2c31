cmake_minimum_required(VERSION 3.21)
project(georank VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Topology-aware rank placement for unmodified MPI programs")

option(BUILD_TESTING "Build the tests" ON)
option(GEORANK_BENCHMARKS "Build the benchmarks, with the peers that are installed" OFF)
option(GEORANK_WERROR "Treat compiler warnings as errors" OFF)
option(GEORANK_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(GEORANK_FUZZ "Build the libFuzzer target; needs clang" OFF)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GNUInstallDirs)
include(BuildOptions)

include(FindMpis)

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
include(Packaging)
