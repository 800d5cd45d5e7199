# A host's project, which takes only the small library from an installation.
cmake_minimum_required(VERSION 3.16)
project(host C)

find_package(Hyks 0.1 REQUIRED COMPONENTS index)

add_executable(host host.c)
target_link_libraries(host PRIVATE hyks::index)

# Most hosts are shared libraries themselves.
add_library(shared_host SHARED host.c)
target_link_libraries(shared_host PRIVATE hyks::index -Wl,--no-undefined)
