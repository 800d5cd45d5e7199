#!/usr/bin/env bash
# The example shows the predictor learning, and reads files as people save them.
# Usage: example.sh PROGRAM

source "$(dirname "$0")/check.sh"
example=$1
export HYKS_POLICY=predict

# chosen RUN: what answered that run, in ./stdout.
chosen() {
    awk -F '  +' -v run="$1" '{ sub(/^ +/, "") } $1 == run { print $3 }' stdout
}

# loads SUMMARY CONTENTS: the example reads a file of CONTENTS (with printf's escapes).
loads() {
    printf '%b' "$2" >names.txt
    "$example" names.txt >stdout 2>stderr || die "'$2' was refused: $(<stderr)"
    same "summary of '$2'" "$1" "$(sed -n 's/.* loaded \(.*\) from names.txt/\1/p' stdout)"
}

"$example" >stdout
same "first long run" "binary, then hash" "$(chosen 2)"
same "last short run" "binary search" "$(chosen 19)"
same "last long run" "hash" "$(chosen 20)"

loads "2 names" '/a\n/b'
loads "2 names (skipped 2 repeated and 0 invalid)" '\xef\xbb\xbf/a\r\n/b \r\n\r\n\t/a\r/b'
loads "5 names" '# comment\n\n/a\nsystem:/a\nspec:/a\ndir:/a\n/with space/\\\\/é\n'
loads "2 names (skipped 2 repeated and 0 invalid)" '/a/#10\nuser:/a//#_10/\n/\nuser:/%\n'

loads "1 name (skipped 0 repeated and 2 invalid)" '/a\r\n\r\napp.width\r\n/c:\\dir\r\n'
same "lines reported" $'3 namespace\n4 backslash' \
    "$(sed -E 's/^names.txt:([0-9]+):.*(namespace|backslash).*/\1 \2/' stderr)"
valgrind -q --leak-check=full --error-exitcode=9 "$example" - <names.txt >stdout

printf '\xff\xfe/\0a\0' >utf16.txt
refused "save it as UTF-8" "$example" utf16.txt
refused "no key names" "$example" /dev/null
refused "absent.txt: No such file" "$example" absent.txt
refused "Is a directory" "$example" .
refused "Usage" "$example" one two
