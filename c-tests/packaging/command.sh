#!/usr/bin/env bash
# The installed command runs, and has the library's version, its man pages and its completions.
# cli/tests has the rest.
# Usage: command.sh PREFIX VERSION [program-only]

source "$(dirname "$0")/check.sh"

hyks=$1/bin/hyks
same "version in cli/Cargo.toml" "hyks $2" "$("$hyks" --version)"
echo "/size = 14" | "$hyks" freeze - -o image
same "value" 14 "$("$hyks" get image size)"
[[ ${3-} != program-only ]] || exit 0

same "man pages" "$(cd "$root/cli/generated" && ls -- *.1)" "$(ls "$1/share/man/man1")"
for file in fish/vendor_completions.d/hyks.fish zsh/site-functions/_hyks; do
    [[ -s $1/share/$file ]] || die "share/$file is not installed"
done
same "completion" freeze "$(bash -c 'source "$0"; COMP_WORDS=(hyks fr) COMP_CWORD=1
    _hyks hyks fr hyks; echo "${COMPREPLY[@]}"' "$1/share/bash-completion/completions/hyks")"
