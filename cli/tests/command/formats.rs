//! Freezing other formats, and several inputs.

use super::Shell;
use std::collections::BTreeMap;
use std::fs;

/// The dump of what `freeze` makes of `arguments` without a warning.
#[track_caller]
fn frozen(sh: &Shell, arguments: &str) -> String {
    sh.ok(&format!("hyks freeze {arguments} -o image; hyks dump image"))
}

#[test]
fn each_format_goes_by_the_name_of_its_file() {
    let sh = Shell::new();
    for (name, text) in [
        ("a.conf", "[db]\nurl: 'x y' ; note"),
        ("a.env", "export db/url=\"x y\" # note"),
        ("a.properties", "db.url x\\u0020y"),
        ("a.service", "[db]\nurl=x\\\ny"),
        ("a.toml", "db = { url = 'x y' }"),
        ("a.json", r#"{"db": {"url": "x y"}}"#),
        ("a.yml", "db:\n  url: x y"),
    ] {
        sh.write(name, text);
        assert_eq!(frozen(&sh, &format!("{name} --format auto")), "/db/url = x y\n", "{name}");
    }
    assert_eq!(frozen(&sh, "- --format json <a.json"), "/db/url = x y\n");
    assert_eq!(frozen(&sh, "a.properties --format auto --separator /"), "/db.url = x y\n");
}

#[test]
fn parts_are_escaped_and_sections_trimmed() {
    let sh = Shell::new();
    sh.write("a", "[/]\ntop='1'\n[/s/]\n../x=2\nl/#10=3\n%=4\n[t\\u/../v]\na//b=5\nuser:=6");
    assert_eq!(
        frozen(&sh, "a --format ini --root user:/app"),
        r"user:/app/s/\% = 4
user:/app/s/\../x = 2
user:/app/s/l/#_10 = 3
user:/app/t\\u/\../v/a/%/b = 5
user:/app/t\\u/\../v/user = =6
user:/app/top = 1
"
    );
    sh.write("b", "[a.b.]\nc/d.e = 1");
    assert_eq!(frozen(&sh, "b --format ini --separator ."), "/a/b/c\\/d/e = 1\n");
}

#[test]
fn later_inputs_win_and_replace_whole_lists() {
    let sh = Shell::new();
    sh.write("base.json", r#"{"a": 1, "b": 2, "l": [0, {"x": 1}, 2], "m": [0], "n": [0]}"#);
    sh.write("local.toml", "b = 3\nl = ['new']\nm = 'one'\nn.other = 4");
    assert_eq!(
        frozen(&sh, "base.json local.toml --format auto"),
        "/a = 1\n/b = 3\n/l/#0 = new\n/m = one\n/n/#0 = 0\n/n/other = 4\n"
    );
}

#[test]
fn keys_keep_their_namespaces_metadata_and_bytes() {
    let sh = Shell::new();
    let kept = "system:/a\n  @binary \"\\x00\"\n  @meta \"type\" \"raw\"\n";
    sh.write("base", format!("/a = 1\n  @meta \"m\" \"1\"\n{kept}"));
    sh.write("over", "a = 2\n");
    assert_eq!(frozen(&sh, "base over"), format!("/a = 2\n{kept}"));
    sh.ok("hyks freeze base -o image; hyks freeze image -o same; cmp image same
           cat image | hyks freeze - -o same; cmp image same");
    assert_eq!(frozen(&sh, "image over --format ini"), format!("/a = 2\n{kept}"));
    for inputs in ["image", "base over"] {
        let dump = frozen(&sh, &format!("{inputs} --root user:/app"));
        assert_eq!(dump, format!("user:/app/a = 2\n{kept}"));
    }
}

#[test]
fn another_format_is_never_misread_in_silence() {
    let sh = Shell::new();
    for (name, text, place, flag) in [
        ("a.env", "# a\nA=1", ":2: warning", "env"),
        ("a.service", "[Unit]\nAfter=a", ":2: warning", "systemd"),
        ("a.yaml", "a: 1", ":1: `:`", "yaml"),
        ("a.json", "[\n1]", ":1: the section", "json"),
        ("a", "a = 1\nb = \"x\"", ":2: warning", "ini"),
        ("a", "[s]\n../b = 1", ":2: warning", "ini"),
        ("a", "[s\\t]", ":1: invalid name", "ini"),
        ("a", "a\\b = 1", ":1: /a\\b: invalid name", "ini"),
        ("a", "[[a]]\nb = 1", ":1: warning", "toml"),
        ("a", "a = 1\na = 2", ": warning: /a is repeated", "ini"),
    ] {
        sh.write(name, text);
        let (_, _, message) = sh.run(&format!("hyks freeze {name} -o image"));
        assert!(message.starts_with(&format!("hyks: {name}{place}")), "{message}");
        assert!(message.contains(&format!("; try --format {flag}")), "{message}");
    }
    let (_, warning) = sh.warns("hyks freeze a image -o both");
    assert!(warning.starts_with("hyks: a:2: warning: /a is repeated"), "{warning}");
    sh.write("a.env", "A=\"1\"");
    assert_eq!(frozen(&sh, "a.env --format hyks"), "/A = \"1\"\n");
}

#[test]
fn ten_warnings_of_each_kind_are_shown() {
    let sh = Shell::new();
    sh.ok("(seq -f a%g=1 200; seq -f a%g=2 200; echo Port 22) >a; : >empty");
    for arguments in ["freeze a -o b", "freeze a b -o c", "freeze a -o b --format ini", "show a"] {
        let (_, warnings) = sh.warns(&format!("hyks {arguments}"));
        assert_eq!(warnings.lines().count(), 11, "{warnings}");
        assert!(warnings.contains("a:401: warning: the line has no `=`"), "{warnings}");
    }
    let (_, warning) = sh.warns("hyks freeze empty b -o c --format json");
    assert_eq!(warning, "hyks: empty: warning: the file gives no key\n");
}

#[test]
fn input_past_the_limit_is_refused() {
    let sh = Shell::new();
    sh.ok("truncate -s 257M large");
    for verb in ["freeze large -o a --format ini", "show large", "diff large large"] {
        sh.fails(&format!("hyks {verb}"), "large: the file is larger than 256 MiB");
    }
}

/// Beside each `NAME` lies `NAME.expected`: the settings as JSON, or the line of the error.
#[test]
fn the_samples_freeze_to_their_settings() {
    let samples = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/text/samples");
    let (sh, mut count) = (Shell::new(), 0);
    for entry in fs::read_dir(samples).unwrap() {
        let path = entry.unwrap().path();
        let Some(sample) = path.to_str().unwrap().strip_suffix(".expected") else { continue };
        let expected: BTreeMap<String, serde_json::Value> =
            serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
        let freeze = format!("hyks freeze '{sample}' -o image");
        assert!(sh.run(&freeze).2.contains("; try --format "), "{sample}");
        let freeze = format!("{freeze} --format auto --separator .");
        if let Some(line) = expected.get("error") {
            sh.fails(&freeze, &format!("{sample}:{line}: "));
        } else {
            let (status, json, _) = sh.run(&format!("{freeze}; hyks show image --json"));
            assert_eq!((status, serde_json::from_str(&json).ok()), (0, Some(expected)), "{sample}");
        }
        count += 1;
    }
    assert!(count > 0);
}
