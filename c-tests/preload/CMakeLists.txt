# Does hyks take Elektra's place? Programs are linked against a stand-in for libelektra-core, and
# compiled beside mocks of Elektra's headers. Needs the target hyks::hyks.
if(CMAKE_CROSSCOMPILING)
  message(STATUS "hyks: cross-compiling; the preload tests are left out")
  return()
endif()

enable_language(CXX)

set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 11)
set(CMAKE_CXX_EXTENSIONS OFF)
add_compile_options(-Wall -Wextra -Wpedantic -Werror)

# A position-dependent program sees its own PLT entry as the address of a library's function, which
# would hide who defines it.
include(CheckPIESupported)
check_pie_supported(LANGUAGES C)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

# ---- The stand-in: its version script and its list of functions come from one table --------------

include(symbols.cmake)
set(version_script "")
set(symbol_macros "")
foreach(node IN LISTS elektra_nodes)
  string(APPEND version_script "${node} {\n")
  foreach(name IN LISTS ${node})
    string(APPEND version_script "  ${name};\n")
    string(APPEND symbol_macros "SYMBOL(${name}, \"${node}\")\n")
  endforeach()
  string(APPEND version_script "};\n")
endforeach()
file(GENERATE OUTPUT standin.map CONTENT "${version_script}")
file(GENERATE OUTPUT symbols.inc CONTENT "${symbol_macros}")
set(standin_map "${CMAKE_CURRENT_BINARY_DIR}/standin.map")

# The headers of hyks without its library.
add_library(preload_headers INTERFACE)
target_include_directories(preload_headers INTERFACE
  "${CMAKE_CURRENT_BINARY_DIR}" "$<TARGET_PROPERTY:hyks::hyks,INTERFACE_INCLUDE_DIRECTORIES>")
target_compile_definitions(preload_headers INTERFACE _GNU_SOURCE)
target_link_libraries(preload_headers INTERFACE ${CMAKE_DL_LIBS})

add_library(preload_standin SHARED standin.c standin_stubs.c)
target_link_libraries(preload_standin PUBLIC preload_headers)
target_link_options(preload_standin PRIVATE "LINKER:--version-script=${standin_map}")
set_target_properties(preload_standin PROPERTIES
  OUTPUT_NAME elektra-core SOVERSION 5 LINK_DEPENDS "${standin_map}")

add_library(preload_plugin MODULE plugin.c)
target_link_libraries(preload_plugin PRIVATE preload_standin)

add_executable(preload_program program.c)
target_link_libraries(preload_program PRIVATE preload_standin)

add_executable(preload_relinked program.c)
target_link_libraries(preload_relinked PRIVATE hyks::hyks preload_standin)

# ---- Who answers ---------------------------------------------------------------------------------

set(plugin "$<TARGET_FILE:preload_plugin>")
set(hyks "$<TARGET_FILE:hyks::hyks>")
add_test(NAME preload.absent COMMAND preload_program standin "${plugin}" "${hyks}")
add_test(NAME preload.present COMMAND preload_program hyks "${plugin}" "${hyks}")
add_test(NAME preload.escapes COMMAND preload_program escapes "${plugin}" "${hyks}")
add_test(NAME preload.relinked COMMAND preload_relinked hyks "${plugin}" "${hyks}")
set_tests_properties(preload.present preload.escapes PROPERTIES ENVIRONMENT "LD_PRELOAD=${hyks}")

# ---- The headers ---------------------------------------------------------------------------------

foreach(source cxx_abi.cpp beside_elektra.c beside_elektra.cpp own_definitions.c weak.c)
  string(MAKE_C_IDENTIFIER "${source}" name)
  add_executable(headers_${name} ${source})
  target_link_libraries(headers_${name} PRIVATE hyks::hyks)
  add_test(NAME headers.${name} COMMAND headers_${name})
endforeach()

# The parent directory sets `memcheck` to a valgrind command, if it finds one.
if(memcheck)
  add_test(NAME headers.cxx_abi_cpp.valgrind COMMAND ${memcheck} $<TARGET_FILE:headers_cxx_abi_cpp>)
  set_tests_properties(headers.cxx_abi_cpp.valgrind PROPERTIES LABELS valgrind)
endif()
