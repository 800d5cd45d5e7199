//! The reader of YAML.

use super::Shell;

#[test]
fn scalars_aliases_and_merges_are_resolved() {
    let sh = Shell::new();
    for (text, expected) in [
        ("", ""),
        ("# a\n---\na: 1\n...\n---\n", "a = 1\n"),
        ("\u{feff}a: |\r\n  x\r\n  y\r\nb: >-\r\n  x\r\n  y\r\n", "a = \"x\\ny\\n\"\nb = x y\n"),
        (
            "{a: True, b: 'True', c: no, d: 0x1F, e: ~, f: 'null', g: !!str null, h: }",
            "a = true\nb = True\nc = no\nd = 0x1F\nf = null\ng = null\n",
        ),
        ("- [ ]\n- ~\n- {a: [], b: {}}", "#0 =\n#1 =\n#2.a =\n"),
        ("a: &x [1]\nb: *x\n'<<': 2", "<< = 2\na.#0 = 1\nb.#0 = 1\n"),
        (
            "- &a {p: 1, q: {x: 1}}\n- &b {<<: *a, p: 2, r: 2}\n- {q: 3, <<: [*b, {r: 4, s: 4}]}",
            "#0.p = 1\n#0.q.x = 1\n#1.p = 2\n#1.q.x = 1\n#1.r = 2\n#2.p = 2\n#2.q = 3\n#2.r = 2\n#2.s = 4\n",
        ),
    ] {
        sh.write("a.yaml", text);
        assert_eq!(sh.ok("hyks show a.yaml"), expected, "{text}");
    }
    sh.write("a.yaml", "a: 1\na: 2");
    let (out, warning) = sh.warns("hyks show a.yaml");
    assert!(out == "a = 2\n" && warning.contains(":2: warning: a: is also set in line 1"));
}

#[test]
fn faults_name_their_line() {
    let sh = Shell::new();
    let level = |n| format!("a{n}: &a{n} [{}]\n", format!("*a{},", n - 1).repeat(10));
    let laughs = format!("a0: &a0 x\n{}", String::from_iter((1..30).map(level)));
    let link = |n| format!("- &a{n} {{<<: *a{}}}\n", n - 1);
    let chain = format!("- &a0 {{}}\n{}", String::from_iter((1..300).map(link)));
    for (text, message) in [
        ("a: 1\nb: c: d", "2: not YAML: "),
        ("a: 1\n---\nb: 2", "3: a second document"),
        ("```yaml\na: 1\n```", "1: the backticks belong to Markdown"),
        ("a:\n  b:\u{a0}1\n  c: 2", "2: a no-break space"),
        ("word", "1: expected a YAML mapping or sequence"),
        ("a: 1\nb: {{ c }}", "2: a mapping or sequence cannot be a key"),
        ("a: 1\n<<: 2", "2: `<<` needs a mapping"),
        ("a: &a [*a]", "1: the alias lies within its own anchor"),
        ("a: 1\n\0b: 2", "2: the line has a NUL"),
        (&"- ".repeat(100_000), "1: the nesting is deeper than 128"),
        (&laughs, "7: the aliases expand to more than"),
        (&chain, "128: the nesting is deeper than 128"),
    ] {
        sh.write("a.yaml", text);
        sh.fails("hyks show a.yaml", &format!("hyks: a.yaml:{message}"));
    }
}
