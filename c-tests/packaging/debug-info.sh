#!/usr/bin/env bash
# A debugger finds the Rust source of a function in each library, once it is linked, and in the command.
# Usage: debug-info.sh FILE...

source "$(dirname "$0")/check.sh"

(($#)) || die "usage: debug-info.sh FILE..."
for file; do
    linked=$file function=hyks_index_find source=src/ffi/embed
    case $file in
    *.a)
        linked=linked.so
        cc -shared -Wl,--gc-sections,--fatal-warnings,-u,"$function" "$file" -o "$linked"
        ;;
    */hyks) function=hyks::main source=src/command/main.rs ;;
    esac
    address=$(nm --demangle "$linked" | awk -v name="$function" '$3 == name { print $1 }')
    [[ $address && $(addr2line --inlines -e "$linked" "$address") == *"$source"* ]] ||
        die "no debug information for $function in $file"
done
