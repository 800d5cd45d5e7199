# hyks_write_pkg_config(file libdir includedir)
#
# Writes `file` from `file`.in, with its directories filled in. It runs while installing, because only
# then is the prefix known: `cmake --install --prefix` may have changed it.
function(hyks_write_pkg_config file libdir includedir)
  # CMake has turned the prefix / into an empty string.
  get_filename_component(prefix "${CMAKE_INSTALL_PREFIX}/" ABSOLUTE)
  get_filename_component(libdir "${libdir}" ABSOLUTE BASE_DIR "${prefix}")
  get_filename_component(includedir "${includedir}" ABSOLUTE BASE_DIR "${prefix}")
  file(RELATIVE_PATH to_libdir "${prefix}" "${libdir}")
  file(RELATIVE_PATH to_includedir "${prefix}" "${includedir}")

  # pkg-config leaves a system directory out of its flags only if it is spelt plainly. A directory
  # outside the prefix does not move with it.
  if(libdir MATCHES "^(/usr)?/lib(32|64|x32)?(/[^/]+-linux-[^/]+)?$" OR
     to_libdir MATCHES "^\\.\\." OR to_includedir MATCHES "^\\.\\.")
    set(comment "")
    set(directories "prefix=${prefix}\nlibdir=${libdir}\nincludedir=${includedir}")
    string(REPLACE "dir=${prefix}/" "dir=\${prefix}/" directories "${directories}")
  else()
    file(RELATIVE_PATH file_to_prefix "${libdir}/pkgconfig" "${prefix}")
    string(REGEX REPLACE "/$" "" file_to_prefix "${file_to_prefix}")
    set(comment "# Paths start from this file, so the installation can be moved.\n")
    string(CONCAT directories
      "prefix=\${pcfiledir}/${file_to_prefix}\n"
      "libdir=\${prefix}/${to_libdir}\n"
      "includedir=\${prefix}/${to_includedir}")
  endif()
  string(REPLACE " " "\\ " directories "${directories}")
  string(PREPEND directories "${comment}")
  configure_file("${file}.in" "${file}" @ONLY)
endfunction()
