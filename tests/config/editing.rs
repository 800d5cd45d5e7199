//! The rules of `docs/editing.md`. `scripts/test-formats` compares edits with other programs.

use hyks::internal::config::edit_file;
use hyks::internal::text::Format;
use std::path::{Path, PathBuf};

/// The bytes of the file `name` after `changes`, which are `NAME=VALUE` or `NAME`, with `|` between them.
fn edit(name: &str, bytes: &[u8], changes: &str) -> Result<Vec<u8>, String> {
    let thread = std::thread::current();
    let folder =
        Path::new(env!("CARGO_TARGET_TMPDIR")).join(thread.name().unwrap().replace(':', "-"));
    let path: PathBuf = folder.join(name);
    std::fs::create_dir_all(folder).unwrap();
    std::fs::write(&path, bytes).unwrap();
    let format = name.parse().ok().or(Format::of_path(name)).unwrap_or(Format::Ini);
    for change in changes.split('|') {
        let (name, value) =
            change.split_once('=').map_or((change, None), |it| (it.0, Some(it.1.as_bytes())));
        let before = std::fs::read(&path).unwrap();
        let file = path.as_os_str().as_encoded_bytes();
        if let Err(message) = edit_file(file, (format, b'.'), (name.as_bytes(), value)) {
            assert_eq!(std::fs::read(&path).unwrap(), before);
            return Err(message);
        }
    }
    Ok(std::fs::read(&path).unwrap())
}

/// Each case is a text, changes, and the result. It holds for any line ends and encoding.
fn check(name: &str, cases: &[(&str, &str, &str)]) {
    let mut failures = Vec::new();
    for &(text, changes, expected) in cases {
        let result = edit(name, text.as_bytes(), changes).map(|it| String::from_utf8(it).unwrap());
        if result.as_deref() != Ok(expected) {
            failures
                .push(format!("{text:?} {changes:?}\n  gives {result:?}\n  not   {expected:?}"));
        } else if text.contains('\n') {
            let windows = |text: &str| -> Vec<u8> {
                let text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
                text.encode_utf16().flat_map(u16::to_le_bytes).collect()
            };
            assert_eq!(edit(name, &windows(text), changes), Ok(windows(expected)), "{text:?}");
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn ini() {
    check(
        "ini",
        &[
            ("# c\n[s]\na  = 1 ; d\n", "s.a=2", "# c\n[s]\na  = 2 ; d\n"),
            ("a = 'x'\nb = \"y\";\n", "a=1|b=2", "a = '1'\nb = \"2\";\n"),
            ("a = 1\n", "a=x ; y|b= z|c=C:\\", "a = \"x ; y\"\nb = \" z\"\nc = \"C:\\\"\n"),
            ("a = 1\n", "a=x\u{a0}; y", "a = \"x\u{a0}; y\"\n"),
            ("a =\u{a0}1\n", "a=;", "a =\u{a0}\";\"\n"),
            ("a =\nb\nc=\nd = 4\n", "a=1|b=2|c=3|d=", "a = 1\nb = 2\nc=3\nd =\n"),
            ("a =\n  x\n  y\nb = 1\n", "a=z|b=p\nq", "a = z\nb = p\n    q\n"),
            ("[s]\n\ta=1\n\n# t\n[t]\n", "s.b=2|t.c=3", "[s]\n\ta=1\n\tb=2\n\n# t\n[t]\nc=3\n"),
            ("[s]\nlong    = 1\n", "s.b=2", "[s]\nlong    = 1\nb       = 2\n"),
            ("# top\n\n# s\n[s]\n", "a=1|t.u.v=2", "# top\n\na = 1\n# s\n[s]\n\n[t.u]\nv = 2\n"),
            ("net.a = 1\n", "vm.b=2", "net.a = 1\nvm.b = 2\n"),
            ("", "s.a=1", "[s]\na = 1\n"),
            ("a = 1\nb = 2", "c=3|b", "a = 1\nc = 3"),
            ("a = 1\n", "a", "\n"),
            ("[s]\na = 1\n", "s.a|s.b", "[s]\n"),
            ("a = 1\n\n[s]\n# c\nb = 1\n[t]\n", "s", "a = 1\n# c\n[t]\n"),
            ("a = 1\nb = 0\na = 2\n", "a=3", "b = 0\na = 3\n"),
            ("a = 1\na = 2\nb = 0\n", "a.#1=3|a.#2=4|a.#0", "a = 3\na = 4\nb = 0\n"),
            (
                "[P]\nk = 1\n\n[P]\nk = 2\n",
                "P.#1.k=3|P.#0.x=4",
                "[P]\nk = 1\nx = 4\n\n[P]\nk = 3\n",
            ),
            ("[P]\nk = 1\n\n[P]\nk = 2\n", "P.#2.k=3|P.#1", "[P]\nk = 1\n\n[P]\nk = 3\n"),
            ("[DEFAULT]\na = 1\n[s]\n", "s.a=2|DEFAULT.a=3", "[DEFAULT]\na = 3\n[s]\na = 2\n"),
            ("!includedir gone\n", "s.a=1", "!includedir gone\n\n[s]\na = 1\n"),
        ],
    );
    check(
        "sysctl.conf",
        &[("# none\n", "net.ipv4.ip_forward=1", "# none\nnet.ipv4.ip_forward = 1\n")],
    );
}

#[test]
fn env() {
    check(
        "env",
        &[
            ("export A=1 # c\n", "A=2|B=x y", "export A=2 # c\nexport B=\"x y\"\n"),
            ("A='1'\nB=\"1\n2\" # c\n", "A=2|B=3", "A='2'\nB=\"3\" # c\n"),
            ("A=1\n", "A=$(x)|B=it's `$x`", "A='$(x)'\nB=\"it's \\`\\$x\\`\"\n"),
            ("A=1\nB=${A}${UNSET}\n", "A=2", "A=2\nB=${A}${UNSET}\n"),
            ("A=1\nB=${A}\n", "B=1", "A=1\nB=1\n"),
            ("A=1\nA=2\nB= # c\n", "A=3|B=4", "A=1\nA=3\nB=4 # c\n"),
            ("A=1\nB\nA=2\n", "A", "B\n"),
        ],
    );
}

#[test]
fn properties() {
    check(
        "properties",
        &[
            ("a : 1\\\n  2\nb\n", "a= x\\|b=é", "a : \\ x\\\\\nb : \\u00e9\n"),
            ("a\\\n  b = 1\n", "ab=2|c=3", "ab=2\nc=3\n"),
            ("# é\na=1\n", "b c:=é\n", "# é\na=1\nb\\ c\\:=é\\n\n"),
        ],
    );
}

#[test]
fn systemd() {
    check(
        "systemd",
        &[
            ("[S]\nA=x \\\n# c\n y\nB=1\n", "S.A=z|T.C=1", "[S]\nA=z\nB=1\n\n[T]\nC=1\n"),
            ("[S]\nA=\nA=1\nA=2\n", "S.A=3", "[S]\nA=\nA=3\n"),
            ("[S]\nA=\n", "S.A=1|S.A.#1=2", "[S]\nA=\nA=1\nA=2\n"),
            ("[S]\nA=\nA=1\n", "S.A=", "[S]\nA=\n"),
        ],
    );
}

#[test]
fn directives() {
    check(
        "directives",
        &[
            (
                "Include gone\nPort 22\n#X y\n",
                "Port=1|X=a b",
                "Include gone\nPort 1\nX a b\n#X y\n",
            ),
            ("a \"x\"\nb 1\nc\n", "a=y|b=|c=\n", "a \"y\"\nb \"\"\nc \"\\n\"\n"),
            ("a 1\n", "a=x {|b=x # y", "a \"x {\"\nb \"x # y\"\n"),
        ],
    );
}

#[test]
fn toml() {
    check(
        "toml",
        &[
            (
                "a = 1 # c\nb = '1'\nc = true\n",
                "a=1_0|b=2|c=x",
                "a = 1_0 # c\nb = '2'\nc = \"x\"\n",
            ),
            (
                "a = 1979-05-27\nb = \"\"\"\nx\"\"\"\n",
                "a=2000-01-02|b=\n",
                "a = 2000-01-02\nb = \"\\n\"\n",
            ),
            (
                "",
                "a=80|b=1.10|c=1.5|d=true|e=007",
                "a = 80\nb = \"1.10\"\nc = 1.5\nd = true\ne = \"007\"\n",
            ),
            (
                "[s]\n  a=1\n\n[t]\n",
                "s.b c=2|s.u.v=3",
                "[s]\n  a=1\n  \"b c\"=2\n\n[s.u]\nv=3\n\n[t]\n",
            ),
            ("a.b = 1\n", "a.c=2|d.#0=3", "a.b = 1\na.c = 2\nd = [3]\n"),
            ("a = { b.c = 1 }\n", "a.b.d=2", "a = { b.c = 1, b.d = 2 }\n"),
            ("a = { b = 1 }\n", "a.c.d=2|a.b", "a = { c = {d = 2} }\n"),
            ("a = [\n  '1', # c\n]\n", "a.#1=2", "a = [\n  '1', # c\n  '2',\n]\n"),
            (
                "a = [1, 2, 3]\nb = ['x']\n",
                "a=4, 5|b=[\"y\", \"z\"]",
                "a = [4, 5]\nb = ['y', 'z']\n",
            ),
            ("[[t]]\na = 1\n[t.u]\n[v]\n", "t.#1.a=2|t.#0", "\n[[t]]\na = 2\n[v]\n"),
            ("a = 1\n\n[s]\nb = [\n1]\n[s.t]\n", "s", "a = 1\n"),
            ("\"a.b\" = 1\n", "a.b=2", "\"a.b\" = 2\n"),
        ],
    );
}

#[test]
fn json() {
    check(
        "json",
        &[
            ("{\"a\":1,\"b\":\"1\"}", "a=2|b=2|c=x", "{\"a\":2,\"b\":\"2\",\"c\":\"x\"}"),
            (
                "{\n\t\"a\": 1 // c\n}\n",
                "b.c=2",
                "{\n\t\"a\": 1, // c\n\t\"b\": {\n\t\t\"c\": 2\n\t}\n}\n",
            ),
            ("{\n  \"a\": 1, /* c */\n  \"b\": [\n  ]\n}\n", "b", "{\n  \"a\": 1 /* c */\n}\n"),
            ("{\n  \"a\": 1,\n}\n", "b=2|a", "{\n  \"b\": 2,\n}\n"),
            ("[1, 2, 3]\n", "#0|#1|#1=x", "[2, \"x\"]\n"),
            ("{\"a\": null, \"b\": {}}", "a.x=1|b.y=2", "{\"a\": {\"x\": 1}, \"b\": {\"y\": 2}}"),
            ("{\"a\": {\"b\": 1}, \"a\": {}}", "a.b=2", "{\"a\": {\"b\": 1}, \"a\": {\"b\": 2}}"),
            ("{\"a\": 1, \"b\": 2, \"a\": 3}", "a", "{\"b\": 2}"),
            ("", "a=1", "{\n  \"a\": 1\n}\n"),
        ],
    );
}

#[test]
fn yaml() {
    check(
        "yaml",
        &[
            (
                "a: 1 # c\nb: x\nc: 'x'\nd: yes\n",
                "a=2|b=2|c=y|d=no",
                "a: 2 # c\nb: \"2\"\nc: 'y'\nd: no\n",
            ),
            (
                "a:\n    b: 1\n# c\nd:\n",
                "a.c.e=2|d.f=3",
                "a:\n    b: 1\n    c:\n        e: 2\n# c\nd:\n    f: 3\n",
            ),
            ("a:\nb: ~ # c\n", "a=1|b.c=2", "a: 1\nb: # c\n  c: 2\n"),
            ("a: {b: 1, c: [x]}\n", "a.b=x,y|a.c.#1=z", "a: {b: \"x,y\", c: [x, z]}\n"),
            ("a: |\n  x\n\nb: 1\n", "a=y\nz|b=p\nq\n", "a: |-\n  y\n  z\n\nb: |\n  p\n  q\n"),
            ("a:\n- b: 1\n  c: 2\n", "a.#0.b|a.#1.d=3", "a:\n- c: 2\n- d: 3\n"),
            ("a: # c\n  - x\n  - y\n", "a=", "a: [] # c\n"),
            ("- a: 1\n", "#0.a", "- {}\n"),
            ("a: !!bool &x true\nb: !!str 1\n", "a=z|b=w", "a: &x z\nb: !!str w\n"),
            ("a: &x 1\nb: *x\n", "a=2", "a: &x 2\nb: *x\n"),
            (
                "a: &x\n  b: 1\nc:\n  <<: *x\n",
                "a.d=2|c.e=3",
                "a: &x\n  b: 1\n  d: 2\nc:\n  <<: *x\n  e: 3\n",
            ),
            ("---\n# c\n", "a.#0=é", "---\n# c\na:\n  - é\n"),
            ("é: 1\na:\n  b:\n    - 1\nc: 2\n", "a", "é: 1\nc: 2\n"),
        ],
    );
}

#[test]
fn other_bytes_and_mixed_line_ends_stay() {
    assert_eq!(
        edit("ini", b"# \xe9\ra=1\r\nb=2\n", "a=3|c=4").unwrap(),
        b"# \xe9\ra=3\r\nb=2\nc=4\r"
    );
    assert_eq!(edit("ini", b"\xef\xbb\xbfa=1\nb=2\n", "a").unwrap(), b"\xef\xbb\xbfb=2\n");
}

#[test]
fn a_refusal_gives_its_reason_and_no_value() {
    let aliases = "a: &x {b: 1}\nc: *x\nd:\n  <<: *x\n";
    for (format, text, change, reason) in [
        ("ini", "a = 1\n", "a=secret\r", "a: the format cannot spell that value"),
        ("ini", "a = 1\n", "b\n[c]\nd=secret", "cannot spell that name"),
        ("ini", "a = 1\n", "a=secret\nb = 2", "cannot spell that value"),
        ("ini", "a = 1\n", "=secret", "the name is empty"),
        ("ini", "a = 1, 2\n", "a.#1=secret", "written as one value"),
        ("ini", "[P]\na = 1\n[P]\na = 2\n", "P.a=secret", "in several sections"),
        ("ini", "[P]\n", "P.#2.a=secret", "gap"),
        ("ini", "[secret\n", "a=1", "ini:1: the section has no closing"),
        ("env", "A=1\nB=${A}\n", "A", "a later value expands it"),
        ("systemd", "[S]\n", "S.A=secret\nB=1", "cannot spell that value"),
        ("systemd", "[S]\n", "A=secret", "in no section"),
        ("directives", "a 1\n", "include=secret", "cannot spell that name"),
        ("toml", "[a]\nb = 1\n", "a=secret", "has settings below it"),
        ("toml", "a = 1\n", "a.b=secret", "has a value"),
        ("json", "{\"a\": [1]}", "a.#2=secret", "gap"),
        ("json", "{\"a\": [1]}", "a.b=secret", "is a list"),
        ("yaml", aliases, "c.b=secret", "behind an alias"),
        ("yaml", aliases, "d.b=secret", "behind an alias"),
        ("yaml", aliases, "d.b", "behind an alias"),
        ("yaml", aliases, "a", "an alias refers to"),
        ("hyks", "/a = 1\n", "a=secret", "cannot be edited"),
    ] {
        let message = edit(format, text.as_bytes(), change).unwrap_err();
        assert!(message.contains(reason) && !message.contains("secret"), "{text:?}: {message}");
    }
}
