# Print an optspec for argparse to handle cmd's options that are independent of any subcommand.
function __fish_hyks_global_optspecs
    string join \n h/help V/version
end

function __fish_hyks_needs_command
    # Figure out if the current invocation already has a command.
    set -l cmd (commandline -opc)
    set -e cmd[1]
    argparse -s (__fish_hyks_global_optspecs) -- $cmd 2>/dev/null
    or return
    if set -q argv[1]
        # Also print the command, so this can be used to figure out what it is.
        echo $argv[1]
        return 1
    end
    return 0
end

function __fish_hyks_using_subcommand
    set -l cmd (__fish_hyks_needs_command)
    test -z "$cmd"
    and return 1
    contains -- $cmd[1] $argv
end

complete -c hyks -n "__fish_hyks_needs_command" -s h -l help -d 'Print help'
complete -c hyks -n "__fish_hyks_needs_command" -s V -l version -d 'Print version'
complete -c hyks -n "__fish_hyks_needs_command" -f -a "show" -d 'Print the settings that a program would get from files'
complete -c hyks -n "__fish_hyks_needs_command" -f -a "diff" -d 'Compare two files or images by their settings'
complete -c hyks -n "__fish_hyks_needs_command" -f -a "freeze" -d 'Write an image from files'
complete -c hyks -n "__fish_hyks_needs_command" -f -a "get" -d 'Print the value of a name'
complete -c hyks -n "__fish_hyks_needs_command" -f -a "ls" -d 'Print the names in order'
complete -c hyks -n "__fish_hyks_needs_command" -f -a "dump" -d 'Print text that `freeze` reads back'
complete -c hyks -n "__fish_hyks_needs_command" -f -a "check" -d 'Verify the checksums and print the sizes'
complete -c hyks -n "__fish_hyks_needs_command" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c hyks -n "__fish_hyks_using_subcommand show" -l format -d 'The format of the files; auto goes by each one\'s name. An image or a dump needs none' -r -f -a "auto\t''
ini\t''
env\t''
properties\t''
systemd\t''
directives\t''
toml\t''
json\t''
yaml\t''
hyks\t''
image\t''"
complete -c hyks -n "__fish_hyks_using_subcommand show" -l separator -d 'What divides a name into parts' -r -f
complete -c hyks -n "__fish_hyks_using_subcommand show" -l include -d 'Read the files that the setting NAME lists in its place' -r -f
complete -c hyks -n "__fish_hyks_using_subcommand show" -l standard -d 'Take each FILE, with its drop-ins, from /usr/lib, /run or /etc, below any ROOT' -r -F
complete -c hyks -n "__fish_hyks_using_subcommand show" -l env -d 'Put the variables that start with PREFIX above the files' -r -f
complete -c hyks -n "__fish_hyks_using_subcommand show" -l set -d 'Put this setting above all others' -r -f
complete -c hyks -n "__fish_hyks_using_subcommand show" -l expand -d 'Take ${NAME} in the files\' values from the environment'
complete -c hyks -n "__fish_hyks_using_subcommand show" -l user -d 'Look in $XDG_CONFIG_HOME too'
complete -c hyks -n "__fish_hyks_using_subcommand show" -l origin -d 'Add each value\'s file and line, and the values that it hides'
complete -c hyks -n "__fish_hyks_using_subcommand show" -l json -d 'Print one flat JSON object'
complete -c hyks -n "__fish_hyks_using_subcommand show" -s h -l help -d 'Print help'
complete -c hyks -n "__fish_hyks_using_subcommand diff" -l format -d 'The format of the files; auto goes by each one\'s name. An image or a dump needs none' -r -f -a "auto\t''
ini\t''
env\t''
properties\t''
systemd\t''
directives\t''
toml\t''
json\t''
yaml\t''
hyks\t''
image\t''"
complete -c hyks -n "__fish_hyks_using_subcommand diff" -l separator -d 'What divides a name into parts' -r -f
complete -c hyks -n "__fish_hyks_using_subcommand diff" -l include -d 'Read the files that the setting NAME lists in its place' -r -f
complete -c hyks -n "__fish_hyks_using_subcommand diff" -l expand -d 'Take ${NAME} in the files\' values from the environment'
complete -c hyks -n "__fish_hyks_using_subcommand diff" -s h -l help -d 'Print help'
complete -c hyks -n "__fish_hyks_using_subcommand freeze" -s o -l output -d 'The image to write or replace' -r -F
complete -c hyks -n "__fish_hyks_using_subcommand freeze" -l format -d 'The format of the files; auto goes by each one\'s name. An image or a dump needs none' -r -f -a "auto\t''
ini\t''
env\t''
properties\t''
systemd\t''
directives\t''
toml\t''
json\t''
yaml\t''
hyks\t''
image\t''"
complete -c hyks -n "__fish_hyks_using_subcommand freeze" -l separator -d 'What divides a name into parts' -r -f
complete -c hyks -n "__fish_hyks_using_subcommand freeze" -l include -d 'Read the files that the setting NAME lists in its place' -r -f
complete -c hyks -n "__fish_hyks_using_subcommand freeze" -l root -d 'Goes before all names that have no namespace, as in user:/app' -r -f
complete -c hyks -n "__fish_hyks_using_subcommand freeze" -l memory -d 'The memory to build in, with K, M or G; the rest spills to disk [default: 256M]' -r -f
complete -c hyks -n "__fish_hyks_using_subcommand freeze" -l threads -d 'The most threads to build on [default: one per processor]' -r -f
complete -c hyks -n "__fish_hyks_using_subcommand freeze" -l preset -d 'Quicker lookups, or a smaller hash function' -r -f -a "fast\t''
compact\t''"
complete -c hyks -n "__fish_hyks_using_subcommand freeze" -l expand -d 'Take ${NAME} in the files\' values from the environment'
complete -c hyks -n "__fish_hyks_using_subcommand freeze" -s h -l help -d 'Print help'
complete -c hyks -n "__fish_hyks_using_subcommand get" -s h -l help -d 'Print help'
complete -c hyks -n "__fish_hyks_using_subcommand ls" -s h -l help -d 'Print help'
complete -c hyks -n "__fish_hyks_using_subcommand dump" -s h -l help -d 'Print help'
complete -c hyks -n "__fish_hyks_using_subcommand check" -s h -l help -d 'Print help'
complete -c hyks -n "__fish_hyks_using_subcommand help; and not __fish_seen_subcommand_from show diff freeze get ls dump check help" -f -a "show" -d 'Print the settings that a program would get from files'
complete -c hyks -n "__fish_hyks_using_subcommand help; and not __fish_seen_subcommand_from show diff freeze get ls dump check help" -f -a "diff" -d 'Compare two files or images by their settings'
complete -c hyks -n "__fish_hyks_using_subcommand help; and not __fish_seen_subcommand_from show diff freeze get ls dump check help" -f -a "freeze" -d 'Write an image from files'
complete -c hyks -n "__fish_hyks_using_subcommand help; and not __fish_seen_subcommand_from show diff freeze get ls dump check help" -f -a "get" -d 'Print the value of a name'
complete -c hyks -n "__fish_hyks_using_subcommand help; and not __fish_seen_subcommand_from show diff freeze get ls dump check help" -f -a "ls" -d 'Print the names in order'
complete -c hyks -n "__fish_hyks_using_subcommand help; and not __fish_seen_subcommand_from show diff freeze get ls dump check help" -f -a "dump" -d 'Print text that `freeze` reads back'
complete -c hyks -n "__fish_hyks_using_subcommand help; and not __fish_seen_subcommand_from show diff freeze get ls dump check help" -f -a "check" -d 'Verify the checksums and print the sizes'
complete -c hyks -n "__fish_hyks_using_subcommand help; and not __fish_seen_subcommand_from show diff freeze get ls dump check help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
