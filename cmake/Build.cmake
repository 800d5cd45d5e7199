# The steps from the crate to libraries that are fit to install.

# Distributions ask for debug information with a build type, or with no type and -g.
if(HYKS_DEBUG_INFO STREQUAL "")
  string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
  if(build_type MATCHES "^(DEBUG|RELWITHDEBINFO)$" OR
     " ${CMAKE_C_FLAGS} ${CMAKE_C_FLAGS_${build_type}} " MATCHES " -g(gdb)?[1-3]? ")
    set(HYKS_DEBUG_INFO ON)
  endif()
endif()

# hyks_cargo_build([PROGRAM directory] PROFILE name [FEATURES name...] [RUSTC_FLAGS flag...]
#                  [ARGUMENTS argument...] ARTIFACT file DESTINATION directory [LICENSES directory])
#
# Builds the crate as an archive with just those features, or else the crate in PROGRAM, and copies
# the artifact to DESTINATION. LICENSES gets the licences of all that is linked into it. Cargo runs
# only after a source has changed, so `sudo make install` needs no Rust.
function(hyks_cargo_build)
  cmake_parse_arguments(PARSE_ARGV 0 arg "" "PROGRAM;PROFILE;ARTIFACT;DESTINATION;LICENSES"
    "FEATURES;RUSTC_FLAGS;ARGUMENTS")
  # No hidden files: an editor's lock may be a dangling link, which would stop the build.
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/[!.]*")
  set(crate "${PROJECT_SOURCE_DIR}")
  set(target_dir "${HYKS_CARGO_TARGET_DIR}")
  if(arg_PROGRAM)
    string(APPEND crate "/${arg_PROGRAM}")
    string(APPEND target_dir "/${arg_PROGRAM}")
    file(GLOB_RECURSE own_sources CONFIGURE_DEPENDS "${crate}/src/[!.]*")
    list(APPEND sources "${crate}/Cargo.toml" "${crate}/Cargo.lock" ${own_sources})
    # The linker comes after `--` so that build scripts keep the build machine's own.
    hyks_portable_flags(link_flags "${CMAKE_EXE_LINKER_FLAGS}")
    list(TRANSFORM link_flags PREPEND "-Clink-arg=")
    list(APPEND arg_ARGUMENTS -- "-Clinker=${HYKS_CC}" ${link_flags})
  else()
    list(APPEND arg_ARGUMENTS --lib --crate-type staticlib -- ${arg_RUSTC_FLAGS})
  endif()
  list(JOIN arg_FEATURES "," features)
  set(selection --locked "--manifest-path=${crate}/Cargo.toml" --no-default-features
    "--features=${features}")
  string(REPLACE "-" "_" target "${HYKS_RUST_TARGET}")
  set(profile "")
  if(HYKS_DEBUG_INFO)
    # The other profiles inherit from this one.
    set(profile CARGO_PROFILE_RELEASE_DEBUG=full CARGO_PROFILE_RELEASE_STRIP=none)
  endif()
  # CFLAGS is in HYKS_CC already, and MAKEFLAGS names a job server that make does not pass on.
  set(environment "${CMAKE_COMMAND}" -E env --unset=CFLAGS --unset=MAKEFLAGS --unset=MFLAGS
    "RUSTC=${HYKS_RUSTC_FOR_CARGO}")
  set(copy_licenses "")
  if(arg_LICENSES)
    set(copy_licenses COMMAND ${environment} "${CMAKE_COMMAND}" "-DCARGO=${HYKS_CARGO}"
      "-DMANIFEST=${crate}/Cargo.toml" "-DFEATURES=${features}" "-DRUST_TARGET=${HYKS_RUST_TARGET}"
      "-DDESTINATION=${arg_LICENSES}" -P cmake/Licenses.cmake)
  endif()

  add_custom_command(
    OUTPUT "${arg_DESTINATION}/${arg_ARTIFACT}"
    COMMAND ${environment} ${profile} "CC_${target}=${HYKS_CC}" "AR_${target}=${CMAKE_AR}"
      "${HYKS_CARGO}" rustc ${selection} --profile ${arg_PROFILE}
      --target ${HYKS_RUST_TARGET} --target-dir "${target_dir}" ${arg_ARGUMENTS}
    ${copy_licenses}
    COMMAND "${CMAKE_COMMAND}" -E make_directory "${arg_DESTINATION}"
    COMMAND "${CMAKE_COMMAND}" -E copy
      "${target_dir}/${HYKS_RUST_TARGET}/${arg_PROFILE}/${arg_ARTIFACT}" "${arg_DESTINATION}"
    DEPENDS Cargo.toml Cargo.lock build.rs ${sources}
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    COMMENT "Compiling hyks with cargo"
    USES_TERMINAL VERBATIM)
  # The version is read from Cargo.toml, and `cargo clean` may take the compiler's script.
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Cargo.toml "${HYKS_CC}")
endfunction()

# hyks_exports(result [header])
#
# Sets `result` to the functions in api.txt, or to those of them that a header declares.
function(hyks_exports result)
  file(STRINGS cmake/api.txt functions)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS cmake/api.txt ${ARGN})
  foreach(header IN LISTS ARGN)
    file(READ "${header}" text)
    foreach(name IN LISTS functions)
      # Comments do not start in the first column.
      if(NOT text MATCHES "\n[a-z][^\n(]*[ *]${name}\\(")
        list(REMOVE_ITEM functions ${name})
      endif()
    endforeach()
  endforeach()
  set(${result} "${functions}" PARENT_SCOPE)
endfunction()

# Sets the variables to the three names of a shared library: of its file, of the link that a program
# looks for, and of the link that the linker looks for.
function(hyks_shared_names name file soname link)
  if(APPLE)
    set(${file} lib${name}.${PROJECT_VERSION}.dylib PARENT_SCOPE)
    set(${soname} lib${name}.0.dylib PARENT_SCOPE)
    set(${link} lib${name}.dylib PARENT_SCOPE)
  else()
    set(${file} lib${name}.so.${PROJECT_VERSION} PARENT_SCOPE)
    set(${soname} lib${name}.so.0 PARENT_SCOPE)
    set(${link} lib${name}.so PARENT_SCOPE)
  endif()
endfunction()

# hyks_link_shared(name INPUT archive EXPORTS function... [KEEP symbol...] [LIBRARIES flag...])
#
# Links what those functions need of rustc's archive into a shared library that exports only them,
# with the names of hyks_shared_names. KEEP names private symbols that must stay although no export
# refers to them.
function(hyks_link_shared name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "INPUT" "EXPORTS;KEEP;LIBRARIES")
  hyks_shared_names(${name} file soname link)
  set(list_file "${PROJECT_BINARY_DIR}/CMakeFiles/${name}-shared.txt")
  set(roots ${arg_EXPORTS} ${arg_KEEP})
  if(APPLE)
    list(TRANSFORM arg_EXPORTS PREPEND _)
    list(TRANSFORM roots PREPEND _)
    list(JOIN arg_EXPORTS "\n" text)
    set(flags -Xlinker -exported_symbols_list -Xlinker "${list_file}"
      -Wl,-install_name,@rpath/${soname} -Wl,-dead_strip)
  else()
    # The version has no name. With one, a preloaded hyks would lose to Elektra's versioned symbols.
    set(text "{ global: ${arg_EXPORTS}; local: *; };")
    set(flags -Xlinker "--version-script=${list_file}" -Wl,-soname,${soname}
      -Wl,--gc-sections,--as-needed,-z,relro,-z,now,-z,noexecstack)
  endif()
  file(GENERATE OUTPUT "${list_file}" CONTENT "${text}\n")
  if(NOT HYKS_DEBUG_INFO)
    # Rust's standard library comes with some.
    list(APPEND flags -Wl,-S)
  endif()
  list(TRANSFORM roots PREPEND "-Wl,-u,")
  hyks_portable_flags(user_flags "${CMAKE_SHARED_LINKER_FLAGS}")

  add_custom_command(
    OUTPUT "${HYKS_LIBRARY_DIR}/${file}"
    COMMAND "${HYKS_CC}" -shared ${flags} ${user_flags} ${roots} "${arg_INPUT}" ${arg_LIBRARIES}
      -o "${file}"
    COMMAND "${CMAKE_COMMAND}" -E create_symlink "${file}" "${soname}"
    COMMAND "${CMAKE_COMMAND}" -E create_symlink "${soname}" "${link}"
    DEPENDS "${arg_INPUT}" "${list_file}"
    WORKING_DIRECTORY "${HYKS_LIBRARY_DIR}"
    VERBATIM)
endfunction()

# hyks_link_static(name INPUT archive EXPORTS function... [KEEP symbol...] [LIBRARIES archive...])
#
# Pre-links what those functions need of rustc's archive, and of LIBRARIES, into one object in
# libname.a. They are its only global symbols, so its copy of Rust's runtime cannot clash with
# another library's.
function(hyks_link_static name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "INPUT" "EXPORTS;KEEP;LIBRARIES")
  set(output "${HYKS_LIBRARY_DIR}/lib${name}.a")
  if(NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
    # Pre-linking takes GNU's linker and ELF. Without it, the crate is still one object. The rest of
    # the archive is the compiler's built-ins, which a link takes as needed.
    add_custom_command(
      OUTPUT "${output}"
      COMMAND "${CMAKE_COMMAND}" -E copy "${arg_INPUT}" "${output}"
      DEPENDS "${arg_INPUT}"
      VERBATIM)
    return()
  endif()

  set(list_file "${PROJECT_BINARY_DIR}/CMakeFiles/${name}-static.txt")
  set(object "${PROJECT_BINARY_DIR}/CMakeFiles/${name}.o")
  list(JOIN arg_EXPORTS "\n" text)
  file(GENERATE OUTPUT "${list_file}" CONTENT "${text}\n")
  set(roots ${arg_EXPORTS} ${arg_KEEP})
  list(TRANSFORM roots PREPEND "-Wl,-u,")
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
    OUTPUT "${output}"
    COMMAND "${HYKS_CC}" -r -nostdlib -no-pie
      ${drop_unused} -Wl,--force-group-allocation,--build-id=none
      ${roots} "${arg_INPUT}" ${arg_LIBRARIES} -o "${object}"
    COMMAND "${CMAKE_OBJCOPY}" "--keep-global-symbols=${list_file}" --strip-unneeded
      ${keep_debug_info} -R .llvmbc -R .llvmcmd "${object}"
    COMMAND "${CMAKE_COMMAND}" -E remove "${output}"
    COMMAND "${CMAKE_AR}" rcsD "${output}" "${object}"
    DEPENDS "${arg_INPUT}" "${list_file}"
    VERBATIM)
endfunction()
