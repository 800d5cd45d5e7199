# libhyks-config, which is optimised for size, and libhyks, which is optimised for speed.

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

include(cmake/Yaml.cmake)
set(yaml_feature "")
if(HYKS_HAS_YAML)
  set(yaml_feature system-yaml)
  list(APPEND HYKS_STATIC_NEEDS -lyaml)
endif()
# For meson.build.
file(WRITE "${PROJECT_BINARY_DIR}/static-flags.txt" "${HYKS_STATIC_OPTIONS};${HYKS_STATIC_NEEDS}")

# hyks_library(name builder shared static PROFILE name FEATURE name [HEADER file]
#              [RUSTC_FLAGS flag...] [LICENSES directory])
#
# Adds the target `builder`, which builds libname with all functions or with those of one header, and
# the targets `shared` and `static` to link it by.
function(hyks_library name builder shared static)
  cmake_parse_arguments(PARSE_ARGV 4 arg "" "PROFILE;FEATURE;HEADER;LICENSES" RUSTC_FLAGS)
  set(directory "${PROJECT_BINARY_DIR}/rust-${arg_PROFILE}")
  hyks_cargo_build(PROFILE ${arg_PROFILE} FEATURES ${arg_FEATURE} ${yaml_feature}
    RUSTC_FLAGS --cfg=listed_exports ${arg_RUSTC_FLAGS}
    ARTIFACT libhyks.a DESTINATION "${directory}" LICENSES ${arg_LICENSES})
  hyks_exports(exports ${arg_HEADER})
  set(contents INPUT "${directory}/libhyks.a" EXPORTS ${exports} KEEP hyks_quiet_panics)
  hyks_link_shared(${name} ${contents} LIBRARIES ${HYKS_UNWINDER} ${HYKS_STATIC_NEEDS})
  hyks_link_static(${name} ${contents} LIBRARIES ${HYKS_UNWINDER})
  hyks_shared_names(${name} file soname link)
  add_custom_target(${builder} ALL
    DEPENDS "${HYKS_LIBRARY_DIR}/${file}" "${HYKS_LIBRARY_DIR}/lib${name}.a")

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

# Frame pointers shorten the tables for unwinding by a fifth. The licences are the same for both.
hyks_library(hyks-config hyks_config_libraries hyks::config hyks::config_static PROFILE size
  FEATURE c-config HEADER include/hyks_config.h RUSTC_FLAGS -Cforce-frame-pointers=yes
  LICENSES "${HYKS_LICENSE_DIR}/libraries")
if(HYKS_BUILD_FULL)
  hyks_library(hyks hyks_libraries hyks::hyks hyks::static PROFILE release FEATURE c-api)
endif()
