# Builds and installs the `hyks` command, which has the library linked in, and its man pages and
# completions.

hyks_cargo_build(
  PROGRAM cli
  # A name of its own, so that CARGO_PROFILE_COMMAND_* can tune it apart from the libraries.
  PROFILE command
  ARGUMENTS --bin hyks --config "profile.command.inherits=\"release\""
  ARTIFACT hyks
  DESTINATION "${PROJECT_BINARY_DIR}/bin"
  LICENSES "${HYKS_LICENSE_DIR}/command")
add_custom_target(hyks_command ALL DEPENDS "${PROJECT_BINARY_DIR}/bin/hyks")

if(HYKS_INSTALL)
  hyks_install_binary("${PROJECT_BINARY_DIR}/bin/hyks" "${CMAKE_INSTALL_BINDIR}" hyks_command)
  install(DIRECTORY "${HYKS_LICENSE_DIR}/command"
    DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/licenses/hyks" COMPONENT hyks_command)

  set(generated "${PROJECT_SOURCE_DIR}/cli/generated")
  install(DIRECTORY "${generated}/" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1"
    COMPONENT hyks_command FILES_MATCHING PATTERN "*.1")
  install(FILES "${generated}/hyks.bash" RENAME hyks
    DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions" COMPONENT hyks_command)
  install(FILES "${generated}/hyks.fish"
    DESTINATION "${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d" COMPONENT hyks_command)
  install(FILES "${generated}/_hyks"
    DESTINATION "${CMAKE_INSTALL_DATADIR}/zsh/site-functions" COMPONENT hyks_command)
endif()
