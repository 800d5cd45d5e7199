//! The reader of YAML. `c-tests/config/yaml.c` has what differs with the system's libyaml.

use crate::read;

#[test]
fn scalars_aliases_and_merges_are_resolved() {
    for (text, expected) in [
        ("", &[][..]),
        ("# a\n---\na: 1\n...\n---\n", &["a=1"]),
        ("\u{feff}a: |\r\n  x\r\n  y\r\nb: >-\r\n  x\r\n  y\r\n", &["a=x\ny\n", "b=x y"]),
        (
            "{a: True, b: 'True', c: no, d: 0x1F, f: 'null', g: !!str null, True: ! FALSE}",
            &["True=FALSE", "a=true", "b=True", "c=no", "d=0x1F", "f=null", "g=null"],
        ),
        (
            "[.inf, -.Inf, +.INF, .NaN, '.inf', .info, !!float '.inf', !!bool 'TRUE']",
            &["#0=inf", "#1=-inf", "#2=inf", "#3=nan", "#4=.inf", "#5=.info", "#6=inf", "#7=true"],
        ),
        ("a: &x [1]\nb: *x\n'<<': 2\nc: <<", &["<<=2", "a.#0=1", "b.#0=1", "c=<<"]),
        ("&k a: &v 1\nb: {*k : *v}\nc: &v 2\nd: *v", &["a=1", "b.a=1", "c=2", "d=2"]),
        ("a: &a [&b {x: 1}, *b]\nc: *a", &["a.#0.x=1", "a.#1.x=1", "c.#0.x=1", "c.#1.x=1"]),
        (
            "a: &a {p: 1, q: {x: 1}}\nb: &b {<<: *a, p: 2, r: 2}\nc: {q: 3, <<: [*b, {r: 4, s: 4}]}",
            &["a.p=1", "a.q.x=1", "b.p=2", "b.q.x=1", "b.r=2", "c.p=2", "c.q=3", "c.r=2", "c.s=4"],
        ),
        (
            "a: &a {x: 1, y: 1}\nb: {<<: *a, x: ~}\nc: {<<: [], z: 1}",
            &["a.x=1", "a.y=1", "b.y=1", "c.z=1"],
        ),
        ("<<: {a: {<<: {x: 1}, y: 2}, b: 1}\nb: 2", &["a.x=1", "a.y=2", "b=2"]),
    ] {
        let (settings, message) = read("a.yaml", text);
        assert!(settings.as_ref().is_ok_and(|it| it == expected), "{text}: {settings:?} {message}");
        assert_eq!(message, "", "{text}");
    }
}

#[test]
fn a_repeated_key_has_its_last_value_wherever_it_is_merged() {
    let (settings, message) = read("a.yaml", "a: &a\n  x: 1\n  x: 2\nb: {<<: *a}");
    assert_eq!(settings.unwrap(), ["a.x=2", "b.x=2"]);
    assert!(message.starts_with("a.yaml:3: warning: a.x: is also set in line 2"), "{message}");
}

#[test]
fn a_large_mapping_keeps_its_own_keys() {
    let members = |value| String::from_iter((0..50).map(|n| format!("k{n}: {value}, ")));
    let (settings, _) =
        read("a.yaml", format!("{{<<: {{{} z: own}}, {}}}", members("merged"), members("own")));
    assert_eq!(settings.unwrap().iter().filter(|it| it.ends_with("=own")).count(), 51);
}

#[test]
fn faults_name_their_line() {
    let level = |n| format!("a{n}: &a{n} [{}]\n", format!("*a{},", n - 1).repeat(10));
    let laughs = format!("a0: &a0 x\n{}", String::from_iter((1..30).map(level)));
    let link = |n| format!("- &a{n} [*a{}]\n", n - 1);
    let chain = format!("- &a0 []\n{}", String::from_iter((1..300).map(link)));
    let long = format!("a: &a {}\nb: [{}]", "x".repeat(1 << 20), "*a,".repeat(65));
    for (text, expected) in [
        ("a: 1\nb: c: d", "2: not YAML: mapping values are not allowed"),
        (
            "a: 'b\nc: d\n",
            "2: not YAML: found unexpected end of stream, while scanning a quoted scalar that starts in line 1",
        ),
        ("a: 1\rb: *c\r", "2: the alias has no anchor"),
        ("a: 1\n---\nb: 2", "3: a second document"),
        ("```yaml\na: 1\n```", "1: the backticks belong to Markdown"),
        ("a:\n  b:\u{a0}1\n  c: 2", "2: a no-break space"),
        ("a:\n\u{a0}\u{a0}b: 1", "2: a no-break space"),
        ("a: 1\n\u{feff}b: 1", "2: "),
        ("a:\n\tb: 1", "2: the line is indented with a tab"),
        ("word", "1: expected a YAML mapping or sequence"),
        ("a: 1\nb: {{ c }}", "2: a mapping or sequence cannot be a key"),
        ("a: 1\n<<: 2", "2: `<<` needs a mapping"),
        ("<<: [[{a: 1}]]", "1: `<<` needs a mapping"),
        ("a: &a [*a]", "1: the alias lies within its own anchor"),
        ("a: 1\nb: *c", "2: the alias has no anchor"),
        ("a: 1\n\0b: 2", "2: not YAML: control characters"),
        ("a: 1\nb: !ENV HOME", "2: the tag `!ENV` is unknown"),
        ("a: !!python/tuple [1]", "1: the tag `!!python/tuple` is unknown"),
        ("password: !hunter2", "1: `!` starts a tag; quote a value that starts with one"),
        ("a: !!str [1]", "1: the value does not fit its tag"),
        (&"- ".repeat(100_000), "1: the nesting is deeper than 128"),
        (&format!("&a {}", "[".repeat(100_000)), "1: the nesting is deeper than 128"),
        (&"%TAG !a! b\n".repeat(1001), "1001: the text has more than 1000"),
        (&chain, "2: the nesting is deeper than 128"),
        (&laughs, "7: the anchors or aliases expand to more than"),
        (&long, "2: the anchors or aliases expand to more than"),
    ] {
        let (settings, message) = read("a.yaml", text);
        assert!(
            settings.is_err() && message.starts_with(&format!("a.yaml:{expected}")),
            "{message}"
        );
    }
}
