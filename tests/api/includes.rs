//! Includes, in the flat and the nested formats.

use super::*;

/// The settings after a load of the first of `files`, or the error; and the warnings. `include` and
/// `more.files` are the names that include, and a `.conf` has directives.
fn read(test: &str, files: &[(&str, &str)]) -> (Result<String, (ErrorKind, String)>, String) {
    let folder = Folder::new(test);
    let paths = Vec::from_iter(files.iter().map(|(name, text)| folder.write(name, text)));
    let mut config = Config::new('.').unwrap();
    config
        .add_file(&paths[0], files[0].0.ends_with(".conf").then_some(Format::Directives))
        .unwrap();
    config.include("include").and_then(|()| config.include("more.files")).unwrap();
    let relative = |text: String| text.replace(&format!("{}/", folder.0.display()), "");
    let outcome = config.load().map(|snapshot| relative(settings(snapshot.root()).join(" ")));
    let outcome = outcome.map_err(|error| (error.kind(), relative(error.to_string())));
    (outcome, relative(Vec::from_iter(config.warnings()).join("\n")))
}

/// Each setting as `NAME=VALUE`, and with its origins if it is called `traced`.
fn settings(node: Node) -> Vec<String> {
    let own = node.value().map(|value| {
        let origins = node.origins().filter(|_| node.path() == "traced");
        let origins = origins.map(|it| format!("<{}:{}", it.source.display(), it.line.unwrap()));
        format!("{}={}{}", node.path().display(), value.display(), String::from_iter(origins))
    });
    own.into_iter().chain(node.children().flat_map(settings)).collect()
}

#[track_caller]
fn gives(files: &[(&str, &str)], expected: &str) {
    let test = format!("includes-{}", std::panic::Location::caller().line());
    assert_eq!(read(&test, files), (Ok(expected.into()), String::new()));
}

#[track_caller]
fn fails(files: &[(&str, &str)], kind: ErrorKind, message: &str) {
    let test = format!("includes-{}", std::panic::Location::caller().line());
    assert_eq!(read(&test, files).0, Err((kind, message.into())));
}

#[test]
fn an_include_applies_where_it_stands_and_counts_as_its_includer() {
    gives(
        &[
            ("etc/a.conf", "traced 1\nInClUdE more/*.conf \"a b\" # c\ntraced 5\n"),
            ("etc/more/2.conf", "traced 3\n"),
            ("etc/more/10.conf", "\ninclude ../../deep\n"),
            ("etc/more/.hidden.conf", "wrong 1"),
            ("etc/more/directory.conf/x", "wrong 2"),
            ("etc/more/empty.conf", ""),
            ("etc/a b", "traced 4"),
            ("deep", "traced 2"),
        ],
        "traced=5<etc/a.conf:3<etc/a b:1<etc/more/2.conf:1<etc/more/../../deep:1<etc/a.conf:1 \
         traced.#0=1 traced.#1=2 traced.#2=3 traced.#3=4 traced.#4=5",
    );
    gives(&[("a.conf", "include b\ninclude b"), ("b", "x 1")], "x=1 x.#0=1 x.#1=1");
}

#[test]
fn patterns_may_have_wildcards_in_any_part_and_find_nothing() {
    let files = [("s/b/x1", "v b"), ("s/a/x2", "v a"), ("s/a/x33", "v no"), ("s/c/y", "v c")];
    let with = |main| [&[("[a].conf/main.conf", main), ("s/file", "v no")], &files[..]].concat();
    gives(&with("include ../s/*/x?"), "v=b v.#0=a v.#1=b");
    gives(&with("include ../s/[b-z]*/y"), "v=c");
    gives(&with("include *.none missing/*\nv 1"), "v=1");
    fails(
        &[("a.conf", "include .*rc")],
        ErrorKind::Argument,
        "a.conf:1: cannot include .*rc: a pattern cannot find hidden files",
    );
}

#[test]
fn an_included_file_starts_outside_any_section_and_that_of_its_includer_goes_on() {
    let main =
        ("my.cnf", "[db]\na = 1\n!include 'b.cnf' ; c\nd = 4\n!includedir d\n!includedir no");
    gives(
        &[
            main,
            ("b.cnf", "b = 2\n[other]\nc = 3"),
            ("d/z.cnf", "[z]\ne = 5"),
            ("d/y.cnf", "f = 6"),
            ("d/z.cnf.bak", "wrong = 1"),
        ],
        "b=2 db.a=1 db.d=4 f=6 other.c=3 z.e=5",
    );
    gives(&[("a.ini", "!include b\nx = 1"), ("b", "[s]\nbare")], "x=1");
    gives(
        &[("a.ini", "[p]\nk = 1\n!include b\nl = 2"), ("b", "[p]\nk = 3")],
        "p.#0.k=1 p.#0.l=2 p.#1.k=3 p.k=3 p.k.#0=1 p.k.#1=3 p.l=2",
    );
}

#[test]
fn a_setting_includes_in_the_flat_formats() {
    let (b, c) = (("b", "B=1"), ("c", "C=2"));
    gives(&[("a.ini", "[more]\nfiles = b, c\n[s]\ninclude = d"), b, c], "B=1 C=2 s.include=d");
    gives(&[("a.ini", "include =\n  b\n  c\nmore.files ="), b, c], "B=1 C=2");
    gives(&[("a.properties", "include [\"b\", \"c\"]"), b, c], "B=1 C=2");
    gives(&[("a.env", "include=b\nD=${B}"), b], "B=1 D=1");
    gives(&[("a.service", "[more]\nfiles=b, c"), ("b, c", "[S]\nA=1")], "S.A=1");
}

#[test]
fn in_the_nested_formats_the_parts_of_a_file_and_what_it_includes_are_layers() {
    let b = ("b.toml", "traced = 2\nlist = [2]\nafter = 2\n[t]\nx = 2\ny = 2");
    gives(
        &[
            (
                "a.toml",
                "traced = 1\nlist = [0, 1]\nt.x = 1\ninclude = 'b.toml'\nafter = 3\nt.y = 3",
            ),
            b,
        ],
        "after=3 list.#0=2 t.x=2 t.y=3 traced=2<b.toml:1<a.toml:1",
    );
    gives(
        &[
            (
                "a.yaml",
                "t: {k.l: 1}\ninclude: [c.json]\nu.v: 1\nmore: {files: '*.yml', z: 1}\nw: ~",
            ),
            ("c.json", r#"{"t": null, "u.v": 0, "include": "d, e"}"#),
            ("d", r#"{"d": 1}"#),
            ("e", r#"{"include": [], "e": 1}"#),
            ("f.yml", "w: 1\nmore: {z: 0, y: 0}"),
        ],
        "d=1 e=1 more.y=0 more.z=1 u.v=1",
    );
    gives(&[("a.json", r#"{"l": [{"include": "x"}], "more.files": null}"#)], "l.#0.include=x");
    gives(&[("a.yaml", "include: b\ninclude: c"), ("b", "b: 1\nx: 1"), ("c", "x: 2")], "b=1 x=2");
    let (_, warnings) = read("once", &[("a.json", r#"{"a": [], "a": 1, "include": []}"#)]);
    assert_eq!(warnings.lines().count(), 1);
    let rule = "a.toml:2: expected a path, or a list of paths, to include";
    fails(&[("a.toml", "[include]\npath = 'b'")], ErrorKind::Syntax, rule);
    fails(&[("a.toml", "include = [\n['b']]")], ErrorKind::Syntax, rule);
}

#[test]
fn errors_name_the_file_that_has_them() {
    let cannot = |place, path, reason| format!("{place}: cannot include {path}: {reason}");
    fails(
        &[("my.cnf", "[db]\n!include absent.cnf\n!include d"), ("d/x", "")],
        ErrorKind::System,
        &[
            cannot("my.cnf:2", "absent.cnf", "No such file or directory"),
            cannot("my.cnf:3", "d", "expected a file, but it is a directory"),
        ]
        .join("\n"),
    );
    let circle = "it is still being read, so the includes form a circle";
    fails(
        &[("a.cnf", "!include d/b.cnf"), ("d/b.cnf", "!include ../a.cnf")],
        ErrorKind::Syntax,
        &cannot("d/b.cnf:1", "d/../a.cnf", circle),
    );
    fails(&[("a.toml", "include = '*'")], ErrorKind::Syntax, &cannot("a.toml:1", "a.toml", circle));
    fails(
        &[("a.ini", "include = b.toml"), ("b.toml", "a = 1")],
        ErrorKind::Syntax,
        &cannot("a.ini:1", "b.toml", "its name suggests another format than that of its includer"),
    );
    let rule = "the section has no closing `]`";
    fails(&[("a.ini", "!include b"), ("b", "\n[")], ErrorKind::Syntax, &format!("b:2: {rule}"));
    fails(
        &[("a.ini", "!include b\n["), ("b", "b=")],
        ErrorKind::Syntax,
        &format!("a.ini:2: {rule}"),
    );
}

#[test]
fn depth_count_and_size_have_limits() {
    for (suffix, start, end) in [("ini", "!include ", ""), ("toml", "include = '", "'")] {
        let chain = |depth: usize| {
            let file = |at| match at < depth {
                true => (format!("{at}.{suffix}"), format!("{start}{}.{suffix}{end}", at + 1)),
                false => (format!("{at}.{suffix}"), "last = 1".into()),
            };
            let files = Vec::from_iter((0..=depth).map(file));
            read("depth", &Vec::from_iter(files.iter().map(|(a, b)| (&a[..], &b[..])))).0
        };
        assert_eq!(chain(10).unwrap(), "last=1");
        let message = format!("10.{suffix}:1: the includes are deeper than 10 levels");
        assert_eq!(chain(11), Err((ErrorKind::Limit, message)));
    }
    let long = read("long", &[("a.conf", &format!("include *{}", "/a".repeat(1 << 20)))]).0;
    assert!(long.unwrap_err().1.ends_with("name too long"));
    let lines = |count| "include b\n".repeat(count);
    gives(&[("a.conf", &lines(10_000)), ("b", "")], "");
    let message = "a.conf:10001: the includes lead to more than 10000 paths";
    fails(&[("a.conf", &lines(10_001)), ("b", "")], ErrorKind::Limit, message);
    let message = "a.conf:256: the file and those that it includes are larger than 256 MiB";
    fails(&[("a.conf", &lines(300)), ("b", &"#".repeat(1 << 20))], ErrorKind::Limit, message);
}

#[test]
fn a_standard_file_replaces_the_vendors() {
    let (folder, mut places) = (Folder::new("standard"), hyks::Places::default());
    places.root = &folder.0;
    let read = |places| {
        let mut config = Config::new('.').unwrap();
        config.add_standard("shop/shop.json", None, places).unwrap();
        config.load().map(|it| settings(it.root()).join(" ")).map_err(|error| error.kind())
    };
    assert_eq!(read(places), Err(ErrorKind::System));
    places.optional = true;
    assert_eq!(read(places).unwrap(), "");
    folder.write("usr/lib/shop/shop.json", r#"{"vendor": 1}"#);
    assert_eq!(read(places).unwrap(), "vendor=1");
    folder.write("run/shop/shop.json", r#"{"run": 1}"#);
    folder.write("usr/local/lib/shop/shop.json.d/a.json", r#"{"a": 1}"#);
    assert_eq!(read(places).unwrap(), "a=1 run=1");
    folder.write("etc/shop/shop.json", "");
    assert_eq!(read(places).unwrap(), "a=1");
}
