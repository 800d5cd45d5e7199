# The tests of hyks_index.h. They run against the small library, also under valgrind, and against the
# shared one. portable/ builds them for other systems.

hyks_test_objects(embed-support ../support/check.c)

function(hyks_embed_test name)
  hyks_test_objects(embed-${name} ${ARGN})
  foreach(library index hyks)
    add_executable(embed-${name}-${library}
      $<TARGET_OBJECTS:embed-${name}> $<TARGET_OBJECTS:embed-support>)
    target_link_libraries(embed-${name}-${library} PRIVATE hyks::${library} Threads::Threads)
    add_test(NAME embed.${name}.${library} COMMAND embed-${name}-${library})
  endforeach()
  if(memcheck)
    add_test(NAME embed.${name}.valgrind COMMAND ${memcheck} $<TARGET_FILE:embed-${name}-index>)
    set_tests_properties(embed.${name}.valgrind PROPERTIES ${under_valgrind})
  endif()
endfunction()

hyks_embed_test(contract catch_up.c index.c list.c search.c readers.c)
if(HYKS_HAVE_LIBC_MALLOC)
  hyks_embed_test(properties catch_up_properties.c index_properties.c list_properties.c
                  search_properties.c ../support/allocator.c)
endif()

# The locales are compiled with the build machine's tools.
if(NOT CMAKE_CROSSCOMPILING)
  hyks_test_objects(embed-locales-objects locales.c)
  add_executable(embed-locales $<TARGET_OBJECTS:embed-locales-objects>)
  target_link_libraries(embed-locales PRIVATE hyks::index)
  add_test(NAME embed.locales
           COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/locales.sh" $<TARGET_FILE:embed-locales>)
  set_tests_properties(embed.locales PROPERTIES SKIP_RETURN_CODE 77)
endif()
