# Sets HYKS_HAS_YAML, by HYKS_YAML and by whether the target has libyaml.

set(HYKS_HAS_YAML OFF)
if(NOT HYKS_YAML)
  message(STATUS "hyks: without YAML, as HYKS_YAML asks")
  return()
endif()

# The compiler that cargo links with is asked, since find_library would offer glibc's to musl-gcc.
hyks_portable_flags(link_flags "${CMAKE_SHARED_LINKER_FLAGS}")
execute_process(
  COMMAND "${HYKS_CC}" -shared -include yaml.h -x c /dev/null ${link_flags} -lyaml
    -o "${PROJECT_BINARY_DIR}/CMakeFiles/has-yaml.so"
  RESULT_VARIABLE status OUTPUT_QUIET ERROR_VARIABLE error)
string(TOUPPER "${HYKS_YAML}" wanted)
if(status EQUAL 0)
  set(HYKS_HAS_YAML ON)
  message(STATUS "hyks: with YAML, through the system's libyaml")
elseif(wanted STREQUAL "AUTO")
  message(STATUS "hyks: without YAML, since libyaml was not found (Debian: libyaml-dev)")
else()
  message(FATAL_ERROR
    "HYKS_YAML is on, but libyaml was not found. Install it (Debian: libyaml-dev), or pass "
    "-DHYKS_YAML=OFF.\n${error}")
endif()
