//! Signals, short memory, missing rights and awkward file systems.

use super::Shell;

/// A shell with `awkward_system.c` compiled, and an image in `out`.
fn awkward() -> Shell {
    let sh = Shell::new();
    sh.ok("cc -shared -fPIC $S/../command/awkward_system.c -o awkward.so -ldl
           mkdir out; echo /a = old | hyks freeze - -o out/image");
    sh
}

/// The command under `awkward_system.c`, after these arguments for `env`.
fn hyks(arguments: &str) -> String {
    format!("env {arguments} LD_PRELOAD=./awkward.so hyks")
}

/// A command that runs another as root with only these capabilities, if this process can.
fn with_only(sh: &Shell, capabilities: &str) -> Option<String> {
    let command = format!("setpriv --inh-caps=-all --bounding-set=-all{capabilities}");
    let works = sh.run(&format!("touch probe; chown 1:1 probe; {command} true")).0 == 0;
    if !works {
        eprintln!("skipped: only root can drop capabilities");
    }
    works.then_some(command)
}

#[test]
fn a_signal_leaves_no_temporary_file() {
    let sh = awkward();
    sh.many(60_000);
    // The image is named at the start, a scratch file is, or the image is named at the end.
    for (moment, replaced) in [("NO_TMPFILE=1 NTH=1", 0), ("NO_TMPFILE=1 NTH=2", 0), ("NTH=1", 1)] {
        for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGTERM] {
            // A test that runs in the background starts with some of them ignored.
            let hyks = hyks(&format!("--default-signal {moment} SIGNAL={signal}"));
            let script = format!(
                "trap : INT; {hyks} freeze many.ini -o out/image --memory 2M || echo $?
                 ls -A out; hyks get out/image a >/dev/null || echo replaced"
            );
            let expected = format!("{}\nimage\n{}", 128 + signal, "replaced\n".repeat(replaced));
            assert_eq!(sh.run(&script).1, expected, "{hyks}");
        }
    }
    let hyks = hyks("NO_TMPFILE=1 NTH=1 SIGNAL=1");
    let ignored = format!("trap '' HUP; echo /a = new | {hyks} freeze - -o out/image");
    assert_eq!(sh.ok(&format!("{ignored}; ls -A out; hyks get out/image a")), "image\nnew\n");
}

#[test]
fn an_image_opens_without_shared_mappings() {
    let sh = awkward();
    assert_eq!(sh.ok(&format!("{} get out/image a", hyks("NO_MAP_SHARED=1"))), "old\n");
}

#[test]
fn short_memory_gives_a_message_and_no_abort() {
    let sh = awkward();
    let value = "x".repeat(12_000_000);
    sh.write("line", format!("/a = {value}\n"));
    sh.write("many.yaml", "- []\n".repeat(1_000_000));
    for arguments in [
        "freeze line -o out/image",
        "freeze line line -o out/image",
        "freeze line -o out/image --format ini",
        "freeze many.yaml -o out/image --format yaml",
        "show line",
        "diff line line --format hyks",
    ] {
        sh.fails(
            &format!("ulimit -v 30000; {} {arguments}", hyks("NO_TMPFILE=1")),
            "out of memory",
        );
        assert_eq!(sh.ok("ls -A out; hyks get out/image a"), "image\nold\n");
    }
}

#[test]
fn the_right_to_give_a_file_away_is_enough_to_keep_its_owner() {
    let sh = Shell::new();
    let Some(limited) = with_only(&sh, ",+chown") else { return };
    let script = format!(
        "echo /a = 1 | hyks freeze - -o a; chown 1234:5678 a; chmod 640 a
         echo /a = 2 | {limited} hyks freeze - -o a; stat -c '%u:%g %a' a; hyks get a a"
    );
    assert_eq!(sh.ok(&script), "1234:5678 640\n2\n");
    sh.ok("mkdir -m 1777 sticky; chown 1 sticky; cp -p a sticky/a");
    sh.fails(&format!("echo /a = 3 | {limited} hyks freeze - -o sticky/a"), "not permitted");
    assert_eq!(sh.ok("ls -A sticky"), "a\n");
    sh.ok("chmod 6750 a; echo /a = 4 | hyks freeze - -o a");
    assert_eq!(sh.ok("stat -c '%u:%g %a' a"), "1234:5678 6750\n");
}

#[test]
fn directories_need_not_be_listed() {
    let sh = Shell::new();
    let Some(limited) = with_only(&sh, "") else { return };
    let script = format!(
        "mkdir -m 711 links; mkdir -m 733 box; ln -s ../box/a links/a; chown 1234 links box
         echo /a = 1 | {limited} hyks freeze - -o links/a; hyks get box/a a; readlink links/a"
    );
    assert_eq!(sh.ok(&script), "1\n../box/a\n");
}

#[test]
fn a_new_image_is_no_more_readable_than_its_inputs() {
    let sh = Shell::new();
    let mode = |script: &str| {
        sh.ok(&format!("umask 022; rm -f image; {script} -o image; stat -c %a image"))
    };
    sh.ok("for mode in 600 640 644 444 604; do echo a = 1 >$mode.ini; chmod $mode $mode.ini; done");
    for (script, expected) in [
        ("hyks freeze 600.ini", "600\n"),
        ("hyks freeze 644.ini 640.ini", "640\n"),
        ("hyks freeze 600.ini 640.ini", "600\n"),
        ("hyks freeze 604.ini", "600\n"),
        ("hyks freeze 444.ini", "644\n"),
        ("hyks freeze - --format ini <600.ini", "600\n"),
        ("echo /a | hyks freeze -", "644\n"),
        ("umask 077; hyks freeze 644.ini", "600\n"),
        ("touch image; chmod 664 image; hyks freeze 600.ini", "664\n"),
    ] {
        assert_eq!(mode(script), expected, "{script}");
    }
    if with_only(&sh, "").is_some() {
        assert_eq!(mode("chgrp 5678 640.ini; hyks freeze 640.ini"), "600\n");
    }
}
