//! Freezing text in the `hyks` syntax, and reading images.

use super::Shell;
use std::fs;
use std::io::Read;
use std::process::Stdio;

#[test]
fn get_prints_values_as_written() {
    let sh = Shell::new();
    sh.ok("hyks freeze $S/editor.ini -o a --format hyks");
    for (name, value) in [
        ("/editor/font/size", "14"),
        ("editor//font/./size/", "14"),
        ("editor.font.size", "14"),
        ("paths/backup", r"C:\new\temp"),
        ("paths/title", "\"Café # 1; the value\""),
        ("paths/empty", ""),
        ("editor/font/monospace", ""),
        ("user:/editor/theme", "dark"),
        ("/editor/theme", "dark"),
    ] {
        assert_eq!(sh.ok(&format!("hyks get a {name}")), format!("{value}\n"));
    }
    for absent in ["editor", "editor.font", "system:/editor/theme", "''"] {
        assert_eq!(sh.run(&format!("hyks get a {absent}")), (1, String::new(), String::new()));
    }
    sh.fails(r"hyks get a 'a\b'", r"/a\b: invalid name");
}

#[test]
fn ls_prints_a_subtree_in_order() {
    let sh = Shell::new();
    sh.ok(r#"printf '%s\n' user:/a/z a-b ab a/#10 a/#9 a '@name "/b\n"' | hyks freeze - -o a --format hyks"#);
    assert_eq!(sh.ok("hyks ls a"), "/a\n/a/#9\n/a/#_10\n/a-b\n/ab\n\"/b\\n\"\nuser:/a/z\n");
    assert_eq!(sh.ok("hyks ls a a"), "/a\n/a/#9\n/a/#_10\nuser:/a/z\n");
    assert_eq!(sh.ok("hyks ls a user:/"), "user:/a/z\n");
    assert_eq!(sh.ok("hyks ls a nothing"), "");
}

#[test]
fn dump_prints_a_subtree() {
    let sh = Shell::new();
    sh.ok(r"printf '%s\n' user:/a/z=1 /ab=2 /a=3 | hyks freeze - -o a");
    assert_eq!(sh.ok("hyks dump a a"), "/a = 3\nuser:/a/z = 1\n");
    assert_eq!(sh.ok("hyks dump a user:/; hyks dump a nothing"), "user:/a/z = 1\n");
    sh.fails(r"hyks dump a 'a\b'", r"/a\b: invalid name");
}

#[test]
fn the_output_of_dconf_and_sysctl_freezes() {
    let sh = Shell::new();
    sh.ok("hyks freeze $S/dconf.txt -o a --format hyks");
    assert_eq!(
        sh.ok("for name in $(hyks ls a); do hyks get a $name; done"),
        sh.ok("grep = $S/dconf.txt | cut -d= -f2-")
    );
    let (status, _, warnings) = sh.run("hyks freeze - -o a --format hyks <$S/sysctl.txt");
    let warning = "(standard input): warning: /dev.cdrom.info is repeated; it takes its last value";
    assert_eq!((status, warnings), (0, format!("hyks: {warning}\n")));
    assert_eq!(sh.ok("hyks get a dev.cdrom.info; hyks get a kernel.printk"), "\n4\t4\t1\t7\n");
}

#[test]
fn a_doubt_is_told_ten_times() {
    let script = "seq -f 'key%g = 1 # one' 99 | hyks freeze - -o a --format hyks; hyks get a key99";
    let (status, value, warnings) = Shell::new().run(script);
    assert_eq!((status, &value[..], warnings.lines().count()), (0, "1 # one\n", 10));
    assert!(warnings.starts_with("hyks: (standard input):1: warning: what looks like a comment"));
    assert!(warnings.ends_with("(further ones are not shown)\n"));
}

#[test]
fn an_empty_file_makes_an_empty_image() {
    let sh = Shell::new();
    let (out, warning) = sh.warns(": >empty; hyks freeze empty -o a; hyks ls a; hyks dump a");
    assert_eq!((&out[..], &warning[..]), ("", "hyks: empty: warning: the file gives no key\n"));
    assert!(sh.ok("hyks check a").contains("keys       0\n"));
    assert_eq!(sh.run("hyks get a /").0, 1);
}

#[test]
fn a_dump_freezes_to_the_same_image() {
    let sh = Shell::new();
    let dump = r#"/ = root
@name "/a=b"
  @value "c"
/empty =
/icon
  @binary "\x89PNG\r\n\x00"
  @meta "" "root"
  @meta "meta:/meta:/x" "nested"
  @meta "type" "image/png"
/nothing
  @binary ""
/null
/x\/y = C:\new
user:/motd
  @value " two\nlines"
"#;
    fs::write(sh.0.join("text"), dump).unwrap();
    assert_eq!(sh.ok("hyks freeze text -o a; hyks dump a"), dump);
    assert_eq!(sh.command("hyks get a icon").output().unwrap().stdout, b"\x89PNG\r\n\0");
    let image = hyks::Image::open(sh.0.join("a")).unwrap();
    let value = |name| image.get(name).unwrap().unwrap().value();
    assert_eq!([value("/null"), value("/empty")], [None, Some(&b""[..])]);

    sh.ok("for text in text $S/editor.ini $S/dconf.txt; do for preset in fast compact; do
               hyks freeze $text -o a --format hyks --preset $preset
               hyks dump a | hyks freeze - -o b --preset $preset
               cmp a b
               [[ $(hyks check b) == *$preset* ]]
           done; done");
}

#[test]
fn memory_and_threads_do_not_change_the_image() {
    let sh = Shell::new();
    sh.many(30_000);
    sh.ok("hyks freeze many.ini -o a --threads 1
           for size in 2M 8388608 '6 MiB' 0.5g; do
               hyks freeze many.ini -o b --memory \"$size\" --threads 3
               cmp a b
           done");
    assert_eq!(sh.ok("hyks ls a | wc -l; ls -A"), "30000\na\nb\nmany.ini\n");
}

#[test]
fn a_cap_that_the_system_refuses_gives_way_to_spilling() {
    let sh = Shell::new();
    // Past 16 MiB, the build asks for 128 MiB.
    sh.ok(r#"seq -f "/key%g = $(printf %01000d 0)" 20000 >text
             hyks freeze text -o a
             (ulimit -v 100000; hyks freeze text -o b --memory 128M --threads 1)
             cmp a b"#);
}

#[test]
fn a_fault_names_its_place_and_writes_nothing() {
    let sh = Shell::new();
    sh.many(10_000);
    sh.ok(r"hyks freeze $S/editor.ini -o old --format hyks; cp old copy
            printf 'a = 1\n[b\n' >section.ini; printf '\n\n\n/s/a\\q = 1\n' >name.ini");
    for image in ["old", "new"] {
        for (start, message) in [
            ("hyks freeze section.ini", "hyks: section.ini:2: the section has no closing `]`\n"),
            ("hyks freeze name.ini", r"hyks: name.ini:4: /s/a\q: invalid name"),
            ("cat many.ini name.ini | hyks freeze -", "(standard input):10004: "),
            ("head -c -1 copy | hyks freeze -", "(standard input): the image is truncated"),
            ("hyks freeze many.ini section.ini", "section.ini:2: "),
            ("hyks freeze missing.ini", "missing.ini: No such file"),
            ("hyks freeze .", ".: is a directory"),
            ("trap '' XFSZ; ulimit -f 16; hyks freeze many.ini", "File too large"),
        ] {
            sh.fails(&format!("{start} -o {image}"), message);
        }
    }
    sh.fails("hyks freeze many.ini -o ./many.ini", "would replace its own input");
    sh.fails("hyks freeze many.ini -o -", "standard output");
    sh.fails("hyks freeze many.ini -o missing/a", "missing/a: No such file");
    assert_eq!(sh.ok("cmp old copy; ls -A"), "copy\nmany.ini\nname.ini\nold\nsection.ini\n");
}

#[test]
fn bad_arguments_are_explained() {
    let sh = Shell::new();
    for (arguments, message) in [
        ("", "Usage: hyks"),
        ("freeze in", "--output"),
        ("freeze in -o a --memory 64", "the least is 2M"),
        ("freeze in -o a --memory 64X", "such as 64M"),
        ("freeze in -o a --threads 0", "1 or more"),
        ("freeze in -o a --preset small", "fast, compact"),
        ("freeze in -o a --format xml", "auto, ini, env"),
        ("freeze in -o a --separator ::", "one ASCII character"),
        (r"freeze in -o a --root 'a\b'", "invalid name"),
        ("freeze - - -o a", "only once"),
        ("show in --set a", "--set a: expected NAME=VALUE"),
        ("get a", "<NAME>"),
    ] {
        sh.fails(&format!("hyks {arguments}"), message);
    }
}

#[test]
fn files_that_are_no_whole_image_are_refused() {
    let sh = Shell::new();
    sh.ok(
        "hyks freeze $S/editor.ini -o a --format hyks; head -c -1 a >short; : >empty; mkfifo pipe
           LC_ALL=C sed s/Noto/Nota/ a >changed",
    );
    for file in ["short", "empty", "$S/editor.ini", ".", "pipe", "missing"] {
        for verb in ["ls @", "dump @"] {
            let name = file.trim_start_matches("$S");
            sh.fails(&format!("hyks {}", verb.replace('@', file)), &format!("{name}: "));
        }
    }
    for file in ["short", "empty.hyks", "missing"] {
        sh.fails(&format!(": >empty.hyks; hyks get {file} a"), &format!("{file}: "));
        sh.fails(&format!("hyks check {file}"), &format!("{file}: "));
    }
    sh.fails("hyks check changed", "damaged");
    sh.fails("hyks get changed a", "damaged");
    sh.fails("hyks dump changed", "damaged");
    sh.fails("hyks freeze changed -o b", "damaged");
    sh.fails("hyks diff a changed", "damaged");
}

#[test]
fn check_prints_sizes_that_add_up() {
    let sh = Shell::new();
    let report = sh.ok("hyks freeze $S/editor.ini -o a --format hyks; hyks check a");
    let numbers = report.lines().skip(3).map(|line| line.split_whitespace().nth(1).unwrap());
    let numbers = Vec::from_iter(numbers.map(|number| number.parse::<u64>().unwrap()));
    let size = sh.0.join("a").metadata().unwrap().len();
    assert_eq!([numbers[0], numbers[1], numbers[2..].iter().sum()], [8, size, size], "{report}");
}

#[test]
fn a_closed_output_is_no_error_but_a_full_one_is() {
    let sh = Shell::new();
    sh.many(20_000);
    assert_eq!(sh.ok("hyks freeze many.ini -o a; hyks ls a | head -n 1"), "/group0/key0\n");
    for verb in ["get a group0/key0", "ls a", "dump a", "check a"] {
        sh.fails(&format!("hyks {verb} >/dev/full"), "standard output: No space left");
    }
}

/// `script` gives the command a terminal. The other tests show that there is no bar without one.
#[test]
fn a_terminal_shows_progress_and_warnings() {
    let sh = Shell::new();
    sh.many(1000);
    let script = "echo /group0/key0 >>many.ini
                  TERM=xterm script -qec 'hyks freeze many.ini -o a' /dev/null";
    let mut child =
        sh.command(script).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut screen = String::new();
    child.stdout.take().unwrap().read_to_string(&mut screen).unwrap();
    assert!(child.wait().unwrap().success());
    for expected in ["Reading [", "Writing [", "/group0/key0 is repeated"] {
        assert!(screen.contains(expected), "{screen:?}");
    }
    assert!(screen.ends_with("\x1b[2K") || screen.ends_with('\n'), "{screen:?}");
}
