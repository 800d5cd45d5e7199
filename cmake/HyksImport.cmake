# The build tree and the installed package both use these, so a consumer sees the same targets either way.

# hyks_import(target SHARED|STATIC [GLOBAL] FILE library HEADERS directory
#             [SONAME name] [OPTIONS flag...] [LIBRARIES flag...])
#
# Defines one of the hyks:: targets. OPTIONS come early in a link, so a consumer can undo them.
function(hyks_import target)
  cmake_parse_arguments(arg "" "FILE;HEADERS;SONAME" "OPTIONS;LIBRARIES" ${ARGN})
  if(TARGET ${target})
    return()
  endif()
  set(kind ${arg_UNPARSED_ARGUMENTS})
  list(INSERT kind 1 IMPORTED)
  add_library(${target} ${kind})
  set_target_properties(${target} PROPERTIES
    IMPORTED_LOCATION "${arg_FILE}"
    IMPORTED_SONAME "${arg_SONAME}"
    INTERFACE_INCLUDE_DIRECTORIES "${arg_HEADERS}"
    INTERFACE_LINK_OPTIONS "${arg_OPTIONS}"
    INTERFACE_LINK_LIBRARIES "${arg_LIBRARIES}")
endfunction()
