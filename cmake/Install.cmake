# What `cmake --install` installs.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# hyks_install_pkg_config(name DESCRIPTION text [STATIC_FLAGS flag...])
#
# Installs name.pc for the library libname. STATIC_FLAGS are those that a static link adds.
function(hyks_install_pkg_config name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "DESCRIPTION" "STATIC_FLAGS")
  list(JOIN arg_STATIC_FLAGS " " static_flags)
  set(directories "@directories@")
  configure_file(cmake/hyks.pc.in ${name}.pc.in @ONLY)
  install(CODE "
    include([[${PROJECT_SOURCE_DIR}/cmake/PkgConfig.cmake]])
    hyks_write_pkg_config([[${PROJECT_BINARY_DIR}/${name}.pc]]
      [[${CMAKE_INSTALL_LIBDIR}]] [[${CMAKE_INSTALL_INCLUDEDIR}]])"
    COMPONENT hyks_development)
  install(FILES "${PROJECT_BINARY_DIR}/${name}.pc"
    DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig" COMPONENT hyks_development)
endfunction()

# hyks_install_binary(file destination component)
#
# Installs a program or a shared library. By itself, `cmake --install --strip` strips only what
# CMake has linked.
function(hyks_install_binary file destination component)
  install(PROGRAMS "${file}" DESTINATION "${destination}" COMPONENT ${component})
  if(NOT CMAKE_STRIP)
    return()
  endif()
  if(NOT IS_ABSOLUTE "${destination}")
    string(PREPEND destination "\${CMAKE_INSTALL_PREFIX}/")
  endif()
  get_filename_component(name "${file}" NAME)
  set(only_local "")
  if(APPLE)
    # Apple's strip refuses to remove more from a shared library.
    set(only_local -x)
  endif()
  install(CODE "
    if(CMAKE_INSTALL_DO_STRIP)
      execute_process(COMMAND [[${CMAKE_STRIP}]] ${only_local} \"\$ENV{DESTDIR}${destination}/${name}\")
    endif()"
    COMPONENT ${component})
endfunction()

# Installs libname, shared and static, and adds its two targets to `imports`, for the package.
function(hyks_install_library name shared static description)
  hyks_shared_names(${name} file soname link)
  hyks_install_binary("${HYKS_LIBRARY_DIR}/${file}" "${CMAKE_INSTALL_LIBDIR}" hyks_runtime)
  install(FILES "${HYKS_LIBRARY_DIR}/${soname}"
    DESTINATION "${CMAKE_INSTALL_LIBDIR}" COMPONENT hyks_runtime)
  install(FILES "${HYKS_LIBRARY_DIR}/${link}" "${HYKS_LIBRARY_DIR}/lib${name}.a"
    DESTINATION "${CMAKE_INSTALL_LIBDIR}" COMPONENT hyks_development)
  hyks_install_pkg_config(${name}
    DESCRIPTION "${description}" STATIC_FLAGS ${HYKS_STATIC_OPTIONS} ${HYKS_STATIC_NEEDS})

  get_target_property(soname ${shared} IMPORTED_SONAME)
  set(imports "${imports}
hyks_import(${shared} SHARED FILE \"\${_hyks_libraries}/${file}\" HEADERS \"\${_hyks_headers}\"
  SONAME ${soname})
hyks_import(${static} STATIC FILE \"\${_hyks_libraries}/lib${name}.a\" HEADERS \"\${_hyks_headers}\"
  OPTIONS ${HYKS_STATIC_OPTIONS} LIBRARIES ${HYKS_STATIC_NEEDS})" PARENT_SCOPE)
endfunction()

install(FILES "${HYKS_LIBRARY_DIR}/libhyks-index.a"
  DESTINATION "${CMAKE_INSTALL_LIBDIR}" COMPONENT hyks_development)
install(FILES include/hyks_index.h include/hyks_index_stub.h
  DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/hyks" COMPONENT hyks_development)
install(FILES LICENSE-APACHE LICENSE-MIT
  DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/licenses/hyks" COMPONENT hyks_runtime)
install(DIRECTORY "${HYKS_LICENSE_DIR}/libraries"
  DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/licenses/hyks" COMPONENT hyks_runtime)
hyks_install_pkg_config(hyks-index DESCRIPTION "The search of hyks alone, for config libraries")

set(imports "")
if(NOT HYKS_INDEX_ONLY)
  hyks_install_library(hyks-config hyks::config hyks::config_static
    "Layered configuration, from files to a checked struct")
  set(left_out "")
  if(HYKS_BUILD_FULL)
    hyks_install_library(hyks hyks::hyks hyks::static "${PROJECT_DESCRIPTION}")
  else()
    set(left_out PATTERN hyks.h EXCLUDE PATTERN "kdb*.h" EXCLUDE)
  endif()
  install(DIRECTORY include/
    DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/hyks" COMPONENT hyks_development
    FILES_MATCHING PATTERN "*.h" PATTERN "*.hpp" ${left_out})
endif()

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
