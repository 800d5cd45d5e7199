# A user's project. It takes hyks from a git URL, a directory or an installation.
cmake_minimum_required(VERSION 3.16)
project(consumer C)

if(FROM_GIT)
  include(FetchContent)
  FetchContent_Declare(hyks GIT_REPOSITORY "${FROM_GIT}" GIT_TAG "${GIT_TAG}")
  FetchContent_MakeAvailable(hyks)
elseif(FROM_DIRECTORY)
  add_subdirectory("${FROM_DIRECTORY}" hyks EXCLUDE_FROM_ALL)
else()
  set(PACKAGE Hyks CACHE STRING "How the package's name is spelt")
  find_package(${PACKAGE} ${WANTED_VERSION} REQUIRED)
  # A second dependency may ask again.
  find_package(${PACKAGE} REQUIRED COMPONENTS static ${WANTED_COMPONENT})
endif()

enable_testing()
foreach(library hyks static)
  add_executable(with_${library} main.c)
  target_compile_options(with_${library} PRIVATE -Wall -Wextra -Werror)
  target_link_libraries(with_${library} PRIVATE hyks::${library})
  add_test(NAME ${library} COMMAND with_${library})
endforeach()

foreach(library config config_static)
  add_executable(with_${library} config.c)
  target_link_libraries(with_${library} PRIVATE hyks::${library})
  add_test(NAME ${library} COMMAND with_${library})
endforeach()

add_executable(with_everything main.c)
target_link_libraries(with_everything PRIVATE hyks::static -Wl,--no-gc-sections)

# The archive is position-independent, so it can go into a shared library.
add_library(plugin SHARED main.c)
target_link_libraries(plugin PRIVATE hyks::static -Wl,--no-undefined)
