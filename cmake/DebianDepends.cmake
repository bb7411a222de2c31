# Run by CPack. Adds the packages of the linked libraries to a .deb's dependencies, at the versions
# that this build needs.

if(NOT CPACK_GENERATOR STREQUAL DEB)
  return()
endif()

file(GLOB_RECURSE binaries ${CPACK_TEMPORARY_DIRECTORY}/*.so ${CPACK_TEMPORARY_DIRECTORY}/georank)
set(folder ${CPACK_TOPLEVEL_DIRECTORY}/shlibdeps)
file(WRITE ${folder}/debian/control "")
execute_process(COMMAND dpkg-shlibdeps -O --ignore-missing-info ${binaries} WORKING_DIRECTORY ${folder}
                OUTPUT_VARIABLE found OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_VARIABLE complaints)
if(NOT found MATCHES "shlibs:Depends=(.+)")
  message(FATAL_ERROR "dpkg-shlibdeps, of the package dpkg-dev, has found no dependencies: ${complaints}")
endif()
string(REPLACE ", " ";" packages "${CMAKE_MATCH_1}, ${CPACK_DEBIAN_PACKAGE_DEPENDS}")
list(JOIN packages ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
