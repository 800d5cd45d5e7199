# A user's project. meson.sh adds host.c and main.c, and hyks as a subproject unless it is installed.
project('consumer', 'c', default_options: ['c_std=c99', 'warning_level=3', 'werror=true'])

executable('host', 'host.c', dependencies: dependency('hyks-index', fallback: 'hyks'))
executable('port', 'port.c', dependencies: dependency('hyks-config', fallback: 'hyks'))
executable('keys', 'main.c', dependencies: dependency('hyks', version: '>=0.1'))
