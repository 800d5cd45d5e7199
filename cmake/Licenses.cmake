# Copies the licences of the crates that are linked into a build, each into a folder of its own, and
# lists them in README.txt.
#
# Usage: RUSTC=path cmake -DCARGO=path -DMANIFEST=file -DFEATURES=a,b -DRUST_TARGET=triple
#                         -DDESTINATION=directory -P Licenses.cmake
cmake_minimum_required(VERSION 3.16...3.31)

include("${CMAKE_CURRENT_LIST_DIR}/Ask.cmake")
set(PROJECT_SOURCE_DIR "${CMAKE_CURRENT_LIST_DIR}/..")

set(selection --locked "--manifest-path=${MANIFEST}" --no-default-features "--features=${FEATURES}")
hyks_ask(tree "${CARGO}" tree ${selection} --target ${RUST_TARGET} --color never
  --edges normal,no-proc-macro --prefix none --no-dedupe "--format={p}: {l}")
hyks_ask(metadata "${CARGO}" metadata ${selection} --filter-platform ${RUST_TARGET} --format-version 1)
string(REGEX MATCHALL "[^\n]+" crates "${tree}")
list(FILTER crates EXCLUDE REGEX "^(hyks|hyks-cli|libhyks) ")
list(REMOVE_DUPLICATES crates)
list(SORT crates)

file(REMOVE_RECURSE "${DESTINATION}")
set(readme "These are linked into hyks. Their licences are in the folders beside this file.\n\n")
foreach(crate IN LISTS crates)
  string(REGEX MATCH "^([^ ]+) v([^ :]+).*: (.*)" _ "${crate}")
  set(name "${CMAKE_MATCH_1}")
  set(version "${CMAKE_MATCH_2}")
  string(APPEND readme "${name} ${version}: ${CMAKE_MATCH_3}\n")

  # CMake reads JSON only from 3.19 on.
  string(FIND "${metadata}" "{\"name\":\"${name}\",\"version\":\"${version}\"" start)
  string(SUBSTRING "${metadata}" ${start} -1 package)
  string(REGEX MATCH "\"manifest_path\":\"([^\"]+)/Cargo.toml\"" _ "${package}")
  set(folder "${CMAKE_MATCH_1}")
  file(GLOB files "${folder}/LICEN[CS]E*" "${folder}/UNLICENSE*" "${folder}/COPY*" "${folder}/NOTICE*")
  file(COPY ${files} DESTINATION "${DESTINATION}/${name}-${version}" NO_SOURCE_PERMISSIONS)
endforeach()

string(APPEND readme "Rust's standard library: MIT OR Apache-2.0\n")
# A distribution's Rust may keep this elsewhere, in a package of its own.
hyks_ask(sysroot "$ENV{RUSTC}" --print sysroot)
file(GLOB notices "${sysroot}/share/doc/rust/COPYRIGHT-library.html")
file(COPY ${notices} DESTINATION "${DESTINATION}/rust" NO_SOURCE_PERMISSIONS)
file(WRITE "${DESTINATION}/README.txt" "${readme}")
