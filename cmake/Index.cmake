# The small library: the functions of hyks_index.h, built without Rust's standard library.

file(STRINGS cmake/api.txt index_api REGEX "^hyks_(index|search)_")
list(JOIN index_api "\n" index_api)
# Copied only if it differs, so that configuring again links nothing again.
file(WRITE "${PROJECT_BINARY_DIR}/CMakeFiles/index-api.txt" "${index_api}\n")
configure_file("${PROJECT_BINARY_DIR}/CMakeFiles/index-api.txt" index-api.txt COPYONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS cmake/api.txt)

hyks_cargo_build(
  PROFILE index
  ARGUMENTS --lib --no-default-features --crate-type staticlib
  ARTIFACTS libhyks.a
  DESTINATION "${PROJECT_BINARY_DIR}/rust-index")
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  hyks_prelink(
    INPUT "${PROJECT_BINARY_DIR}/rust-index/libhyks.a"
    OUTPUT "${HYKS_LIBRARY_DIR}/libhyks-index.a"
    EXPORTS "${PROJECT_BINARY_DIR}/index-api.txt")
else()
  # Pre-linking takes GNU's linker and ELF. Without it, the crate is still one object that exports
  # only the API. The rest of the archive is the compiler's built-ins, which a link takes as needed.
  add_custom_command(
    OUTPUT "${HYKS_LIBRARY_DIR}/libhyks-index.a"
    COMMAND "${CMAKE_COMMAND}" -E copy
      "${PROJECT_BINARY_DIR}/rust-index/libhyks.a" "${HYKS_LIBRARY_DIR}/libhyks-index.a"
    DEPENDS "${PROJECT_BINARY_DIR}/rust-index/libhyks.a"
    VERBATIM)
endif()
add_custom_target(hyks_index_library ALL DEPENDS "${HYKS_LIBRARY_DIR}/libhyks-index.a")

hyks_import(hyks::index STATIC GLOBAL
  FILE "${HYKS_LIBRARY_DIR}/libhyks-index.a"
  HEADERS "${PROJECT_SOURCE_DIR}/include")
add_dependencies(hyks::index hyks_index_library)
