# hyks as a Meson subproject. CMake builds the static libraries, as it does for every other user.
project(
  'hyks',
  'c',
  version: run_command(
    'sed', '-n', '/^version = /{s/.*"\\(.*\\)"/\\1/p;q;}', files('Cargo.toml'),
    check: true,
  ).stdout().strip(),
  license: 'MIT OR Apache-2.0',
  meson_version: '>=0.60',
)

if not meson.is_subproject()
  error('With Meson, hyks is only a subproject. Use CMake to build and install it.')
endif
if host_machine.system() != 'linux'
  error('With Meson, hyks builds only for Linux. CMake also builds it for other systems.')
endif

cmake = find_program('cmake', version: '>=3.16', native: true)
cmake_dir = meson.current_build_dir() / 'cmake'

# CMake finds the target's ar and objcopy by the compiler's name, so that has to come first.
compiler = []
foreach word : meson.get_compiler('c').cmd_array()
  if not word.endswith('ccache')
    compiler += word
  endif
endforeach

# CMake takes its flags as a shell would.
flags = []
foreach flag : get_option('c_args')
  foreach special : ['\\', ' ', '"', '\'', '`', '(', ')', '<', '>', '&', '|', ';']
    flag = flag.replace(special, '\\' + special)
  endforeach
  flags += flag
endforeach

options = [
  '-DCMAKE_C_FLAGS=' + ' '.join(flags),
  '-DHYKS_BUILD_COMMAND=OFF',
  '-DHYKS_DEBUG_INFO=' + get_option('debug').to_string('ON', 'OFF'),
]
if get_option('yaml').auto()
  options += '-DHYKS_YAML=AUTO'
else
  options += '-DHYKS_YAML=' + get_option('yaml').enabled().to_string('ON', 'OFF')
endif
if meson.is_cross_build()
  options += ['-DCMAKE_SYSTEM_NAME=Linux', '-DCMAKE_SYSTEM_PROCESSOR=' + host_machine.cpu()]
endif
configured = run_command(
  cmake, '-G', 'Ninja', '-S', meson.current_source_dir(), '-B', cmake_dir, options,
  env: {'CC': ' '.join(compiler)},
  check: false,
)
if configured.returncode() != 0
  error(configured.stderr())
endif

static_flags = run_command('cat', cmake_dir / 'static-flags.txt', check: true).stdout().split(';')
libraries = {
  'hyks': {'target': 'hyks_libraries', 'flags': static_flags},
  'hyks-config': {'target': 'hyks_config_libraries', 'flags': static_flags},
  'hyks-index': {'target': 'hyks_index_library', 'flags': []},
}
foreach name, about : libraries
  # CMake knows whether a source has changed. The console keeps two of its builds from running at once.
  archive = custom_target(
    output: 'lib' + name + '.a',
    command: [
      'sh', '-c', '"$0" --build "$1" --target "$2" && "$0" -E copy_if_different "$1/lib/$3" "$4"',
      cmake, cmake_dir, about['target'], 'lib' + name + '.a', '@OUTPUT@',
    ],
    build_always_stale: true,
    build_by_default: false,
    console: true,
  )
  meson.override_dependency(
    name,
    declare_dependency(
      include_directories: 'include',
      link_with: archive,
      link_args: about['flags'],
    ),
    static: true,
  )
endforeach
