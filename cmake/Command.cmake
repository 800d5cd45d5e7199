# Builds and installs the `hyks` command, which has the library linked in.

hyks_cargo_build(
  PROGRAM cli
  PROFILE release
  ARGUMENTS --bin hyks
  ARTIFACTS hyks
  DESTINATION "${PROJECT_BINARY_DIR}/bin")
add_custom_target(hyks_command ALL DEPENDS "${PROJECT_BINARY_DIR}/bin/hyks")

if(HYKS_INSTALL)
  include(GNUInstallDirs)
  install(PROGRAMS "${PROJECT_BINARY_DIR}/bin/hyks"
    DESTINATION "${CMAKE_INSTALL_BINDIR}" COMPONENT hyks_command)
endif()
