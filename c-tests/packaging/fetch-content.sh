#!/usr/bin/env bash
# FetchContent builds hyks from a git URL, without writing into the sources and without the
# header generator. A Debug build has debug information.

source "$(dirname "$0")/check.sh"

# A repository of the files as they are now, committed or not.
rm -rf hyks.git
git init --quiet --bare hyks.git
snapshot=(git -C "$root" --git-dir="$PWD/hyks.git" --work-tree="$root"
    -c user.name=test -c user.email=test@example.invalid -c commit.gpgSign=false)
"${snapshot[@]}" add --all
"${snapshot[@]}" commit --quiet --no-verify --message Snapshot

# Optimising would take most of the time. The other origins of scripts/test-release do it.
export CARGO_PROFILE_{RELEASE,SIZE}_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_INDEX_LTO=fat
consume -DFROM_GIT="file://$PWD/hyks.git" -DGIT_TAG="$("${snapshot[@]}" rev-parse HEAD)" \
    -DCMAKE_BUILD_TYPE=Debug
"$checks/debug-info.sh" consumer/_deps/hyks-build/lib/libhyks{.so,.a,-index.a}
same "changes to the sources" "" "$(git -C consumer/_deps/hyks-src status --short --ignored)"
same "traces of cbindgen" "" "$(find consumer/_deps/hyks-build -name '*cbindgen*')"
