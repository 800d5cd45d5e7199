# Sets `result` to what a command prints. It runs where cargo will, since rustup picks a
# toolchain by directory.
function(hyks_ask result)
  execute_process(COMMAND ${ARGN}
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    RESULT_VARIABLE status OUTPUT_VARIABLE output ERROR_VARIABLE error
    OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(NOT status EQUAL 0)
    list(JOIN ARGN " " command)
    message(FATAL_ERROR "`${command}` failed (${status}):\n${error}")
  endif()
  set(${result} "${output}" PARENT_SCOPE)
endfunction()
