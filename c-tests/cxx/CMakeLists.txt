# The tests of hyks.hpp, built without RTTI, and all but two without exceptions.

if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CXX_COMPILER)
  message(STATUS "hyks: the toolchain names no C++ compiler; the tests of hyks.hpp are left out")
  return()
endif()
enable_language(CXX)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-fno-exceptions;-fno-rtti>")

hyks_test(cxx config.cpp node.cpp snapshot.cpp structs.cpp values.cpp)
hyks_test(cxx_exceptions CONFIG_ONLY exceptions.cpp)
set_source_files_properties(exceptions.cpp memory.cpp PROPERTIES COMPILE_OPTIONS -fexceptions)
if(HYKS_HAVE_LIBC_MALLOC)
  hyks_test(cxx_memory CONFIG_ONLY memory.cpp ../support/allocator.c)
endif()

if(NOT CMAKE_CROSSCOMPILING)
  add_test(NAME cxx.compilers COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/compilers.sh")
endif()
