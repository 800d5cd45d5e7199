# Finds Rust, and matches it to the C toolchain that CMake was given.

include(cmake/Ask.cmake)

if(WIN32 AND NOT MINGW)
  message(FATAL_ERROR "On Windows, hyks builds only with MinGW.")
endif()

set(HYKS_RUST_TARGET "" CACHE STRING "Rust's name for the target; empty to follow the C compiler")
set(HYKS_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")

find_program(HYKS_CARGO cargo
  PATHS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH)
get_filename_component(cargo_dir "${HYKS_CARGO}" DIRECTORY)
find_program(HYKS_RUSTC NAMES $ENV{RUSTC} rustc HINTS "${cargo_dir}" NO_CMAKE_FIND_ROOT_PATH)
if(NOT HYKS_CARGO OR NOT HYKS_RUSTC)
  message(FATAL_ERROR
    "hyks is written in Rust, but cargo and rustc were not found. Install them "
    "(https://rustup.rs), or name them with -DHYKS_CARGO=PATH and -DHYKS_RUSTC=PATH.")
endif()
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT (CMAKE_OBJCOPY AND CMAKE_AR))
  message(FATAL_ERROR "hyks needs objcopy and ar. Install binutils for the target.")
endif()

# Stops unless rustc is version `oldest` or later. A second argument is further advice.
function(hyks_require_rust oldest)
  if(HYKS_RUST_VERSION VERSION_LESS oldest)
    message(FATAL_ERROR
      "hyks needs Rust ${oldest} or later, but ${HYKS_RUSTC} is ${HYKS_RUST_VERSION}. Run "
      "`rustup update`, or name a newer one with -DHYKS_CARGO=PATH and -DHYKS_RUSTC=PATH. "
      ${ARGN})
  endif()
endfunction()

# Splits `flags` into a list, less those meant for a project's own C: warnings, dialects,
# link-time optimisation and instrumentation. rustc's link cannot honour the last two.
function(hyks_portable_flags result flags)
  separate_arguments(flags UNIX_COMMAND "${flags}")
  # A list would split a macro's definition at a semicolon.
  list(FILTER flags EXCLUDE REGEX ";")
  list(FILTER flags EXCLUDE REGEX
    "^-(W[^,]*$|std=|ansi|pedantic|flto|fuse-ld|f(no-)?sanitize|fprofile|ftest-coverage|-coverage)")
  set(${result} "${flags}" PARENT_SCOPE)
endfunction()

# hyks_wrap(result name word...)
#
# Writes a script that runs those words with its own arguments, because cargo and rustc take a tool as
# one word. The file's name follows its contents, so cargo notices a change.
function(hyks_wrap result name)
  set(script "#!/bin/sh\nexec")
  foreach(word IN LISTS ARGN)
    string(REPLACE "'" "'\\''" word "${word}")
    string(APPEND script " '${word}'")
  endforeach()
  string(APPEND script " \"$@\"\n")

  string(SHA1 digest "${script}")
  string(SUBSTRING "${digest}" 0 12 digest)
  file(WRITE "${PROJECT_BINARY_DIR}/CMakeFiles/${name}-${digest}" "${script}")
  file(COPY "${PROJECT_BINARY_DIR}/CMakeFiles/${name}-${digest}"
    DESTINATION "${HYKS_CARGO_TARGET_DIR}"
    FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE)
  set(${result} "${HYKS_CARGO_TARGET_DIR}/${name}-${digest}" PARENT_SCOPE)
endfunction()

# Sets `result` to a script that runs the C compiler with its target, sysroot and flags.
function(hyks_wrap_c_compiler result)
  hyks_portable_flags(flags "${CMAKE_C_COMPILER_ARG1} ${CMAKE_C_FLAGS}")
  foreach(setting TARGET EXTERNAL_TOOLCHAIN)
    if(CMAKE_C_COMPILER_${setting} AND CMAKE_C_COMPILE_OPTIONS_${setting})
      list(APPEND flags "${CMAKE_C_COMPILE_OPTIONS_${setting}}${CMAKE_C_COMPILER_${setting}}")
    endif()
  endforeach()
  if(APPLE)
    foreach(processor IN LISTS CMAKE_OSX_ARCHITECTURES)
      list(APPEND flags -arch ${processor})
    endforeach()
    if(IS_DIRECTORY "${CMAKE_OSX_SYSROOT}")
      list(APPEND flags -isysroot "${CMAKE_OSX_SYSROOT}")
    endif()
  endif()
  if(CMAKE_SYSROOT)
    list(APPEND flags "--sysroot=${CMAKE_SYSROOT}")
  endif()
  hyks_wrap(script cc "${CMAKE_C_COMPILER}" ${flags})
  set(${result} "${script}" PARENT_SCOPE)
endfunction()

# Sets `result` to Rust's name for the system that the C compiler builds for. `host` is the
# system that rustc runs on.
function(hyks_rust_target_of_c_compiler result host)
  hyks_ask(machine "${HYKS_CC}" -dumpmachine)
  string(REGEX MATCH "^[^-]+" cpu "${machine}")
  string(REGEX MATCH "(gnu|musl)[a-z0-9]*$" abi "${machine}")
  if(NOT abi)
    set(abi gnu) # as in x86_64-redhat-linux
  endif()
  # musl-gcc names the machine of the GCC that it wraps, so ask the headers.
  execute_process(COMMAND "${HYKS_CC}" -E -dM -include features.h -x c /dev/null
    RESULT_VARIABLE status OUTPUT_VARIABLE macros ERROR_QUIET)
  if(status EQUAL 0 AND NOT macros MATCHES "__GLIBC__")
    string(REPLACE gnu musl abi "${abi}")
  endif()

  if(cpu MATCHES "^(i.86|x86_64)$")
    # GCC names the same machine under -m32.
    if(CMAKE_SIZEOF_VOID_P EQUAL 4 AND NOT abi STREQUAL "gnux32")
      set(cpu i686)
    endif()
  elseif(cpu MATCHES "^armv7")
    set(cpu armv7)
  elseif(cpu MATCHES "^arm(v6.*)?$")
    set(cpu arm)
  elseif(cpu STREQUAL "riscv64")
    set(cpu riscv64gc)
  endif()
  string(REGEX REPLACE "^ppc" "powerpc" cpu "${cpu}")

  if(NOT CMAKE_CROSSCOMPILING AND host MATCHES "^${cpu}-.*(${abi}|bsd)$")
    # Some distributions put their own name in the triple.
    set(${result} "${host}" PARENT_SCOPE)
  elseif(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    set(${result} "${cpu}-unknown-linux-${abi}" PARENT_SCOPE)
  elseif(CMAKE_SYSTEM_NAME STREQUAL "FreeBSD")
    set(${result} "${cpu}-unknown-freebsd" PARENT_SCOPE)
  else()
    message(FATAL_ERROR
      "hyks knows no Rust target for ${machine}. Name one with -DHYKS_RUST_TARGET=TRIPLE.")
  endif()
endfunction()

# The same for macOS and Windows, from what CMake knows. Apple's compiler names one machine whatever
# it builds for, and Windows cannot run the compiler's script.
function(hyks_rust_target_of_system result)
  set(cpu "${CMAKE_SYSTEM_PROCESSOR}")
  if(APPLE AND CMAKE_OSX_ARCHITECTURES)
    set(cpu "${CMAKE_OSX_ARCHITECTURES}")
  endif()
  string(TOLOWER "${CMAKE_SYSTEM_NAME} ${cpu}" system)
  if(system MATCHES "^darwin (arm64|aarch64)$")
    set(${result} aarch64-apple-darwin PARENT_SCOPE)
  elseif(system STREQUAL "darwin x86_64")
    set(${result} x86_64-apple-darwin PARENT_SCOPE)
  elseif(system MATCHES "^windows (amd64|x86_64|x86|i686)?$")
    if(CMAKE_SIZEOF_VOID_P EQUAL 4)
      set(${result} i686-pc-windows-gnu PARENT_SCOPE)
    else()
      set(${result} x86_64-pc-windows-gnu PARENT_SCOPE)
    endif()
  else()
    message(FATAL_ERROR
      "hyks knows no Rust target for ${CMAKE_SYSTEM_NAME} on '${cpu}'. Build for one processor at a "
      "time, or name a target with -DHYKS_RUST_TARGET=TRIPLE.")
  endif()
endfunction()

hyks_wrap_c_compiler(HYKS_CC)

hyks_ask(about "${HYKS_RUSTC}" --version --verbose)
string(REGEX MATCH "release: ([0-9.]+)" _ "${about}")
set(HYKS_RUST_VERSION "${CMAKE_MATCH_1}")
string(REGEX MATCH "host: ([^\n]+)" _ "${about}")
set(HYKS_RUST_HOST "${CMAKE_MATCH_1}")
if(NOT HYKS_RUST_TARGET AND (APPLE OR WIN32))
  hyks_rust_target_of_system(HYKS_RUST_TARGET)
elseif(NOT HYKS_RUST_TARGET)
  hyks_rust_target_of_c_compiler(HYKS_RUST_TARGET "${HYKS_RUST_HOST}")
endif()

hyks_ask(about "${HYKS_RUSTC}" --print cfg --target ${HYKS_RUST_TARGET})
string(REGEX MATCH "target_arch=\"([^\"]*)" _ "${about}")
set(HYKS_RUST_ARCH "${CMAKE_MATCH_1}")
string(REGEX MATCH "target_env=\"([^\"]*)" _ "${about}")
set(rust_env "${CMAKE_MATCH_1}")
if(NOT HYKS_INDEX_ONLY AND NOT about MATCHES "target_os=\"(linux|macos|freebsd)\"")
  message(FATAL_ERROR
    "libhyks-config does not build for ${HYKS_RUST_TARGET}: it needs Linux, macOS or FreeBSD. Pass "
    "-DHYKS_INDEX_ONLY=ON to build the small library alone.")
endif()

set(obstacle "")
if(NOT about MATCHES "target_os=\"linux\"" OR NOT rust_env MATCHES "^(gnu|musl)$")
  set(obstacle "it needs Linux with glibc or musl")
elseif(NOT HYKS_RUST_ARCH MATCHES "^(x86|x86_64|arm|aarch64|riscv64|s390x)$")
  # src/ffi/variadic.rs has the same list.
  set(obstacle "it exports keyNew and ksNew through a jump in assembly, and has none for that processor")
endif()
string(COMPARE EQUAL "${obstacle}" "" can_build_full)
option(HYKS_BUILD_FULL "Build libhyks, which has the functions of all headers" ${can_build_full})
if(obstacle AND NOT HYKS_INDEX_ONLY)
  if(HYKS_BUILD_FULL)
    message(FATAL_ERROR
      "libhyks does not build for ${HYKS_RUST_TARGET}: ${obstacle}. Pass -DHYKS_BUILD_FULL=OFF to "
      "build the other libraries.")
  endif()
  message(STATUS "hyks: without libhyks, since ${obstacle}")
endif()

hyks_ask(rust_libraries "${HYKS_RUSTC}" --print target-libdir --target ${HYKS_RUST_TARGET})
if(NOT IS_DIRECTORY "${rust_libraries}")
  message(FATAL_ERROR
    "Rust's standard library for ${HYKS_RUST_TARGET} is not installed. Run "
    "`rustup target add ${HYKS_RUST_TARGET}`, or name another target with "
    "-DHYKS_RUST_TARGET=TRIPLE.")
endif()

set(HYKS_RUSTC_FOR_CARGO "${HYKS_RUSTC}")
set(HYKS_UNWINDER "")
if(rust_env STREQUAL "musl" AND NOT HYKS_INDEX_ONLY)
  # Rust links musl statically unless told otherwise. Cargo must see the flag too, and RUSTFLAGS is
  # the user's.
  hyks_wrap(HYKS_RUSTC_FOR_CARGO rustc "${HYKS_RUSTC}" -Ctarget-feature=-crt-static)
  # musl-gcc has only an unwinder for glibc. So the one that comes with Rust stands in for libgcc_s.
  if(EXISTS "${rust_libraries}/self-contained/libunwind.a")
    set(HYKS_UNWINDER "${rust_libraries}/self-contained/libunwind.a")
    set(unwinder_dir "${HYKS_CARGO_TARGET_DIR}/${HYKS_RUST_TARGET}/unwinder")
    configure_file("${HYKS_UNWINDER}" "${unwinder_dir}/libgcc_s.a" COPYONLY)
    hyks_wrap(HYKS_CC cc "${HYKS_CC}" "-L${unwinder_dir}")
  endif()
endif()
message(STATUS "hyks ${PROJECT_VERSION}: Rust ${HYKS_RUST_VERSION} for ${HYKS_RUST_TARGET}")
