cmake_minimum_required(VERSION 3.16)
project(hyks_examples C)

if(NOT TARGET hyks::hyks)
  find_package(Hyks 0.3 REQUIRED)
endif()

add_executable(lookup lookup.c name_file.c)
target_link_libraries(lookup PRIVATE hyks::hyks)
target_compile_definitions(lookup PRIVATE DEFAULT_NAMES="${CMAKE_CURRENT_SOURCE_DIR}/names.txt")

find_package(Threads REQUIRED)
add_executable(daemon daemon.c)
target_link_libraries(daemon PRIVATE hyks::config Threads::Threads)

add_executable(sorted_host sorted_host.c)
target_link_libraries(sorted_host PRIVATE hyks::index)

if(HYKS_BUILD_TESTS)
  foreach(example daemon lookup sorted_host)
    set_target_properties(${example} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
    target_compile_options(${example} PRIVATE -Wall -Wextra -Wpedantic -Werror)
  endforeach()
  add_test(NAME example-sorted-host COMMAND sorted_host)
  if(NOT CMAKE_CROSSCOMPILING)
    add_test(NAME example-daemon
             COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/daemon.sh" $<TARGET_FILE:daemon>)
  endif()
endif()
