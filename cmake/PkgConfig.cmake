# hyks_write_pkg_config(file libdir includedir)
#
# Writes `file` from `file`.in, with its directories filled in. It runs while installing, because only
# then is the prefix known: `cmake --install --prefix` may have changed it.
function(hyks_write_pkg_config file libdir includedir)
  # CMake has turned the prefix / into an empty string.
  get_filename_component(prefix "${CMAKE_INSTALL_PREFIX}/" ABSOLUTE)
  get_filename_component(libdir "${libdir}" ABSOLUTE BASE_DIR "${prefix}")
  get_filename_component(includedir "${includedir}" ABSOLUTE BASE_DIR "${prefix}")

  if(libdir MATCHES "^(/usr)?/lib(32|64|x32)?(/[^/]+-linux-[^/]+)?$")
    # pkg-config leaves a system directory out of its flags only if it is spelt plainly.
    set(directories "prefix=${prefix}\nlibdir=${libdir}\nincludedir=${includedir}")
    string(REPLACE "dir=${prefix}/" "dir=\${prefix}/" directories "${directories}")
  else()
    file(RELATIVE_PATH file_to_prefix "${libdir}/pkgconfig" "${prefix}")
    string(REGEX REPLACE "/$" "" file_to_prefix "${file_to_prefix}")
    file(RELATIVE_PATH libdir "${prefix}" "${libdir}")
    file(RELATIVE_PATH includedir "${prefix}" "${includedir}")
    string(CONCAT directories
      "# Paths start from this file, so the installation can be moved.\n"
      "prefix=\${pcfiledir}/${file_to_prefix}\n"
      "libdir=\${prefix}/${libdir}\n"
      "includedir=\${prefix}/${includedir}")
  endif()
  configure_file("${file}.in" "${file}" @ONLY)
endfunction()
