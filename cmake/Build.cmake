# The steps from the crate to libraries that are fit to install.

# Distributions ask for debug information with a build type, or with no type and -g.
if(HYKS_DEBUG_INFO STREQUAL "")
  string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
  if(build_type MATCHES "^(DEBUG|RELWITHDEBINFO)$" OR
     " ${CMAKE_C_FLAGS} ${CMAKE_C_FLAGS_${build_type}} " MATCHES " -g(gdb)?[1-3]? ")
    set(HYKS_DEBUG_INFO ON)
  endif()
endif()

# hyks_cargo_build([PROGRAM directory] PROFILE name ARGUMENTS argument... ARTIFACTS file...
#                  DESTINATION directory [LINK_FLAGS flag...])
#
# Runs `cargo rustc`, which unlike `cargo build` applies link-time optimisation to this crate,
# and copies the artifacts to DESTINATION. Cargo runs only after a source has changed, so
# `sudo make install` needs no Rust. PROGRAM names a crate that uses the library, to build instead.
function(hyks_cargo_build)
  cmake_parse_arguments(PARSE_ARGV 0 arg "" "PROGRAM;PROFILE;DESTINATION"
    "ARGUMENTS;ARTIFACTS;LINK_FLAGS")
  # No hidden files: an editor's lock may be a dangling link, which would stop the build.
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/[!.]*")
  set(target_dir "${HYKS_CARGO_TARGET_DIR}")
  set(link_flags "${CMAKE_SHARED_LINKER_FLAGS}")
  if(arg_PROGRAM)
    set(crate "${PROJECT_SOURCE_DIR}/${arg_PROGRAM}")
    file(GLOB_RECURSE own_sources CONFIGURE_DEPENDS "${crate}/src/[!.]*")
    list(APPEND sources "${crate}/Cargo.toml" "${crate}/Cargo.lock" ${own_sources})
    list(APPEND arg_ARGUMENTS --manifest-path "${crate}/Cargo.toml")
    # Cargo links a libhyks.so on the way, which must not replace the real one, and which needs
    # the target's linker.
    string(APPEND target_dir "/${arg_PROGRAM}")
    if(NOT HYKS_RUST_TARGET STREQUAL HYKS_RUST_HOST)
      list(APPEND arg_ARGUMENTS --config "target.${HYKS_RUST_TARGET}.linker=\"${HYKS_CC}\"")
    endif()
    set(link_flags "${CMAKE_EXE_LINKER_FLAGS}")
  endif()
  list(TRANSFORM arg_ARTIFACTS PREPEND "${arg_DESTINATION}/" OUTPUT_VARIABLE outputs)
  list(TRANSFORM arg_ARTIFACTS PREPEND "${target_dir}/${HYKS_RUST_TARGET}/${arg_PROFILE}/")
  hyks_portable_flags(link_flags "${link_flags}")
  list(APPEND link_flags ${arg_LINK_FLAGS})
  list(TRANSFORM link_flags PREPEND "-Clink-arg=")
  string(REPLACE "-" "_" target "${HYKS_RUST_TARGET}")
  set(profile "")
  if(HYKS_DEBUG_INFO)
    # The other profiles inherit from this one.
    set(profile CARGO_PROFILE_RELEASE_DEBUG=full CARGO_PROFILE_RELEASE_STRIP=none)
  endif()

  # CFLAGS is in HYKS_CC already, and MAKEFLAGS names a job server that make does not pass on.
  # The linker comes after `--` so that build scripts keep the build machine's own.
  add_custom_command(
    OUTPUT ${outputs}
    COMMAND "${CMAKE_COMMAND}" -E env --unset=CFLAGS --unset=MAKEFLAGS --unset=MFLAGS ${profile}
      "RUSTC=${HYKS_RUSTC_FOR_CARGO}" "CC_${target}=${HYKS_CC}" "AR_${target}=${CMAKE_AR}"
      "${HYKS_CARGO}" rustc --locked --profile ${arg_PROFILE} ${arg_ARGUMENTS}
      --target ${HYKS_RUST_TARGET} --target-dir "${target_dir}"
      -- "-Clinker=${HYKS_CC}" ${link_flags}
    COMMAND "${CMAKE_COMMAND}" -E make_directory "${arg_DESTINATION}"
    COMMAND "${CMAKE_COMMAND}" -E copy ${arg_ARTIFACTS} "${arg_DESTINATION}"
    DEPENDS Cargo.toml Cargo.lock build.rs ${sources}
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    COMMENT "Compiling hyks with cargo"
    USES_TERMINAL VERBATIM)
  # The version is read from Cargo.toml, and `cargo clean` may take the compiler's script.
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Cargo.toml "${HYKS_CC}")
endfunction()

# hyks_name_shared_library(INPUT file OUTPUT file LINKS name...)
#
# Copies a shared library to its versioned name. The first link points at that file, and each
# later link at the one before.
function(hyks_name_shared_library)
  cmake_parse_arguments(PARSE_ARGV 0 arg "" "INPUT;OUTPUT" "LINKS")
  get_filename_component(directory "${arg_OUTPUT}" DIRECTORY)
  get_filename_component(previous "${arg_OUTPUT}" NAME)
  set(make_links "")
  foreach(link IN LISTS arg_LINKS)
    list(APPEND make_links
      COMMAND "${CMAKE_COMMAND}" -E create_symlink "${previous}" "${directory}/${link}")
    set(previous "${link}")
  endforeach()
  add_custom_command(
    OUTPUT "${arg_OUTPUT}"
    COMMAND "${CMAKE_COMMAND}" -E make_directory "${directory}"
    COMMAND "${CMAKE_COMMAND}" -E copy "${arg_INPUT}" "${arg_OUTPUT}"
    ${make_links}
    DEPENDS "${arg_INPUT}"
    VERBATIM)
endfunction()

# hyks_prelink(INPUT archive OUTPUT archive EXPORTS file [KEEP symbol...] [LIBRARIES archive...])
#
# Links rustc's archive into one object whose only global symbols are those listed in EXPORTS,
# so that its copy of Rust's runtime cannot clash with another library's. KEEP names private
# symbols that must stay although no export refers to them. What it needs of LIBRARIES goes in too.
function(hyks_prelink)
  cmake_parse_arguments(PARSE_ARGV 0 arg "" "INPUT;OUTPUT;EXPORTS" "KEEP;LIBRARIES")
  file(STRINGS "${arg_EXPORTS}" roots)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${arg_EXPORTS}")
  list(APPEND roots ${arg_KEEP})
  list(TRANSFORM roots PREPEND "-Wl,-u,")
  get_filename_component(directory "${arg_OUTPUT}" DIRECTORY)
  string(REGEX REPLACE "\\.a$" ".o" object "${arg_INPUT}")
  set(drop_unused -Wl,--gc-sections)
  if(HYKS_RUST_ARCH STREQUAL "riscv64")
    # There GNU ld leaves relocations for the frames that it drops, and a later link rejects them all.
    set(drop_unused "")
  endif()
  set(keep_debug_info "")
  if(HYKS_DEBUG_INFO)
    set(keep_debug_info --keep-section=.debug_*)
  endif()

  # Section groups are dissolved, or the final link would keep one library's reference to the
  # unwinder's personality routine for both. Stripping drops weak references that nothing uses.
  add_custom_command(
    OUTPUT "${arg_OUTPUT}"
    COMMAND "${HYKS_CC}" -r -nostdlib -no-pie
      ${drop_unused} -Wl,--force-group-allocation,--build-id=none
      ${roots} "${arg_INPUT}" ${arg_LIBRARIES} -o "${object}"
    COMMAND "${CMAKE_OBJCOPY}" "--keep-global-symbols=${arg_EXPORTS}" --strip-unneeded
      ${keep_debug_info} -R .llvmbc -R .llvmcmd "${object}"
    COMMAND "${CMAKE_COMMAND}" -E make_directory "${directory}"
    COMMAND "${CMAKE_COMMAND}" -E remove "${arg_OUTPUT}"
    COMMAND "${CMAKE_AR}" rcsD "${arg_OUTPUT}" "${object}"
    DEPENDS "${arg_INPUT}" "${arg_EXPORTS}"
    VERBATIM)
endfunction()
