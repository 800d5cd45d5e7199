# Programs that bind files in the shapes of well-known ones. Each needs only a short main beside its tables.

set(programs wireguard dunst)
if(HYKS_HAS_YAML)
  list(APPEND programs proxy)
endif()

foreach(name ${programs})
  hyks_test_objects(program-${name}-objects ${name}.c)
  add_executable(program-${name} $<TARGET_OBJECTS:program-${name}-objects>)
  target_link_libraries(program-${name} PRIVATE hyks::hyks)
  if(NOT CMAKE_CROSSCOMPILING)
    add_test(NAME program-${name}
             COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/check.sh" ${name} $<TARGET_FILE:program-${name}>)
  endif()
endforeach()
