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
        ("a.env", "export db.url=\"x y\" # note"),
        ("a.properties", "db.url x\\u0020y"),
        ("a.service", "[db]\nurl=x\\\ny"),
        ("a.toml", "db = { url = 'x y' }"),
        ("a.json", r#"{"db": {"url": "x y"}}"#),
        ("a.yml", "db:\n  url: x y"),
    ] {
        sh.write(name, text);
        assert_eq!(frozen(&sh, name), "/db/url = x y\n", "{name}");
    }
    assert_eq!(frozen(&sh, "- --format json <a.json"), "/db/url = x y\n");
    assert_eq!(frozen(&sh, "a.properties --separator /"), "/db.url = x y\n");
}

#[test]
fn parts_are_escaped() {
    let sh = Shell::new();
    sh.write("a.ini", "[/]\ntop='1'\n[s]\n../x=2\nl/#10=3\n%=4\n[t\\u/../v]\na//b=5\nuser:=6");
    assert_eq!(
        frozen(&sh, "a.ini --separator / --root user:/app"),
        r"user:/app/s/\% = 4
user:/app/s/\../x = 2
user:/app/s/l/#_10 = 3
user:/app/t\\u/\../v/a/%/b = 5
user:/app/t\\u/\../v/user = =6
user:/app/top = 1
"
    );
    sh.write("b.ini", "[a.b]\nc/d.e = 1");
    assert_eq!(frozen(&sh, "b.ini --separator ."), "/a/b/c\\/d/e = 1\n");
}

#[test]
fn later_inputs_win_and_replace_whole_lists() {
    let sh = Shell::new();
    sh.write("base.json", r#"{"a": 1, "b": 2, "l": [0, {"x": 1}, 2], "m": [0], "n": [0]}"#);
    sh.write("local.toml", "b = 3\nl = ['new']\nm = 'one'\nn.other = 4");
    assert_eq!(
        frozen(&sh, "base.json local.toml"),
        "/a = 1\n/b = 3\n/l/#0 = new\n/m = one\n/n/other = 4\n"
    );
}

#[test]
fn keys_keep_their_namespaces_metadata_and_bytes() {
    let sh = Shell::new();
    let kept = "system:/a\n  @binary \"\\x00\"\n  @meta \"type\" \"raw\"\n";
    sh.write("base", format!("/a = 1\n  @meta \"m\" \"1\"\n{kept}"));
    sh.write("over", "/a = 2\n");
    sh.write("over.ini", "a = 2\n");
    assert_eq!(frozen(&sh, "base over"), format!("/a = 2\n{kept}"));
    sh.ok("hyks freeze base -o image; hyks freeze image -o same; cmp image same
           cat image | hyks freeze - -o same; cmp image same");
    assert_eq!(frozen(&sh, "image over.ini"), format!("/a = 2\n{kept}"));
    for inputs in ["image", "base over"] {
        let dump = frozen(&sh, &format!("{inputs} --root user:/app"));
        assert_eq!(dump, format!("user:/app/a = 2\n{kept}"));
    }
}

#[test]
fn a_file_brings_an_image_up_to_date() {
    let sh = Shell::new();
    let kept = "user:/app/kept = 1\n  @meta \"m\" \"1\"\n";
    let (others, lists) = ("system:/app/l/#1 = s\n", "user:/app/l/#0 = a\nuser:/app/l/#1 = b\n");
    sh.write("dump", format!("{kept}{lists}{others}user:/app/a.b = 1\nuser:/other = 1"));
    sh.write("new.toml", "l = ['c']\na.b = 2");
    assert_eq!(
        frozen(&sh, "dump new.toml --root user:/app"),
        format!("user:/app/a/b = 2\n{kept}user:/app/l/#0 = c\nuser:/other = 1\n{others}")
    );
}

#[test]
fn null_removes_a_key_of_an_image_and_a_quoted_key_is_one_part() {
    let sh = Shell::new();
    sh.write("dump", "/\n@meta \"m\" \"1\"\n/a/b = 1\n/c = 2");
    sh.write("new.yaml", "a: ~\nempty: {}\nhosts:\n  example.com: 1");
    let expected = "/\n  @meta \"m\" \"1\"\n/c = 2\n/hosts/example.com = 1\n";
    assert_eq!(frozen(&sh, "dump new.yaml"), expected);
}

#[test]
fn a_later_dump_replaces_whole_lists_in_their_namespace() {
    let sh = Shell::new();
    sh.write("a", "/l/#0/x\n/l/#_10\n/l/#x\n/m/#0\n/n/#0\nuser:/l/#1");
    sh.write("b", "/l/#1\n/m = 1\n/n/other");
    assert_eq!(frozen(&sh, "a b"), "/l/#1\n/l/#x\n/m = 1\n/n/#0\n/n/other\nuser:/l/#1\n");
}

#[test]
fn freeze_asks_where_a_name_settles_nothing() {
    let sh = Shell::new();
    for text in ["a = 1", "[s]\n/a = 1", "{}", "[\n1]", "a: 1", "/a = 1\nb = 2"] {
        sh.write("a.txt", text);
        sh.fails(
            "hyks freeze a.txt -o image",
            "a.txt: its name does not tell its format; pass --format",
        );
        sh.fails("hyks freeze - -o image <a.txt", "pass --format");
    }
    assert_eq!(frozen(&sh, "a.txt --format auto --separator /"), "/%/a = 1\n/b = 2\n");
    sh.many(5000);
    sh.fails(
        "(cat many.ini; echo b = 2) | hyks freeze - -o image",
        ":5001: the text starts as a dump",
    );

    sh.fails("hyks freeze $S/dconf.txt --format ini -o image", "dconf.txt:2: the name holds a `/`");
    let (_, dconf, _) =
        sh.run("hyks freeze $S/dconf.txt --format ini --separator / -o a; hyks dump a");
    assert!(dconf.starts_with("/locale = en_GB.UTF-8\n/org/gnome/desktop/"), "{dconf}");
    sh.write("a.json", r#"{"text/html": 1}"#);
    assert_eq!(frozen(&sh, "a.json"), "/text\\/html = 1\n");
}

#[test]
fn a_dump_is_one_whatever_its_file_is_called() {
    let sh = Shell::new();
    let long = format!("/a\n  @binary \"{}\"\n", "\\x00\\\n".repeat(30_000));
    for name in ["a", "a.ini", "a.toml", "a.yaml", "a.env"] {
        for (text, value) in
            [("/a = \"x\" ; y\n/b: c\n", "\"x\" ; y\n"), ("[user:/]\na = 1", "1\n")]
        {
            sh.write(name, text);
            assert_eq!(sh.ok(&format!("hyks freeze {name} -o image; hyks get image a")), value);
            assert_eq!(sh.ok(&format!("hyks show {name}")), sh.ok("hyks show image"));
        }
        sh.write(name, &long);
        assert_eq!(
            sh.ok(&format!("hyks freeze {name} -o image; hyks get image a | wc -c")),
            "30000\n"
        );
    }
    let wide = format!("\u{feff}{}", String::from_iter((0..9000).map(|n| format!("/k{n}\r\n"))));
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        sh.write("wide", Vec::from_iter(wide.encode_utf16().flat_map(unit)));
        assert_eq!(sh.ok("hyks freeze wide -o image; hyks ls image | wc -l"), "9000\n");
    }
    sh.write("routes.yaml", "/old: /new\n/docs:\n  /a: b");
    assert_eq!(frozen(&sh, "routes.yaml"), "/\\/docs/\\/a = b\n/\\/old = /new\n");
    sh.write("a.env", "A=\"1\"");
    assert_eq!(frozen(&sh, "a.env --format hyks"), "/A = \"1\"\n");
}

#[test]
fn a_repeated_key_has_its_line_where_it_is_held() {
    let sh = Shell::new();
    sh.ok("(seq -f /a%g=1 200; seq -f /a%g=2 200) >a; echo /b >b");
    let (_, warnings) = sh.warns("hyks freeze a b -o image");
    assert!(warnings.starts_with("hyks: a:201: warning: /a1 is repeated"), "{warnings}");
    assert_eq!(warnings.lines().count(), 10);
}

#[test]
fn more_inputs_than_descriptors_freeze() {
    let sh = Shell::new();
    for n in 0..100 {
        sh.write(&format!("{n}.ini"), format!("k{n} = 1"));
        sh.write(&format!("{n}.txt"), format!("/d{n} = 1"));
    }
    assert_eq!(sh.ok("ulimit -n 30; hyks freeze *.ini *.txt -o a; hyks ls a | wc -l"), "200\n");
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
        let freeze = format!("hyks freeze '{sample}' -o image --format auto --separator .");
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
