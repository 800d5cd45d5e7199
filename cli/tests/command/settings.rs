//! `show` and `diff`.

use super::Shell;

#[test]
fn show_prints_the_layers_and_their_origins() {
    let sh = Shell::new();
    sh.write("base.ini", "[server]\nport = 80\nmax-conns = 1\nquiet\nhost =");
    sh.write("local.yaml", "server:\n  port: 81");
    let show =
        "APP_SERVER_MAX_CONNS=2 hyks show base.ini local.yaml --env APP_ --set server.port=8=2";
    assert_eq!(
        sh.ok(show),
        "server.host =\nserver.max-conns = 2\nserver.port = 8=2\nserver.quiet\n"
    );
    assert_eq!(
        sh.ok(&format!("{show} --origin")),
        "server.host =
  from base.ini:5
server.max-conns = 2
  from APP_SERVER_MAX_CONNS
  hides base.ini:3 = 1
server.port = 8=2
  from override
  hides local.yaml:2 = 81
  hides base.ini:2 = 80
server.quiet
  from base.ini:4
"
    );
    assert_eq!(
        sh.ok("hyks show base.ini --json --separator /"),
        r#"{
  "server/host": "",
  "server/max-conns": "1",
  "server/port": "80",
  "server/quiet": null
}
"#
    );
    assert_eq!(sh.ok("hyks show /dev/null --json"), "{}\n");
}

#[test]
fn show_gives_an_image_its_cascading_answers() {
    let script = r"printf '%s\n' system:/a/b=1 user:/a/b=2 | hyks freeze - -o a; hyks show a";
    assert_eq!(Shell::new().ok(script), "a.b = 2\n");
}

#[test]
fn show_names_each_file_that_it_cannot_read() {
    let sh = Shell::new();
    sh.write("a.json", "{\n\"a\": 1,\n]");
    sh.write("b.ini", "[b");
    let (status, out, err) = sh.run("hyks show a.json b.ini");
    let places = Vec::from_iter(err.lines().map(|line| line.split(' ').nth(1).unwrap()));
    assert_eq!((status, &out[..], &places[..]), (2, "", &["a.json:3:", "b.ini:1:"][..]));
}

#[test]
fn control_characters_are_escaped() {
    let sh = Shell::new();
    sh.write("a\x1b.json", r#"{"k\u001b": "\u009b\n", "k\u001b": "\u007f\""}"#);
    let (out, warning) = sh.warns("hyks show a?.json --origin");
    let expected = r#""k\x1b" = "\x7f\""
  from "a\x1b.json":1
  hides "a\x1b.json":1 = "\xc2\x9b\n"
"#;
    assert_eq!((&out[..], warning.contains('\x1b')), (expected, false));
    let (out, _) = sh.warns("hyks show a?.json --json");
    assert_eq!(out, "{\n  \"k\\u001b\": \"\\u007f\\\"\"\n}\n");

    let (out, warning) = sh.warns(r"hyks show /dev/null --json --set a=$'\xff'");
    assert!(out.contains("\"\u{fffd}\"") && warning.contains("a: JSON has U+FFFD"), "{warning}");
}

#[test]
fn diff_compares_settings_and_not_their_spelling() {
    let sh = Shell::new();
    sh.write("a.ini", "[db]\nport = 1 ; note\nhost = 'x'\nold");
    sh.write("b.json", r#"{"db": {"host": "x", "port": 2, "new": "a\nb"}}"#);
    sh.write("b.properties", "db.new=a\\nb\ndb.port=2\ndb.host=x");
    assert_eq!(sh.ok("hyks freeze b.json -o b; hyks diff b b.properties"), "");
    let changes = "+/db/new\n+  @value \"a\\nb\"\n-/db/old\n-/db/port = 1\n+/db/port = 2\n";
    assert_eq!(sh.run("hyks diff a.ini b"), (1, changes.into(), String::new()));
    sh.fails("hyks diff a.ini missing", "missing: No such file");
    sh.fails("hyks diff a.ini b >/dev/full", "standard output");
}

#[test]
fn diff_is_silent_where_show_prints_the_same() {
    let sh = Shell::new();
    sh.write("a.ini", "net.ip.ttl = 64\n[paths]\na/b = 1");
    sh.write("b.json", r#"{"net": {"ip.ttl": 64}, "paths.a/b": "1", "none": {}}"#);
    sh.write("dump", "user:/net.ip.ttl = 64\n/paths/a\\/b = 1\n@meta \"m\" \"\"");
    sh.ok("hyks diff a.ini b.json; hyks diff dump b.json; hyks diff a.ini - <dump");
    assert_eq!(sh.run("hyks diff a.ini b.json --separator /").0, 1);
}

#[test]
fn diff_sees_namespaces_metadata_and_bytes() {
    let sh = Shell::new();
    let texts = [
        "a = 1",
        "user:/a = 1",
        "a = 1\n@meta \"m\" \"1\"\n@meta \"l/#10\" \"\"\n@meta \"m\" \"2\"",
        "a = 1\n@meta \"binary\" \"\"",
        "a = 1\n@meta \"binary\" \"yes\"",
        "a =",
        "a",
    ];
    for (position, text) in texts.iter().enumerate() {
        sh.write(&format!("{position}.txt"), text);
        sh.ok(&format!("hyks freeze {position}.txt -o {position} --format hyks"));
        for (other, other_text) in texts[..=position].iter().enumerate() {
            let (status, ..) = sh.run(&format!("hyks diff --format hyks {position}.txt {other}"));
            assert_eq!(status, i32::from(other != position), "{text} and {other_text}");
        }
    }
}

#[test]
fn every_verb_includes_and_expands() {
    let shell = Shell::new();
    shell.ok("mkdir etc; printf 'more = \"b.toml\"\\na = \"${V}\"' >etc/a.toml; echo 'b = 2' >etc/b.toml");
    shell.ok("printf 'a = 1\\nb = 2' >c.ini");
    assert_eq!(shell.ok("hyks show etc/a.toml"), "a = ${V}\nmore = b.toml\n");
    let read = |verb: &str| shell.ok(&format!("V=1 hyks {verb} --include more --expand"));
    assert_eq!(read("show etc/a.toml"), "a = 1\nb = 2\n");
    assert_eq!(read("show --standard=. a.toml"), "a = 1\nb = 2\n");
    read("diff etc/a.toml c.ini");
    read("freeze etc/a.toml -o image");
    assert_eq!(shell.ok("hyks show image"), "a = 1\nb = 2\n");
    assert_eq!(
        shell.ok("XDG_CONFIG_HOME=$PWD hyks show --standard=. --user c.ini"),
        "a = 1\nb = 2\n"
    );
    shell.fails("hyks show --standard=. c.ini", "etc/c.ini: No such file");
}

#[test]
fn an_included_file_is_an_input_of_freeze() {
    let shell = Shell::new();
    shell.ok("umask 022; echo '!include b.cnf' >a.cnf; echo 'secret = 1' >b.cnf; chmod 600 b.cnf");
    assert_eq!(shell.ok("umask 022; hyks freeze a.cnf -o image; stat -c %a image"), "600\n");
    shell.fails("hyks freeze a.cnf -o b.cnf", "would replace its own input");
}
