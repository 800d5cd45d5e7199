# Every program is run against a shared and a static library. Valgrind checks only the first:
#
#   ctest -LE valgrind    the plain runs
#   ctest -L valgrind     the checked runs
#   c-tests/test-names-static editing    one test of one program

find_package(Threads REQUIRED)
include(CheckFunctionExists)
check_function_exists(__libc_malloc HYKS_HAVE_LIBC_MALLOC)
find_program(HYKS_VALGRIND valgrind)

set(memcheck "${HYKS_VALGRIND}" --quiet --error-exitcode=99 --leak-check=full
    --errors-for-leak-kinds=definite,indirect,possible --partial-loads-ok=no
    # Reading it for the C library is a fifth of a short run.
    --read-inline-info=no
    # Leaves the malloc of support/allocator.c in place, and watches glibc's beneath it.
    --soname-synonyms=somalloc=nouserintercepts)
set(under_valgrind LABELS valgrind ENVIRONMENT HYKS_TEST_SLOWED=1 TIMEOUT 600)
if(NOT HYKS_VALGRIND OR CMAKE_CROSSCOMPILING)
  message(STATUS "hyks: no valgrind for this target; the tests labelled valgrind are left out")
  set(memcheck "")
endif()

function(hyks_test_objects target)
  add_library(${target} OBJECT ${ARGN})
  set_target_properties(${target} PROPERTIES C_STANDARD 99 C_STANDARD_REQUIRED ON C_EXTENSIONS OFF)
  target_compile_definitions(${target} PRIVATE _GNU_SOURCE HAS_YAML=$<BOOL:${HYKS_HAS_YAML}>)
  target_compile_options(${target} PRIVATE -g -Wall -Wextra -Werror)
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}/c-tests/support"
                             $<TARGET_PROPERTY:hyks::hyks,INTERFACE_INCLUDE_DIRECTORIES>)
endfunction()

hyks_test_objects(hyks-test-support support/check.c support/files.c support/objects.c)
# So that a link with libhyks-config drops the functions that use Keys or images.
target_compile_options(hyks-test-support PRIVATE -ffunction-sections)

# hyks_test(NAME [CONFIG_ONLY] SOURCE...) makes the programs test-NAME-shared and test-NAME-static. With
# CONFIG_ONLY the second links libhyks-config, so that both builds of the crate are tested.
function(hyks_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg CONFIG_ONLY "" "")
  hyks_test_objects(test-${name} ${arg_UNPARSED_ARGUMENTS})
  set(shared hyks::hyks)
  set(static hyks::static)
  if(arg_CONFIG_ONLY)
    set(static hyks::config_static)
  endif()
  foreach(linkage shared static)
    set(program test-${name}-${linkage})
    add_executable(${program} $<TARGET_OBJECTS:test-${name}> $<TARGET_OBJECTS:hyks-test-support>)
    target_link_libraries(${program} PRIVATE ${${linkage}} Threads::Threads ${CMAKE_DL_LIBS})
    add_test(NAME ${name}.${linkage} COMMAND ${program})
    set_tests_properties(${name}.${linkage} PROPERTIES TIMEOUT 600)
  endforeach()
  if(memcheck)
    add_test(NAME ${name}.shared.valgrind COMMAND ${memcheck} $<TARGET_FILE:test-${name}-shared>)
    set_tests_properties(${name}.shared.valgrind PROPERTIES ${under_valgrind})
  endif()
endfunction()

hyks_test(batches api/batches.c)
foreach(family aliasing callbacks capacity cursor dynamic environment hierarchy hooks keys layout
               lifetimes limits lookup metadata names null_arguments page_edges policies references
               sets spec threads values)
  hyks_test(${family} api/${family}.c)
endforeach()

foreach(family copies sharing stack)
  hyks_test(${family} api/${family}.c)
endforeach()

hyks_test(images config/support.c images/layers.c images/reading.c images/writing.c images/threads.c)
target_compile_definitions(test-images PRIVATE
                           HYKS_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/../tests/image/samples")
file(GLOB config_tests CONFIGURE_DEPENDS config/*.c)
hyks_test(config CONFIG_ONLY ${config_tests})

# Helgrind takes atomic operations for races, so it gets the tests in which threads need none.
if(memcheck)
  add_test(NAME threads.shared.helgrind
           COMMAND "${HYKS_VALGRIND}" --tool=helgrind --quiet --error-exitcode=99
                   $<TARGET_FILE:test-threads-shared> readers_share_one_set
                   unrelated_sets_need_no_locks)
  add_test(NAME batches.shared.helgrind
           COMMAND "${HYKS_VALGRIND}" --tool=helgrind --quiet --error-exitcode=99
                   $<TARGET_FILE:test-batches-shared> threads_share_one_set)
  add_test(NAME images.shared.helgrind
           COMMAND "${HYKS_VALGRIND}" --tool=helgrind --quiet --error-exitcode=99
                   $<TARGET_FILE:test-images-shared> readers_share_one_image
                   a_build_uses_the_threads_that_it_is_given)
  set_tests_properties(threads.shared.helgrind batches.shared.helgrind images.shared.helgrind
                       PROPERTIES ${under_valgrind})
endif()

if(HYKS_HAVE_LIBC_MALLOC)
  hyks_test(failed_io config/support.c failed-io/config.c failed-io/saving.c failed-io/system.c
            failed-io/tests.c)
  hyks_test(reloads CONFIG_ONLY config/support.c reloads/scenarios.c reloads/system.c)
  hyks_test(saves CONFIG_ONLY config/support.c reloads/saves.c reloads/system.c)
  # Each takes up to half of the 128 instances of inotify that a user has by default.
  set_tests_properties(reloads.shared reloads.static PROPERTIES RESOURCE_LOCK inotify)
  hyks_test(memory api/memory.c images/memory.c support/allocator.c)
  hyks_test(costs api/footprint.c api/growth.c support/allocator.c)

  file(GLOB scenarios CONFIGURE_DEPENDS failed-allocation/*.c failed-allocation/scenarios/*.c)
  hyks_test(failed_allocation ${scenarios} support/allocator.c)
  target_include_directories(test-failed_allocation PRIVATE failed-allocation)
  set(api_list "${PROJECT_SOURCE_DIR}/cmake/api.txt")
  target_compile_definitions(test-failed_allocation PRIVATE HYKS_API_LIST="${api_list}")

  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${api_list}")
  file(READ "${api_list}" exports)
  string(REGEX REPLACE "([^\n]+)"
         "#undef \\1\n#define \\1(...) (scenario_note_call(\"\\1\"), \\1(__VA_ARGS__))"
         macros "${exports}")
  configure_file(failed-allocation/exports.h.in exports.h @ONLY)
  target_compile_options(test-failed_allocation PRIVATE
                         -include "${CMAKE_CURRENT_BINARY_DIR}/exports.h")
else()
  message(STATUS "hyks: not glibc; the tests that replace its functions are left out")
endif()

add_subdirectory(cxx)
add_subdirectory(embed)
add_subdirectory(preload)
add_subdirectory(programs)
