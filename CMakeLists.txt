cmake_minimum_required(VERSION 3.16...3.31)

# Cargo.toml holds the version and the description.
file(READ Cargo.toml manifest)
string(REGEX MATCH "\nversion = \"([0-9.]+)" _ "${manifest}")
set(version "${CMAKE_MATCH_1}")
string(REGEX MATCH "\ndescription = \"([^\"]+)" _ "${manifest}")
project(Hyks VERSION "${version}" DESCRIPTION "${CMAKE_MATCH_1}" LANGUAGES C)

option(HYKS_BUILD_TESTS "Build the tests and the examples" OFF)
option(HYKS_INDEX_ONLY "Build only the small library, for which Rust 1.85 is enough" OFF)
option(HYKS_INSTALL "Add hyks to what `cmake --install` installs" ON)
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(HYKS_BUILD_COMMAND "Build the hyks command" ${top_level})
set(HYKS_DEBUG_INFO "" CACHE STRING "ON or OFF; empty to follow the build type and the C flags")
set(HYKS_YAML AUTO CACHE STRING "ON or OFF; AUTO to read YAML if libyaml is found")

include(cmake/Toolchain.cmake)
include(cmake/Build.cmake)
include(cmake/HyksImport.cmake)

set(HYKS_LIBRARY_DIR "${PROJECT_BINARY_DIR}/lib")

hyks_require_rust(1.85)
include(cmake/Index.cmake)
if(HYKS_INDEX_ONLY)
  if(HYKS_INSTALL)
    include(cmake/Install.cmake)
  endif()
  return()
endif()

hyks_require_rust(1.89 "To build only the small library, pass -DHYKS_INDEX_ONLY=ON.")
set(HYKS_SONAME libhyks.so.0)
set(HYKS_SHARED_FILE "libhyks.so.${PROJECT_VERSION}")
# The archive is one object, which a link would otherwise take whole.
set(HYKS_STATIC_OPTIONS -Wl,--gc-sections)
set(HYKS_STATIC_NEEDS
  -Wl,--eh-frame-hdr  # musl-gcc leaves this out, and without it no panic can be caught.
  -lpthread -ldl -lm) # Rust's standard library needs these besides libc and the unwinder.

include(cmake/Yaml.cmake)
set(features --features c-api)
if(HYKS_HAS_YAML)
  list(APPEND features --features system-yaml)
  list(APPEND HYKS_STATIC_NEEDS -lyaml)
endif()
# For meson.build.
file(WRITE "${PROJECT_BINARY_DIR}/static-flags.txt" "${HYKS_STATIC_OPTIONS};${HYKS_STATIC_NEEDS}")

hyks_cargo_build(
  PROFILE release
  ARGUMENTS --lib --crate-type cdylib,staticlib ${features}
  LINK_FLAGS -Wl,-soname,${HYKS_SONAME} -Wl,-u,hyks_quiet_panics
  ARTIFACTS libhyks.so libhyks.a
  DESTINATION "${PROJECT_BINARY_DIR}/rust")
hyks_name_shared_library(
  INPUT "${PROJECT_BINARY_DIR}/rust/libhyks.so"
  OUTPUT "${HYKS_LIBRARY_DIR}/${HYKS_SHARED_FILE}"
  LINKS ${HYKS_SONAME} libhyks.so)
hyks_prelink(
  INPUT "${PROJECT_BINARY_DIR}/rust/libhyks.a"
  OUTPUT "${HYKS_LIBRARY_DIR}/libhyks.a"
  EXPORTS "${PROJECT_SOURCE_DIR}/cmake/api.txt"
  KEEP hyks_quiet_panics
  LIBRARIES ${HYKS_UNWINDER})
add_custom_target(hyks_libraries ALL
  DEPENDS "${HYKS_LIBRARY_DIR}/${HYKS_SHARED_FILE}" "${HYKS_LIBRARY_DIR}/libhyks.a")

hyks_import(hyks::hyks SHARED GLOBAL
  FILE "${HYKS_LIBRARY_DIR}/${HYKS_SHARED_FILE}"
  HEADERS "${PROJECT_SOURCE_DIR}/include"
  SONAME ${HYKS_SONAME})
hyks_import(hyks::static STATIC GLOBAL
  FILE "${HYKS_LIBRARY_DIR}/libhyks.a"
  HEADERS "${PROJECT_SOURCE_DIR}/include"
  OPTIONS ${HYKS_STATIC_OPTIONS}
  LIBRARIES ${HYKS_STATIC_NEEDS})
add_dependencies(hyks::hyks hyks_libraries)
add_dependencies(hyks::static hyks_libraries)

if(HYKS_INSTALL)
  include(cmake/Install.cmake)
endif()

if(HYKS_BUILD_COMMAND)
  include(cmake/Command.cmake)
endif()

if(HYKS_BUILD_TESTS)
  enable_testing()
  add_subdirectory(c-tests)
  add_subdirectory(c-tests/packaging)
  add_subdirectory(examples)
endif()
