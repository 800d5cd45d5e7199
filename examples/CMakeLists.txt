cmake_minimum_required(VERSION 3.16)
project(hyks_examples C)

if(NOT TARGET hyks::hyks)
  find_package(Hyks 0.1 REQUIRED)
endif()

add_executable(lookup lookup.c name_file.c)
target_link_libraries(lookup PRIVATE hyks::hyks)
target_compile_definitions(lookup PRIVATE DEFAULT_NAMES="${CMAKE_CURRENT_SOURCE_DIR}/names.txt")

if(HYKS_BUILD_TESTS)
  set_target_properties(lookup PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
  target_compile_options(lookup PRIVATE -Wall -Wextra -Wpedantic -Werror)
endif()
