# libhyks-config and libhyks. The crate is compiled once, and each takes what its functions need.

# A static library is one object, which a link would otherwise take whole.
if(APPLE)
  set(HYKS_STATIC_OPTIONS -Wl,-dead_strip)
else()
  set(HYKS_STATIC_OPTIONS -Wl,--gc-sections)
endif()

# What Rust's standard library needs besides libc and the unwinder.
if(APPLE)
  set(HYKS_STATIC_NEEDS "")
elseif(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # musl-gcc leaves out the first, and without it no panic can be caught.
  set(HYKS_STATIC_NEEDS -Wl,--eh-frame-hdr -lpthread -ldl -lm)
else()
  set(HYKS_STATIC_NEEDS -lpthread -lm)
endif()

if(HYKS_BUILD_FULL)
  set(features c-api)
else()
  set(features c-config)
endif()
include(cmake/Yaml.cmake)
if(HYKS_HAS_YAML)
  list(APPEND features system-yaml)
  list(APPEND HYKS_STATIC_NEEDS -lyaml)
endif()
# For meson.build.
file(WRITE "${PROJECT_BINARY_DIR}/static-flags.txt" "${HYKS_STATIC_OPTIONS};${HYKS_STATIC_NEEDS}")

hyks_cargo_build(PROFILE release FEATURES ${features} CFG listed_exports ARTIFACT libhyks.a
  DESTINATION "${PROJECT_BINARY_DIR}/rust" LICENSES "${HYKS_LICENSE_DIR}/libraries")
# The libraries wait for this target, or a parallel make would run cargo for each.
add_custom_target(hyks_crate DEPENDS "${PROJECT_BINARY_DIR}/rust/libhyks.a")

# hyks_library(name builder shared static [header])
#
# Adds the target `builder`, which builds libname with all functions or with those of one header, and
# the targets `shared` and `static` to link it by.
function(hyks_library name builder shared static)
  hyks_exports(exports ${ARGN})
  set(contents INPUT "${PROJECT_BINARY_DIR}/rust/libhyks.a" EXPORTS ${exports} KEEP hyks_quiet_panics)
  hyks_link_shared(${name} ${contents} LIBRARIES ${HYKS_UNWINDER} ${HYKS_STATIC_NEEDS})
  hyks_link_static(${name} ${contents} LIBRARIES ${HYKS_UNWINDER})
  hyks_shared_names(${name} file soname link)
  add_custom_target(${builder} ALL
    DEPENDS "${HYKS_LIBRARY_DIR}/${file}" "${HYKS_LIBRARY_DIR}/lib${name}.a")
  add_dependencies(${builder} hyks_crate)

  if(APPLE)
    string(PREPEND soname @rpath/)
  endif()
  set(headers HEADERS "${PROJECT_SOURCE_DIR}/include")
  hyks_import(${shared} SHARED GLOBAL FILE "${HYKS_LIBRARY_DIR}/${file}" ${headers} SONAME ${soname})
  hyks_import(${static} STATIC GLOBAL FILE "${HYKS_LIBRARY_DIR}/lib${name}.a" ${headers}
    OPTIONS ${HYKS_STATIC_OPTIONS} LIBRARIES ${HYKS_STATIC_NEEDS})
  add_dependencies(${shared} ${builder})
  add_dependencies(${static} ${builder})
endfunction()

hyks_library(hyks-config hyks_config_libraries hyks::config hyks::config_static include/hyks_config.h)
if(HYKS_BUILD_FULL)
  hyks_library(hyks hyks_libraries hyks::hyks hyks::static)
endif()
