# Checks of what is shipped, and of each way to consume it. They use cargo's work for this build again;
# those that compile hyks anew are in scripts/test-release.

# Runs name.sh with the remaining arguments, in a directory of its own.
function(add_packaging_test name)
  file(MAKE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/${name}")
  add_test(NAME packaging-${name}
    COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/${name}.sh" ${ARGN}
    WORKING_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/${name}")
  set_tests_properties(packaging-${name} PROPERTIES LABELS packaging SKIP_RETURN_CODE 77)
endfunction()

add_packaging_test(symbols "${HYKS_LIBRARY_DIR}")
add_packaging_test(own-names "${HYKS_LIBRARY_DIR}")
add_packaging_test(headers)
add_packaging_test(example $<TARGET_FILE:lookup>)
add_packaging_test(beside-rust "${HYKS_LIBRARY_DIR}")
add_packaging_test(small-library "${HYKS_LIBRARY_DIR}")
add_packaging_test(thread-sanitizer "${HYKS_LIBRARY_DIR}")
add_packaging_test(stub-header)
add_packaging_test(size "${HYKS_LIBRARY_DIR}")
add_packaging_test(unsupported)
add_packaging_test(build-types)
add_packaging_test(subdirectory "${HYKS_CARGO_TARGET_DIR}")
add_packaging_test(tarball)
add_packaging_test(install "${HYKS_CARGO_TARGET_DIR}")
add_packaging_test(system-prefix "${HYKS_CARGO_TARGET_DIR}")
add_packaging_test(index-only "${HYKS_CARGO_TARGET_DIR}")

# These use the installation that install.sh leaves.
set(prefix "${CMAKE_CURRENT_BINARY_DIR}/install/moved")
add_packaging_test(find-package "${prefix}" ${PROJECT_VERSION})
add_packaging_test(pkg-config "${prefix}" ${PROJECT_VERSION})
add_packaging_test(meson installed "${prefix}")
add_packaging_test(cxx "${prefix}")
if(TARGET preload_standin)
  add_packaging_test(docs "${prefix}" "${HYKS_CARGO_TARGET_DIR}" $<TARGET_FILE:preload_standin>)
  set_tests_properties(packaging-docs
    PROPERTIES FIXTURES_REQUIRED hyks_installed RESOURCE_LOCK cargo_target_dir)
endif()
add_packaging_test(command "${prefix}" ${PROJECT_VERSION})
set_tests_properties(packaging-command PROPERTIES FIXTURES_REQUIRED hyks_installed)
set_tests_properties(packaging-install PROPERTIES FIXTURES_SETUP hyks_installed)
set_tests_properties(packaging-find-package packaging-pkg-config packaging-meson packaging-cxx
  PROPERTIES FIXTURES_REQUIRED hyks_installed)

set_tests_properties(packaging-subdirectory packaging-install packaging-system-prefix
  packaging-index-only PROPERTIES RESOURCE_LOCK cargo_target_dir)

# On its first run CTest knows no times, and would start these last: one that others wait for, and the longest.
set_tests_properties(packaging-install PROPERTIES COST 60)
if(TARGET preload_standin)
  set_tests_properties(packaging-docs PROPERTIES COST 50)
endif()
