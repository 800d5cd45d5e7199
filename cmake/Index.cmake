# The small library: the functions of hyks_index.h, built without Rust's standard library.

# The other libraries have all its crates and more.
if(HYKS_INDEX_ONLY)
  set(licenses LICENSES "${HYKS_LICENSE_DIR}/libraries")
else()
  set(licenses "")
endif()
hyks_cargo_build(PROFILE index ARTIFACT libhyks.a DESTINATION "${PROJECT_BINARY_DIR}/rust-index"
  ${licenses})
hyks_exports(exports include/hyks_index.h)
hyks_link_static(hyks-index INPUT "${PROJECT_BINARY_DIR}/rust-index/libhyks.a" EXPORTS ${exports})
add_custom_target(hyks_index_library ALL DEPENDS "${HYKS_LIBRARY_DIR}/libhyks-index.a")

hyks_import(hyks::index STATIC GLOBAL
  FILE "${HYKS_LIBRARY_DIR}/libhyks-index.a"
  HEADERS "${PROJECT_SOURCE_DIR}/include")
add_dependencies(hyks::index hyks_index_library)
