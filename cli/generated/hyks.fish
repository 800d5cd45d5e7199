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
complete -c hyks -n "__fish_hyks_needs_command" -f -a "get" -d 'Print the value of a setting, or a list\'s items'
complete -c hyks -n "__fish_hyks_needs_command" -f -a "set" -d 'Change or add a setting, and keep all else in the file'
complete -c hyks -n "__fish_hyks_needs_command" -f -a "unset" -d 'Remove a setting, or a section with all in it'
complete -c hyks -n "__fish_hyks_needs_command" -f -a "check" -d 'Check that files can be read, and verify images'
complete -c hyks -n "__fish_hyks_needs_command" -f -a "show" -d 'Print the settings that a program would get from files'
complete -c hyks -n "__fish_hyks_needs_command" -f -a "diff" -d 'Compare two files or images by their settings'
complete -c hyks -n "__fish_hyks_needs_command" -f -a "freeze" -d 'Write an image from files'
complete -c hyks -n "__fish_hyks_needs_command" -f -a "ls" -d 'Print the names of an image in order'
complete -c hyks -n "__fish_hyks_needs_command" -f -a "dump" -d 'Print an image as text that `freeze` reads back'
complete -c hyks -n "__fish_hyks_needs_command" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c hyks -n "__fish_hyks_using_subcommand get" -l format -d 'The format of the files; auto goes by each one\'s name. An image or a dump needs none' -r -f -a "auto\t''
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
complete -c hyks -n "__fish_hyks_using_subcommand get" -l separator -d 'What divides a name into parts' -r -f
complete -c hyks -n "__fish_hyks_using_subcommand get" -l include -d 'Read the files that the setting NAME lists in its place' -r -f
complete -c hyks -n "__fish_hyks_using_subcommand get" -l default -d 'Print this if the name is not set' -r -f
complete -c hyks -n "__fish_hyks_using_subcommand get" -l type -d 'Check the value, and print true or false, a decimal number, bytes or seconds' -r -f -a "bool\t''
int\t''
size\t''
duration\t''"
complete -c hyks -n "__fish_hyks_using_subcommand get" -l expand -d 'Take ${NAME} in the files\' values from the environment'
complete -c hyks -n "__fish_hyks_using_subcommand get" -s h -l help -d 'Print help'
complete -c hyks -n "__fish_hyks_using_subcommand set" -l format -d 'The format of the files; auto goes by each one\'s name. An image or a dump needs none' -r -f -a "auto\t''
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
complete -c hyks -n "__fish_hyks_using_subcommand set" -l separator -d 'What divides a name into parts' -r -f
complete -c hyks -n "__fish_hyks_using_subcommand set" -s h -l help -d 'Print help'
complete -c hyks -n "__fish_hyks_using_subcommand unset" -l format -d 'The format of the files; auto goes by each one\'s name. An image or a dump needs none' -r -f -a "auto\t''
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
complete -c hyks -n "__fish_hyks_using_subcommand unset" -l separator -d 'What divides a name into parts' -r -f
complete -c hyks -n "__fish_hyks_using_subcommand unset" -s h -l help -d 'Print help'
complete -c hyks -n "__fish_hyks_using_subcommand check" -l format -d 'The format of the files; auto goes by each one\'s name. An image or a dump needs none' -r -f -a "auto\t''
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
complete -c hyks -n "__fish_hyks_using_subcommand check" -l separator -d 'What divides a name into parts' -r -f
complete -c hyks -n "__fish_hyks_using_subcommand check" -l include -d 'Read the files that the setting NAME lists in its place' -r -f
complete -c hyks -n "__fish_hyks_using_subcommand check" -l expand -d 'Take ${NAME} in the files\' values from the environment'
complete -c hyks -n "__fish_hyks_using_subcommand check" -l deny-warnings -d 'Fail if there is any warning'
complete -c hyks -n "__fish_hyks_using_subcommand check" -s h -l help -d 'Print help'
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
complete -c hyks -n "__fish_hyks_using_subcommand show" -l output -d 'Print a file of that format, or assignments for a shell\'s eval' -r -f -a "json\t''
toml\t''
yaml\t''
ini\t''
sh\t''"
complete -c hyks -n "__fish_hyks_using_subcommand show" -l prefix -d 'Goes before each variable of --output sh, as APP_ does' -r -f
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
complete -c hyks -n "__fish_hyks_using_subcommand ls" -s h -l help -d 'Print help'
complete -c hyks -n "__fish_hyks_using_subcommand dump" -s h -l help -d 'Print help'
complete -c hyks -n "__fish_hyks_using_subcommand help; and not __fish_seen_subcommand_from get set unset check show diff freeze ls dump help" -f -a "get" -d 'Print the value of a setting, or a list\'s items'
complete -c hyks -n "__fish_hyks_using_subcommand help; and not __fish_seen_subcommand_from get set unset check show diff freeze ls dump help" -f -a "set" -d 'Change or add a setting, and keep all else in the file'
complete -c hyks -n "__fish_hyks_using_subcommand help; and not __fish_seen_subcommand_from get set unset check show diff freeze ls dump help" -f -a "unset" -d 'Remove a setting, or a section with all in it'
complete -c hyks -n "__fish_hyks_using_subcommand help; and not __fish_seen_subcommand_from get set unset check show diff freeze ls dump help" -f -a "check" -d 'Check that files can be read, and verify images'
complete -c hyks -n "__fish_hyks_using_subcommand help; and not __fish_seen_subcommand_from get set unset check show diff freeze ls dump help" -f -a "show" -d 'Print the settings that a program would get from files'
complete -c hyks -n "__fish_hyks_using_subcommand help; and not __fish_seen_subcommand_from get set unset check show diff freeze ls dump help" -f -a "diff" -d 'Compare two files or images by their settings'
complete -c hyks -n "__fish_hyks_using_subcommand help; and not __fish_seen_subcommand_from get set unset check show diff freeze ls dump help" -f -a "freeze" -d 'Write an image from files'
complete -c hyks -n "__fish_hyks_using_subcommand help; and not __fish_seen_subcommand_from get set unset check show diff freeze ls dump help" -f -a "ls" -d 'Print the names of an image in order'
complete -c hyks -n "__fish_hyks_using_subcommand help; and not __fish_seen_subcommand_from get set unset check show diff freeze ls dump help" -f -a "dump" -d 'Print an image as text that `freeze` reads back'
complete -c hyks -n "__fish_hyks_using_subcommand help; and not __fish_seen_subcommand_from get set unset check show diff freeze ls dump help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
