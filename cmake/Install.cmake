# What `cmake --install` installs. Nothing in it records the prefix.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# hyks_install_pkg_config(name DESCRIPTION text [LIBRARIES flag...])
#
# Installs name.pc for the library libname. LIBRARIES are those that a static link adds.
function(hyks_install_pkg_config name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "DESCRIPTION" "LIBRARIES")
  set(prefix "${CMAKE_INSTALL_PREFIX}")
  get_filename_component(libdir "${CMAKE_INSTALL_LIBDIR}" ABSOLUTE BASE_DIR "${prefix}")
  get_filename_component(includedir "${CMAKE_INSTALL_INCLUDEDIR}" ABSOLUTE BASE_DIR "${prefix}")
  file(RELATIVE_PATH pc_to_prefix "${libdir}/pkgconfig" "${prefix}")
  string(REGEX REPLACE "/$" "" pc_to_prefix "${pc_to_prefix}")
  file(RELATIVE_PATH prefix_to_libdir "${prefix}" "${libdir}")
  file(RELATIVE_PATH prefix_to_includedir "${prefix}" "${includedir}")
  list(JOIN arg_LIBRARIES " " private_libraries)
  configure_file(cmake/hyks.pc.in ${name}.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/${name}.pc"
    DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig" COMPONENT hyks_development)
endfunction()

install(FILES "${HYKS_LIBRARY_DIR}/libhyks-index.a"
  DESTINATION "${CMAKE_INSTALL_LIBDIR}" COMPONENT hyks_development)
install(FILES include/hyks_index.h include/hyks_index_stub.h
  DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/hyks" COMPONENT hyks_development)
install(FILES LICENSE-APACHE LICENSE-MIT
  DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/licenses/hyks" COMPONENT hyks_runtime)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/Hyks")
configure_package_config_file(cmake/HyksConfig.cmake.in package/HyksConfig.cmake
  INSTALL_DESTINATION "${package_dir}"
  PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR
  NO_SET_AND_CHECK_MACRO)
# A program written against one release works with every later one.
write_basic_package_version_file(package/HyksConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES
    "${PROJECT_BINARY_DIR}/package/HyksConfig.cmake"
    "${PROJECT_BINARY_DIR}/package/HyksConfigVersion.cmake"
    cmake/HyksImport.cmake
  DESTINATION "${package_dir}" COMPONENT hyks_development)
# These names answer to any spelling. Those above stay, to replace an earlier release's.
install(FILES "${PROJECT_BINARY_DIR}/package/HyksConfig.cmake" RENAME hyks-config.cmake
  DESTINATION "${package_dir}" COMPONENT hyks_development)
install(FILES "${PROJECT_BINARY_DIR}/package/HyksConfigVersion.cmake" RENAME hyks-config-version.cmake
  DESTINATION "${package_dir}" COMPONENT hyks_development)

hyks_install_pkg_config(hyks-index DESCRIPTION "The search of hyks alone, for config libraries")

if(HYKS_INDEX_ONLY)
  return()
endif()

install(PROGRAMS "${HYKS_LIBRARY_DIR}/${HYKS_SHARED_FILE}" "${HYKS_LIBRARY_DIR}/${HYKS_SONAME}"
  DESTINATION "${CMAKE_INSTALL_LIBDIR}" COMPONENT hyks_runtime)
install(FILES "${HYKS_LIBRARY_DIR}/libhyks.so" "${HYKS_LIBRARY_DIR}/libhyks.a"
  DESTINATION "${CMAKE_INSTALL_LIBDIR}" COMPONENT hyks_development)
install(DIRECTORY include/
  DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/hyks" COMPONENT hyks_development
  FILES_MATCHING PATTERN "*.h" PATTERN "*.hpp")
hyks_install_pkg_config(hyks
  DESCRIPTION "${PROJECT_DESCRIPTION}" LIBRARIES ${HYKS_SYSTEM_LIBRARIES})
