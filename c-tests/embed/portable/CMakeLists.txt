# The tests of hyks_index.h against an installed small library, on a system without glibc.
cmake_minimum_required(VERSION 3.16)
project(portable C)

find_package(Hyks 0.1 REQUIRED COMPONENTS index)
enable_testing()

if(MINGW)
  # GCC checks formats against Microsoft's printf, though _GNU_SOURCE selects that of C99.
  add_compile_options(-Wno-format)
endif()

function(add_program name)
  add_executable(${name} ${ARGN} ../../support/check.c)
  target_include_directories(${name} PRIVATE .. ../../support)
  target_compile_definitions(${name} PRIVATE _GNU_SOURCE)
  target_compile_options(${name} PRIVATE -std=c99 -O1 -Wall -Wextra -Werror)
  target_link_libraries(${name} PRIVATE hyks::index -pthread -static)
  add_test(NAME ${name} COMMAND ${name})
endfunction()

add_program(contract ../catch_up.c ../index.c ../list.c ../readers.c ../search.c)

file(GLOB properties ../*_properties.c)
add_program(properties ${properties} allocator.c)
target_link_options(properties PRIVATE -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free)

add_program(policy policy.c)
set_tests_properties(policy PROPERTIES ENVIRONMENT HYKS_POLICY=cefs)

# Most hosts are shared libraries themselves.
add_library(shared_host SHARED ../../packaging/host/host.c)
target_link_libraries(shared_host PRIVATE hyks::index -Wl,--no-undefined)
