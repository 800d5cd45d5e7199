# A user's project in C++ alone, against an installation.
cmake_minimum_required(VERSION 3.16)
project(cxx_consumer CXX)

find_package(Hyks REQUIRED)

foreach(library config config_static)
  add_executable(with_${library} main.cpp)
  target_compile_features(with_${library} PRIVATE cxx_std_17)
  target_compile_options(with_${library} PRIVATE -fno-exceptions -fno-rtti -Wall -Wextra -Werror)
  target_link_libraries(with_${library} PRIVATE hyks::${library})
endforeach()
