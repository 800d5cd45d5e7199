//! The rules of `docs/formats.md`.

use crate::read;
use hyks::internal::config::Error;
use hyks::internal::text::Format;

/// A file's name, its text, and its settings. None of them deserves a warning.
const CLEAN: &[(&str, &str, &[&str])] = &[
    ("a.ini", "a=1\n[s]\nb : 2:3\nc\n[]\nd =\n", &["a=1", "d=", "s.b=2:3", "s.c"]),
    (
        "a.ini",
        "# a\n; b\n// c\nd = 1 ; e\nf = #g\nh = i;j\nk ; l=m\n",
        &["d=1", "f=#g", "h=i;j", "k"],
    ),
    ("a.ini", "a = \"x ; y\" ; z\nb = 'x'\nc = it's ; it's\n", &["a=x ; y", "b=x", "c=it's"]),
    ("a.ini", "a = \"x\" \"y\"\nb = \"\\n\"\nc = 'it's'\n", &["a=\"x\" \"y\"", "b=\\n", "c=it's"]),
    ("a.ini", "a =\n  x\n\n# c\n  y ; c\n\nb = 1\n", &["a=\nx\n\ny", "b=1"]),
    ("a.ini", "a:b = 1\nc:d=2\ne f: g = h\ni = 'j';\n", &["a:b=1", "c=d=2", "e f=g = h", "i=j"]),
    ("a.ini", "a = AA\n BB=\n http://h\n z==1\n", &["a=AA\nBB=\nhttp://h\nz==1"]),
    ("a.ini", "[s] # c\n  a = 1\n  b\n    c = 2\n", &["s.a=1", "s.b", "s.c=2"]),
    ("a.ini", "[a[0]]\n[b] = [1]\n..\\% = é\n", &["a[0]...\\%=é", "a[0].[b]=[1]"]),
    (
        "a.ini",
        "a.x = 1\na.#10 = 2\na.#9 = 3\na.#01 = 4\n",
        &["a.#9=3", "a.#10=2", "a.#01=4", "a.x=1"],
    ),
    ("a.ini", "a\u{a0}=\u{3000}1\u{a0}\nb = x\0\u{a0}; y\n", &["a=1", "b=x\0\u{a0}; y"]),
    (
        ".env",
        "export A=1 # c\nB='x\\n'\nC=\"x\\n\ny\"\nD=#e\nE\n",
        &["A=1", "B=x\\n", "C=x\n\ny", "D=#e", "E"],
    ),
    (
        ".env",
        "A=a\nB=${A}-\\${A}-$A\nC=\"${A}\\$\\\\${B}\"\nD='${A}\\$'\nE=${A}${A}\n",
        &["A=a", "B=a-${A}-$A", "C=a$\\a-${A}-$A", "D=${A}\\$", "E=aa"],
    ),
    (
        ".env",
        "E=\nA=${E:-a}${E}}\nB=${A:-${NONE:-}${NONE}}b\nC=\"${NONE:-\\\"${A}\n}\"\n",
        &["A=a}", "B=a}b", "C=\"a}\n", "E="],
    ),
    (
        ".env",
        "A='C:\\tmp\\' # c\nB='\\\\h\\s'\nC='it\\'s'\nD=C:\\a\\\\${C}\n",
        &["A=C:\\tmp\\", "B=\\\\h\\s", "C=it's", "D=C:\\a\\\\it's"],
    ),
    (
        "directives",
        "Port 1\n  a 2\n  b 3\nbackend x\nlisten 4\nc 5\n c 6\nc 7\n c 8\n",
        &[
            "Port=1",
            "a=2",
            "b=3",
            "backend=x",
            "c=8",
            "c.#0=5",
            "c.#1=6",
            "c.#2=7",
            "c.#3=8",
            "listen=4",
        ],
    ),
    (
        "directives",
        " # a\nb\t1  2 \nc=3\nd = = 4\ne\nf=\n\tg #fff\nHost h\ni \"j #{\"\nb 5\n",
        &["Host=h", "b=5", "b.#0=1  2", "b.#1=5", "c=3", "d== 4", "e", "f=", "g=#fff", "i=j #{"],
    ),
    (
        "directives",
        "a \"\\x41\\t\\\\\\\"\\xg\"\nb '\\n\"'\nc \"x\" \"y\"\nd ''\ne {a}\n",
        &["a=A\t\\\"xg", "b=\\n\"", "c=\"x\" \"y\"", "d=", "e={a}"],
    ),
    ("a.ini", "[Desktop Entry]\na=b ;c #d;\n", &["Desktop Entry.a=b ;c #d;"]),
    ("a.properties", "! c\na\\ b:c\\\n  d\ne \\u00e9\\t\nf\n", &["a b=cd", "e=é\t", "f="]),
    (
        "a.service",
        "[S]\nA=1\nA=2\nB=x \\\n; c\n y\nC=\"q\" # r\n",
        &["S.A=2", "S.A.#0=1", "S.A.#1=2", "S.B=x   y", "S.C=\"q\" # r"],
    ),
    ("a.timer", "[S]\nA=1\nA=\nA=2\nB=1\nB=2\nB=\n", &["S.A=2", "S.A.#0=2", "S.B="]),
    (
        "a.toml",
        "a = 0b11\nb = 0xA_b\nc = +1_0.0\nd = 1979-05-27 07:32\n",
        &["a=0b11", "b=0xAb", "c=+10.0", "d=1979-05-27 07:32"],
    ),
    (
        "a.toml",
        "a = [[], {}]\nb = {}\nc = '''\nx\ny'''\n[[t]]\n[[t]]\nu = true\n",
        &["a.#0=", "c=x\ny", "t.#1.u=true"],
    ),
    (
        "a.json",
        "{\"a\": null,\n\"b\": {}, \"c\": [], \"\": {\"d.e\": 1.0E2}}\n",
        &[".d.e=1.0E2", "c="],
    ),
    ("a.json", "[null, {}, [\"\\u0000\"]]\n", &["#0=", "#2.#0=\0"]),
    ("a.json", " \n", &[]),
    ("a.json", "/* a\n*/ // b\n", &[]),
    (
        "a.jsonc",
        "// a\n{/**/\"b\"/*/*/:/***/[1,/* 2, */], // c\n\"d\": \"//e/*\",\n} // f\n",
        &["b.#0=1", "d=//e/*"],
    ),
];

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect()
}

#[test]
fn files_give_their_settings_however_they_are_saved() {
    for &(name, text, expected) in CLEAN {
        let expected =
            (Ok(Vec::from_iter(expected.iter().map(|it| it.to_string()))), String::new());
        for text in [text, &text.replace('\n', "\r\n"), text.trim_end_matches('\n')] {
            assert_eq!(read(name, text), expected, "{text}");
            assert_eq!(read(name, format!("\u{feff}{text}")), expected, "{text}");
            assert_eq!(read(name, utf16(text, u16::to_le_bytes)), expected, "{text}");
            assert_eq!(read(name, utf16(text, u16::to_be_bytes)), expected, "{text}");
        }
        for empty in [&b""[..], b"\xef\xbb\xbf", b"\xff\xfe"] {
            assert_eq!(read(name, empty), (Ok(vec![]), String::new()));
        }
    }
    assert_eq!(read("a.ini", "a=1\rb=2\n\u{feff}c=3").0.unwrap(), ["a=1", "b=2", "c=3"]);
}

#[test]
fn doubtful_lines_are_read_with_a_warning() {
    /// A file's name, text and settings, and the warning's line and some of its words.
    type Case<'a> = (&'a str, &'a [u8], &'a [&'a str], &'a str, &'a str);
    let cases: &[Case] = &[
        ("a.ini", b"a\nb", &["a", "b"], "", "no line has a value"),
        ("a.ini", b"a=\n b=2\n c==3", &["a=\nb=2\nc==3"], ":2", "indented"),
        ("a.ini", b"a = Track #1", &["a=Track #1"], ":1", "`#`"),
        ("a.desktop", b"a=x;y ;z", &["a=x;y"], ":1", "the list ends"),
        ("a.ini", b"a = b\\", &["a=b\\"], ":1", "`systemd`"),
        ("a.ini", b"a = \"b", &["a=\"b"], ":1", "not closed"),
        ("a.ini", b"export A=1", &["export A=1"], ":1", "`env`"),
        ("a.ini", b"a = [1, 2]", &["a=[1, 2]"], ":1", "`toml`"),
        ("a.ini", b"a:\n  b: 1", &["a=\nb: 1"], ":2", "`yaml`"),
        ("a.ini", b"{\"a\": 1}", &["{\"a\"=1}"], ":1", "`json`"),
        ("a.ini", b"[ s ]\na=1", &[" s .a=1"], ":1", "blanks"),
        ("a.ini", b"[s]x\na=1", &["[s]x", "a=1"], ":1", "`]`"),
        ("a.ini", b"\na=\xe9", &["a=\u{fffd}"], ":2", "not UTF-8"),
        ("a.ini", b"a=1\n\na=2", &["a=2", "a.#0=1", "a.#1=2"], ":3", "line 1"),
        (
            "a.link",
            b"[s]\na=1\n[s]\na=2",
            &["s.#0.a=1", "s.#1.a=2", "s.a=2", "s.a.#0=1", "s.a.#1=2"],
            ":4",
            "line 2",
        ),
        ("a.service", b"[s]\nwhat\na=1", &["s.a=1"], ":2", "skipped"),
        ("a.env", b"A=1\nA=2", &["A=2"], ":2", "line 1"),
        ("directives", b"a 1 # b", &["a=1 # b"], ":1", "a line of its own"),
        ("directives", b"a \"b\\\"", &["a=\"b\\\""], ":1", "not closed"),
        ("directives", b"a b \\", &["a=b \\"], ":1", "backslash"),
        ("directives", b"a: b", &["a:=b"], ":1", "`ini`"),
        ("a.json", b"{\"a\":{\"b.c\":1},\n\"a\":{}}", &[], ":2", "line 1"),
        ("a.properties", b"[s]", &["[s]="], ":1", "`ini`"),
        ("a.json", b"{\"a\":1,\n\"a\":2}", &["a=2"], ":2", "line 1"),
        ("a.json", b"{\"a\":[1,2],\n\"a\":[3]}", &["a.#0=3"], ":2", "line 1"),
        ("a.json", b"{\"a\":1,\n\"a\":null}", &[], ":2", "line 1"),
        ("a.toml", b"a.b=1\n\"a.b\"=2", &["a.b=2"], ":2", "line 1"),
        ("a.toml", b"a.c=0\n\"a.b\"=1\na.b=2", &["a.b=2", "a.c=0"], ":3", "line 2"),
    ];
    for &(name, text, expected, line, words) in cases {
        let (settings, message) = read(name, text);
        assert_eq!(settings.unwrap(), expected);
        let is_right = message.starts_with(&format!("{name}{line}: warning: "));
        assert!(is_right && message.contains(words) && !message.contains('\n'), "{message}");
    }
}

#[test]
fn errors_name_their_line_and_cause() {
    let cases: &[(&str, &[u8], u32, &str)] = &[
        ("a.ini", b"\r\n[s", 2, "no closing `]`"),
        ("a.ini", b"[[s]]", 1, "`toml`"),
        ("a.ini", b"a=1\nPort 22", 2, "`directives`"),
        ("a.ini", b"Listen [::1]:22", 1, "`directives`"),
        ("a.ini", b"- item", 1, "`yaml`"),
        ("a.ini", b"a = 1\n b=2", 2, "remove the indent"),
        ("a.ini", b"a: 1\n x\n\tb: 2", 3, "remove the indent"),
        ("a.toml", b"a = [1,\n2 3]", 2, "quoted"),
        ("a.toml", b"a = {b = 1\nc = 2}", 2, "`,` or `}`"),
        ("a.toml", b"a = \"\"\"\n\n\\q\"\"\"", 3, "escape"),
        ("a.ini", b"a=1\n=2", 2, "name is missing"),
        ("a.ini", b"a=1\nb\0c=2", 2, "NUL"),
        ("a.ini", b"a\0=\x001\0", 1, "byte order mark"),
        ("a.ini", b"\xff\xfea\0\n\0\0\xd8", 2, "half a character"),
        ("a.env", b"A=1\nB='x\n\n", 2, "no closing quote"),
        ("a.env", b"A='x' y", 1, "only a comment"),
        ("a.env", b"\nA=${NOT_SET_ANYWHERE}", 2, "NOT_SET_ANYWHERE is not set"),
        ("a.env", b"A=${}", 1, "`${NAME}`"),
        ("a.env", b"A=${B-c}", 1, "`${NAME}`"),
        ("a.env", b"A=\"${B:-c\"", 1, "`${NAME}`"),
        ("directives", b"a 1\nmatch User b\nc 2", 2, "`match` opens a block"),
        ("directives", b"Host *\n\n# a\n\tb 1", 1, "`Host` opens a block"),
        ("directives", b"Host a\n Host b\n User x", 1, "`Host` opens a block"),
        ("directives", b"  Host a\n\tUser x", 1, "`Host` opens a block"),
        ("directives", b"a 1\nbackend web\n  server a", 2, "`backend` opens a block"),
        ("directives", b"  global\r\n\r\n    daemon", 1, "`global` opens a block"),
        ("directives", b"zone a\n b 1\nzone c\n b 2", 3, "`zone` opens a block"),
        ("directives", b"server a { # b", 1, "`server` opens a block"),
        ("directives", b"http{", 1, "opens a block"),
        ("directives", b"<Location />", 1, "`<Location` opens a block"),
        ("directives", b"[s]", 1, "`ini`"),
        ("directives", b"= 1", 1, "name is missing"),
        ("directives", b"Include # a", 1, "path to include"),
        ("a.env", b"A: 1", 1, "`ini`"),
        ("a.properties", b"\na=C:\\users", 2, "four hex digits"),
        ("a.service", b"<?xml version='1.0'?>", 1, "XML"),
        ("a.service", b"[S] x", 1, "`]`"),
        ("a.toml", b"a=1\n\na=2", 3, "defined in line 1"),
        ("a.toml", b"a=1\nb=x", 2, "quoted"),
        ("a.toml", b"a=1\nb='\xe9'", 2, "not UTF-8"),
        ("a.toml", b"a=2001-02-30", 1, "invalid date"),
        ("a.toml", b"a\xc2\xa0= 1", 1, "no-break space"),
        ("a.toml", b"```toml\na = 1", 1, "Markdown"),
        ("a.json", b"# c\n{}", 1, "`//`"),
        ("a.json", b"1", 1, "object or array"),
        ("a.json", b"[/*\n*/1,\n,]", 3, "value"),
        ("a.json", b"{\n/* c\n}", 2, "no closing `*/`"),
        ("a.json", b"{,}", 1, "double quotes"),
        ("a.json", b"[1 / 2]", 1, "comma"),
        ("a.ini", b"!include", 1, "path to include"),
        ("a.ini", b"a = 1\n !include b", 2, "remove the indent"),
        ("a.json", b"[\n\"\xe9\"]", 2, "not UTF-8"),
        ("a.json", b"{\"a\\u0000\": 1}", 1, "NUL"),
        ("a.json", b"{}\n{}", 2, "end of file"),
    ];
    for &(name, text, line, words) in cases {
        let (settings, message) = read(name, text);
        assert_eq!(settings, Err(Error::Syntax), "{}", text.escape_ascii());
        assert!(
            message.starts_with(&format!("{name}:{line}: ")) && message.contains(words),
            "{message}"
        );
    }
}

#[test]
fn the_name_of_a_file_gives_its_format() {
    use Format::*;
    for (path, format) in [
        ("/a.toml/env", Ini),
        ("sysctl.conf", Ini),
        (".environment", Ini),
        ("a.hyks", Ini),
        ("/x/.env", Env),
        (".env.service", Env),
        ("a.env", Env),
        (".env.json", Json),
        ("A.TOML", Toml),
        ("a.b.network", Systemd),
        ("a.yaml", Yaml),
        ("a.jsonc", Json),
    ] {
        assert_eq!(Format::of_path(path).unwrap_or(Ini), format, "{path}");
    }
}
