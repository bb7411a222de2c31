file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER core_sources EXCLUDE REGEX "/core/(api|cli|cli/manual)/[^/]*$")
add_library(georank_core STATIC ${core_sources})
georank_group_by_folder(georank_core)
target_compile_definitions(georank_core PUBLIC GEORANK_VERSION="${PROJECT_VERSION}")
# These two are opened when a file needs them.
target_include_directories(georank_core SYSTEM PRIVATE ${YAML_INCLUDE_DIR} ${ZLIB_INCLUDE_DIRS})
if(NOT GEORANK_ARCHIVE)
  file(REAL_PATH ${YAML_LIBRARY} libyaml)
  file(REAL_PATH ${ZLIB_LIBRARIES} zlib)
  set(installed_command ${CMAKE_INSTALL_FULL_BINDIR}/georank)
endif()
target_compile_definitions(georank_core PRIVATE GEORANK_LIBYAML="${libyaml}" GEORANK_ZLIB="${zlib}")
target_link_libraries(georank_core
  PUBLIC georank_options georank_sanitizers Threads::Threads
  PRIVATE nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})

# spdlog and fmt are compiled in from their headers, with hidden symbols and under other names, so
# that they can never meet an application's own copies.
set_source_files_properties(base/log.cpp PROPERTIES
  COMPILE_DEFINITIONS "FMT_HEADER_ONLY;spdlog=georank_spdlog;fmt=georank_fmt")
target_include_directories(georank_core SYSTEM PRIVATE
  $<TARGET_PROPERTY:spdlog::spdlog,INTERFACE_INCLUDE_DIRECTORIES>)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(georank ${cli_sources})
georank_group_by_folder(georank)
set_target_properties(georank PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${GEORANK_BIN_DIR})
target_compile_definitions(georank PRIVATE GEORANK_BIN_TO_LIB="${GEORANK_BIN_TO_LIB}"
  GEORANK_INSTALLED_COMMAND="${installed_command}")
target_link_libraries(georank PRIVATE georank_core CLI11::CLI11 nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
georank_link_for_archive(georank ${GEORANK_BIN_TO_LIB}/georank)
install(TARGETS georank)

# The library that other programs link. It exports the public header's functions alone.
add_library(georank_api SHARED api/georank.cpp)
add_library(georank::core ALIAS georank_api)
set_target_properties(georank_api PROPERTIES
  OUTPUT_NAME georank_mapper EXPORT_NAME core VERSION ${PROJECT_VERSION} SOVERSION 1
  LIBRARY_OUTPUT_DIRECTORY ${GEORANK_LIB_DIR})
target_compile_features(georank_api INTERFACE cxx_std_14)
target_include_directories(georank_api PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(georank_api PRIVATE georank_core)
target_link_options(georank_api PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/api/exports.map)
georank_link_for_archive(georank_api georank)
install(TARGETS georank_api EXPORT georank)
install(DIRECTORY include/georank TYPE INCLUDE)

add_executable(write-manual cli/manual/main.cpp)
target_link_libraries(write-manual PRIVATE georank_core)
configure_file(cli/manual/georank.1.in georank.1.in @ONLY)
add_custom_command(OUTPUT georank.1 COMMAND write-manual georank.1.in georank.1
                   DEPENDS write-manual ${CMAKE_CURRENT_BINARY_DIR}/georank.1.in)
add_custom_target(manual ALL DEPENDS georank.1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/georank.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
add_dependencies(product georank georank_api manual)
