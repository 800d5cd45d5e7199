//! What layers, names and values mean: each rule of `docs/config.md`, with the cases around it.

use hyks::internal::config::{
    Config, Detail, Error, Field, Flags, Found, Node, Schema, Shape, Slot, Target, Type, Value,
    diff, items,
};

/// Layers by their labels. `env` has variables, `set` overrides, and a `!` makes a layer strict.
type Layers<'a> = &'a [(&'a str, &'a str)];

/// Each of `fields` is `NAME:TYPE`, then `!` if it is secret, and `=FALLBACK`. The items of an `array`
/// or a `map` have the one member `n`.
fn config(layers: Layers, fields: &str) -> (Config<String>, usize) {
    let field = |(offset, text): (usize, &str)| {
        let (text, fallback) =
            text.split_once('=').map_or((text, None), |(a, b)| (a, Some(b.into())));
        let (name, shape) = text.trim_end_matches('!').split_once(':').unwrap();
        let items = || {
            let n = Field {
                name: "n".into(),
                shape: Shape::Value(Type::Int { bits: 64 }),
                ..Field::default()
            };
            Schema::new(vec![n], 1, b'.').unwrap()
        };
        let shape = match shape {
            "string" => Shape::Value(Type::String),
            "bool" => Shape::Value(Type::Bool),
            "int" => Shape::Value(Type::Int { bits: 64 }),
            "list" => Shape::List,
            "array" => Shape::Array(items()),
            "map" => Shape::Map(items()),
            _ => Shape::Node,
        };
        Field {
            name: name.into(),
            fallback,
            shape,
            optional: true,
            secret: text.ends_with('!'),
            offset,
            ..Field::default()
        }
    };
    let mut config = Config::new(b'.', Detail::Settings).unwrap();
    let fields = Vec::from_iter(fields.split_whitespace().enumerate().map(field));
    let count = fields.len();
    config.set_schema(Schema::new(fields, count, b'.').unwrap());
    for (label, text) in layers {
        let flags = Flags { strict: label.starts_with('!'), ..Flags::default() };
        let pairs = text.lines().map(|line| line.split_once('=').unwrap());
        match label.trim_start_matches('!') {
            "env" => config.add_env(pairs, b"APP", flags).unwrap(),
            "set" => pairs.for_each(|(a, b)| config.set(a.as_bytes(), Some(b.as_bytes())).unwrap()),
            label => config.add_text(label.as_bytes(), text.as_bytes(), None, flags).unwrap(),
        }
    }
    (config, count)
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8(bytes.into()).unwrap()
}

/// Each member in words, at the offset of its field.
struct Members(Vec<String>);

impl Target for Members {
    fn put(&mut self, slot: Slot, found: Found) -> Result<(), Error> {
        let member = match found {
            Found::Value(Value::Text(item)) => format!("{:?}", text(item.text())),
            Found::Value(Value::Bool(it)) => it.to_string(),
            Found::Value(Value::Int(it)) => it.to_string(),
            Found::List(node) => {
                let items = items(node).unwrap().unwrap();
                format!("{:?}", Vec::from_iter(items.map(|it| text(it.text()))))
            }
            Found::Node(node) => listing(node),
            _ => unreachable!("no field has another type"),
        };
        match slot.block.checked_sub(1) {
            Some(container) => self.0[container] += &format!("<{member}>"),
            None => self.0[slot.offset] = member,
        }
        Ok(())
    }

    fn add_items(&mut self, slot: Slot, _: usize, _: usize) -> Result<usize, Error> {
        self.0[slot.offset].clear();
        Ok(slot.offset + 1)
    }

    fn parse(&mut self, _: Slot, _: usize, _: &Node) -> Result<Option<&[u8]>, Error> {
        unreachable!("c-tests/config has the parsers")
    }
}

/// The members if there are fields, or else the settings; and the message.
fn load((config, count): &mut (Config<String>, usize)) -> (Option<String>, String) {
    let outcome = config.load_with(|root, checks| {
        let mut members = Members(vec!["-".into(); *count]);
        checks.bind(root, &mut members)?;
        let mut all = members.0;
        diff(None, Some(root).filter(|_| *count == 0), &mut |_, node| {
            let node = node.unwrap();
            all.push(format!("{}={}", text(node.path()), text(node.value().unwrap_or(b"()"))));
        });
        Ok(all.join(" "))
    });
    let result = outcome.ok().map(|_| config.current().get().unwrap().settings().clone());
    (result, config.message().to_str().unwrap().into())
}

fn listing(node: &Node) -> String {
    let child = |it: &Node| text(it.name()) + &listing(it).replace("()", "");
    format!("({})", Vec::from_iter(node.children().map(child)).join(" "))
}

#[track_caller]
fn gives(layers: Layers, fields: &str, expected: &str) {
    says(layers, fields, Some(expected), "");
}

#[track_caller]
fn says(layers: Layers, fields: &str, expected: Option<&str>, message: &str) {
    let (found, said) = load(&mut config(layers, fields));
    assert_eq!((found.as_deref(), &said[..]), (expected, message));
}

#[track_caller]
fn lists(layers: Layers, name: &str, expected: &str) {
    let mut config = config(layers, "");
    load(&mut config);
    let snapshot = config.0.current().get().unwrap();
    let node = if name.is_empty() {
        snapshot.root()
    } else {
        snapshot.root().find(name.as_bytes()).unwrap()
    };
    assert_eq!(listing(node), expected);
}

#[test]
fn null_removes_all_below_it() {
    let base = ("a.json", r#"{"a": 1, "l": [1], "t": {"x": 1, "y": 2}, "k.m": 3}"#);
    gives(&[base, ("b.json", r#"{"a": null, "l": null, "t.x": null, "k": null}"#)], "", "t.y=2");
    gives(&[base, ("b.json", r#"{"a": null, "t": null}"#)], "a:int=7 t.x:int=8 t.y:int", "7 8 -");
    gives(&[base, ("b.json", r#"{"t": null}"#), ("c.ini", "t.z = 4")], "t:node", "(z)");
}

#[test]
fn a_longer_key_outlasts_the_key_beside_it() {
    let longer = r#""a.b.c": 2, "a.b.d.e": {"f": 3}"#;
    let kept = "a.b.c=2 a.b.d.e.f=3";
    let null = ("b.json", r#"{"a.b": null}"#);
    for own in ["1", "[1]", r#"{"x": 1, "d.y": 1}"#] {
        let base = ("a.json", &format!(r#"{{"a.b": {own}, {longer}}}"#)[..]);
        gives(&[base, null], "", kept);
        gives(&[base, null, null], "", kept);
        lists(&[base, null], "", "(a.b.c a.b.d.e(f))");
        gives(&[base, ("b.json", r#"{"a": {"b": null}}"#)], "", kept);
        gives(&[base, ("b.json", r#"{"a.b": 5}"#)], "", &format!("a.b=5 {kept}"));
        let again = ("c.json", r#"{"a.b": {"d.y": 5}}"#);
        lists(&[base, null, again], "", "(a.b(d.y) a.b.c a.b.d.e(f))");
        // No key ends at `a`, so only what lies below it can be meant.
        gives(&[base, ("b.json", r#"{"a": null}"#)], "", "");
    }
    gives(&[("a.json", r#"{"a": 1, "a.b": 2}"#), ("b.json", r#"{"a": null}"#)], "", "a.b=2");
    gives(&[("a.json", r#"{"a": {"b": {"x": 1}}, "a.b.c": 2}"#), null], "", "");
    gives(&[("a.ini", "a.b = 1\na.b.c = 2"), null], "", "");
}

#[test]
fn null_and_a_longer_key_in_one_file_both_apply() {
    for name in ["a", "a.b"] {
        let (null, longer) = (format!(r#""{name}": null"#), format!(r#""{name}.c": 2"#));
        for file in [format!("{{{null}, {longer}}}"), format!("{{{longer}, {null}}}")] {
            let expected = format!("{name}.c=2");
            gives(&[("b.json", &file)], "", &expected);
            for old in ["1", "[1]", r#"{"x": 1}"#] {
                let base = format!(r#"{{"{name}": {old}}}"#);
                gives(&[("a.json", &base), ("b.json", &file)], "", &expected);
            }
        }
    }
}

#[test]
fn values_lists_and_tables_replace_one_another_in_nested_formats() {
    let forms = [("a = 1", "a=1"), ("a = [2]", "a.#0=2"), ("a.b = 3", "a.b=3"), ("a = []", "a=()")];
    for (lower, _) in forms {
        for (upper, expected) in forms {
            gives(&[("a.toml", lower), ("b.toml", upper)], "", expected);
        }
    }
    gives(&[("a.ini", "a.b = 1"), ("b.toml", "a = 2")], "", "a=2");
    gives(&[("a.toml", "a.b = 1"), ("b.ini", "a = 2")], "", "a=2 a.b=1");
    gives(&[("a.toml", "'com.a.db' = 1"), ("b.toml", "'com.a' = 2")], "", "com.a=2 com.a.db=1");
    gives(&[("a.toml", "log.file = 'f'")], "log:int=1 log.file:string", r#"1 "f""#);
    says(
        &[("a.toml", "\n[port]\nx = 1")],
        "port:bool=1",
        None,
        "a.toml:2: port: a table is not true/false, yes/no, on/off or 1/0",
    );
}

#[test]
fn an_empty_table_is_a_mere_prefix() {
    lists(&[("a.toml", "[p.a]\n[p.b]"), ("b.ini", "[p.c]")], "p", "(a b c)");
    gives(&[("a.toml", "a = 1\nl = [2]"), ("b.json", r#"{"a": {}, "l": {}}"#)], "", "a=1 l.#0=2");
    gives(&[("a.json", r#"{"a": {}, "b": {}}"#)], "a:bool=no b:bool", "false -");
}

#[test]
fn a_key_is_one_child_and_layers_meet_by_whole_names() {
    let hosts = ("a.toml", "[h]\n'a.com' = 1\n'a.com.au' = { x = 2 }\n'b.org' = 3");
    lists(&[hosts], "h", "(a.com a.com.au(x) b.org)");
    lists(&[hosts], "h.a", "(com)");
    lists(&[hosts, ("set", "h.b.org=4\nh.a.com.au.y=5")], "h", "(a.com a.com.au(x y) b.org)");
    lists(&[hosts, ("set", "h.b.net=4")], "h", "(a.com a.com.au(x) b(net) b.org)");
    let (joined, nested) = (("a.json", r#"{"s.p": 1}"#), ("b.json", r#"{"s": {"p": 2}}"#));
    for (layers, value) in [([joined, nested], "s.p=2"), ([nested, joined], "s.p=1")] {
        lists(&layers, "", "(s(p))");
        gives(&layers, "", value);
    }
    gives(&[("a.json", r#"{"P.a.b": 1}"#)], "p:node", "(a(b))");
}

#[test]
fn a_variable_or_override_changes_one_element() {
    let base = ("a.toml", "l = [1, 2]\ns = [{ maxIdle = 1 }, { maxIdle = 2 }]");
    let rest = "s.#0.maxIdle=1 s.#1.maxIdle=2";
    gives(&[base, ("set", "l.#0=9\nl.#2=3")], "", &format!("l.#0=9 l.#1=2 l.#2=3 {rest}"));
    gives(&[base, ("set", "l=9")], "", &format!("l=9 {rest}"));
    let env = ("env", "APP_L_2=3\nAPP_S__1__MAX_IDLE=4\nAPP_S_2_MAX_IDLE=5\nAPP_S_0_NEW=6");
    let expected = "l.#0=1 l.#1=2 l.#2=3 s.#0.maxIdle=1 s.#0.new=6 s.#1.maxIdle=4 s.#2.maxIdle=5";
    gives(&[base, env], "", expected);
    gives(&[("env", "APP_L_1=c")], "l:list=a,b", r#"["a", "c"]"#);
    let many = String::from_iter((0..12).map(|at| format!("APP_L_{at}=x\n")));
    gives(&[("env", &many)], "l:list", &format!("{:?}", ["x"; 12]));
    says(&[base, ("set", "l.#3=9")], "", None, "override: l.#3: would leave a gap in its list");
    says(&[("set", "n.#1.a=9")], "", None, "override: n.#1: would leave a gap in its list");
    says(
        &[base, ("env", "APP_S_3_X=9")],
        "",
        None,
        "APP_S_3_X: s.#3: would leave a gap in its list",
    );
}

#[test]
fn systemd_appends_across_files_until_a_reset() {
    let units = [
        ("a.service", "[S]\nA=1\nB=1\nC=5"),
        ("b.service", "[S]\nA=2,3\nB=\nC="),
        ("c.service", "[S]\nA=4\nA=5"),
    ];
    gives(&units, "S.A:list=f S.B:list=f S.C:int=7", r#"["1", "2,3", "4", "5"] ["f"] 7"#);
    gives(&units[1..2], "S.A:list=f S.B:string=f S.C:int", r#"["2,3"] "" -"#);
    gives(&units[..2], "S.B:list", "[]");
    gives(&[("a.ini", "S.A = 0"), units[2]], "S.A:list", r#"["4", "5"]"#);
}

#[test]
fn a_repeated_section_is_also_a_list_if_a_name_repeats() {
    let peers = ("!a.conf", "[P]\nk = a\ns = 1\n[Q]\n[P]\nk = b\nk = c");
    let all =
        "P.#0.k=a P.#0.s=1 P.#1.k=c P.#1.k.#0=b P.#1.k.#1=c P.k=c P.k.#0=a P.k.#1=b P.k.#2=c P.s=1";
    assert_eq!(load(&mut config(&[("a.conf", peers.1)], "")).0.unwrap(), all);
    gives(&[peers], "P.k:list P.s:int", r#"["a", "b", "c"] 1"#);
    gives(&[("a.ini", "[s]\na = 1\n[t]\n[s]\nb = 2")], "", "s.a=1 s.b=2");
}

#[test]
fn sections_inherit_from_default() {
    let layers = [
        ("!a.ini", "[DEFAULT]\nA = 1\nb = 1\nx = 0\n[s]\nb = 2"),
        ("!b.ini", "[DEFAULT]\nA = 3\n[t]"),
    ];
    gives(&layers, "s.a:int=9 s.b:int t.b:int u.b:int=9", "3 2 1 9");
    gives(&[("a.json", r#"{"DEFAULT": {"a": 1}}"#), ("b.ini", "[s]")], "", "DEFAULT.a=1");
    gives(
        &[("a.ini", "[DEFAULT]\nl = 1, 2\n[s]"), ("set", "DEFAULT.l.#1=3")],
        "s.l:list",
        r#"["1", "3"]"#,
    );
}

#[test]
fn another_spelling_sets_the_field() {
    gives(
        &[("!a.toml", "[Net]\nmaxConns = 1\nHOSTS = ['a']")],
        "net.max-conns:int net.hosts:list",
        r#"1 ["a"]"#,
    );
    gives(&[("a.ini", "a_b = 1"), ("b.ini", "A-B = 2"), ("set", "Cd=3")], "a_b:int c-d:int", "2 3");
    gives(&[("a.ini", "L = 1\nl = 2\nL = 3")], "l:list", r#"["1", "2", "3"]"#);
    says(
        &[("!a.ini", "AB = 1")],
        "a_b:int a-b:int",
        None,
        "a.ini:1: AB: unknown setting; did you mean a_b?",
    );
}

#[test]
fn spellings_meet_in_null_and_in_one_file() {
    let layers = [("a.json", r#"{"MaxIdle": {"a": 5}}"#), ("b.json", r#"{"MaxIdle": null}"#)];
    gives(&layers, "max_idle.a:int=1", "1");
    gives(&[("a.json", r#"{"a.b": null, "a": {"b": 3}}"#)], "", "a.b=3");
    let warning = "a.json:2: warning: a.b: replaces the list of line 1";
    says(&[("a.json", "{\"a.b\": [1],\n\"a\": {\"b\": [3]}}")], "", Some("a.b.#0=3"), warning);
    gives(&[("a.env", "APP_USER=a\nUSER=b"), ("env", "")], "user:string", r#""a""#);
}

#[test]
fn items_keep_the_order_of_their_file_however_they_are_spelt() {
    let mut random = crate::support::Random::new(2);
    for _ in 0..if cfg!(miri) { 1 } else { 100 } {
        let names = Vec::from_iter(
            (0..=random.below(12))
                .map(|_| random.pick(&["back-end", "Back-End", "backend", "BACK_END"])),
        );
        let expected = String::from_iter((0..names.len()).map(|n| format!("<{n}>")));
        for (label, header, field) in [
            ("!a.ini", "[NAME]", "back-end:array"),
            ("!a.service", "[NAME]", "back-end:array"),
            ("!a.toml", "[[NAME]]", "back-end:array"),
            ("!a.toml", "[[p.NAME]]", "p.back-end:array"),
            ("!a.ini", "[NAME.KEY]", "back-end:map"),
            ("!a.ini", "[NAME.KEY.org]", "back-end:map"),
            ("!a.toml", "[NAME.KEY]", "back-end:map"),
            ("!a.toml", "[NAME.'KEY.org']", "back-end:map"),
        ] {
            let item = |(n, name): (usize, &&str)| {
                let header = header.replace("NAME", name).replace("KEY", &format!("k{}", 99 - n));
                format!("{header}\nn = {n}\n")
            };
            let file = String::from_iter(names.iter().enumerate().map(item));
            assert_eq!(
                load(&mut config(&[(label, &file)], field)),
                (Some(expected.clone()), "".into()),
                "{file}"
            );
        }
    }
    gives(&[("a.ini", "[M.a]\n[m.b]\nn = 2\n[m.a]\nn = 1")], "m:map", "<1><2>");
    gives(&[("a.toml", "l = [{ n = 1 }]\n[[L]]\nn = 2")], "l:array", "<1><2>");
    gives(&[("a.toml", "[[l]]\nn = 1"), ("b.toml", "[[L]]\nn = 2")], "l:array", "<2>");
}

#[test]
fn a_section_below_another_spelling_of_its_item_is_refused() {
    for (item, other) in [("l", "L"), ("L", "l")] {
        let file = format!("[{item}]\nn = 1\n[{item}.t]\na = 1\n[{other}.t]\nb = 2");
        let (found, message) = load(&mut config(&[("a.ini", &file)], "l:array"));
        assert_eq!(found, None);
        assert!(message.starts_with("a.ini:5: ") && message.contains("spell"), "{message}");
    }
}

#[test]
fn sections_within_repeated_sections_do_not_multiply() {
    let levels =
        (1..=40).map(|depth| format!("[{}]\nk = 1\n", ["a"; 40][..depth].join(".")).repeat(2));
    assert!(load(&mut config(&[("a.ini", &String::from_iter(levels))], "")).0.is_some());
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn layers_that_replace_a_list_among_many_names_meet_the_limit() {
    let section = format!("[{}]\n", "l".repeat(4000));
    let base = section.clone() + &String::from_iter((0..100).map(|n| format!("k{n} = 1\n")));
    let list = section.replace(']', ".#0]") + "a = 1";
    for (count, is_within) in [(10, true), (1000, false)] {
        let layers = [vec![("a.ini", &base[..])], vec![("b.ini", &list[..]); count]].concat();
        let outcome = config(&layers, "").0.load_with(|_, _| Ok(String::new()));
        assert_eq!(
            (outcome.is_ok(), matches!(outcome, Err(Error::Limit(_)))),
            (is_within, !is_within)
        );
    }
}

#[test]
fn a_near_miss_is_a_warning_in_any_layer() {
    let fields = "server.port:int=80 plugins:node eth0.mtu:int";
    for (layer, start, field) in [
        (("a.ini", "[server]\nprot = 1"), "a.ini:2: warning: server.prot", "server.port"),
        (("a.ini", "port = 1"), "a.ini:1: warning: port", "server.port"),
        (("a.toml", "server = 1"), "a.toml:1: warning: server", "server.port"),
        (("a.toml", "plugin.gzip = 1"), "a.toml:1: warning: plugin.gzip", "plugins"),
        (("env", "APP_SEVER_PORT=1"), "APP_SEVER_PORT: warning: sever_port", "server.port"),
        (("set", "server.ports=1"), "override: warning: server.ports", "server.port"),
    ] {
        let warning = format!("{start}: unknown setting; did you mean {field}?");
        says(&[layer], fields, Some("80 - -"), &warning);
    }
    gives(&[("a.ini", "server.host = h\neth1.mtu = 1\nother = 1")], fields, "80 - -");
}

#[test]
fn variables_and_dotenv_names_find_their_settings() {
    let base = ("a.json", r#"{"net": {"bootNodes": 1}, "port": 1}"#);
    gives(&[base, ("env", "APP_NET_BOOT_NODES=2\nAPPPORT=3")], "", "net.bootNodes=2 port=3");
    let dotenv = ("a.env", "PORT=2\nAPP_NET_BOOTNODES=3");
    let expected = "APP_NET_BOOTNODES=3 PORT=2 net.bootNodes=3 port=4";
    gives(&[base, dotenv, ("env", "APP_PORT=4")], "", expected);
    gives(
        &[("!a.env", "DB_PORT=2\nN=\nS="), ("!b.env", "DB_PORT=3")],
        "db.port:int n:int=5 s:string=x",
        r#"3 5 """#,
    );
    gives(&[("a.ini", "n = 1\nl = a"), ("env", "APP_N=\nAPP_L=")], "n:int l:list", "1 []");
}

#[test]
fn one_value_is_cut_into_a_list() {
    for (value, expected) in [
        (r#" a, "b, c" ,'d',, "" ,"#, r#"["a", "b, c", "d"]"#),
        (r#"O'Neil, D'Arcy, "x" y, "z"#, r#"["O'Neil", "D'Arcy", "\"x\" y", "\"z"]"#),
        (r#"["a,b", 1, "\u00e9\"", ""]"#, r#"["a,b", "1", "é\"", ""]"#),
        ("[]", "[]"),
        ("[::1]:80, [::]", r#"["[::1]:80", "[::]"]"#),
    ] {
        gives(&[("set", &format!("l={value}"))], "l:list", expected);
    }
    gives(&[("a.ini", "l =\n a, b\n c\nj = x")], "l:list", r#"["a", "b", "c"]"#);
    gives(&[("a.toml", "l = ['a, b', '[1]']")], "l:list", r#"["a, b", "[1]"]"#);
    gives(&[("set", "l=[1, 2]")], "", "l=[1, 2]");
    says(&[("set", "l=[1, [2]]")], "l:list", None, "override: l.#1: is not a single value");
}

#[test]
fn a_field_refuses_what_it_would_misread() {
    for (layer, field, message) in [
        (
            "a = -0640",
            "a:int",
            r#"a.ini:1: a: "-0640" may be decimal or octal; write -640 or -0o640"#,
        ),
        (
            "a = 0640",
            "a:int!",
            "a.ini:1: a: a leading 0 may or may not mean octal; drop it, or write 0o",
        ),
        ("a = x\0y", "a:string", "a.ini:1: a: the value has a NUL, which a C string cannot hold"),
        ("a = x, \0", "a:list", "a.ini:1: a: the value has a NUL, which a C string cannot hold"),
    ] {
        says(&[("a.ini", layer)], field, None, message);
    }
    says(&[("a.toml", "a = []")], "a:string=x", None, "a.toml:1: a: a list is not a string");
}

#[test]
fn no_slip_puts_a_secret_into_a_message() {
    let slips = [
        ("a.ini", "[db]\nport = 5\n password = hunter2"),
        ("a.ini", "[db]\nport =\n password: hunter2"),
        ("a.ini", "[db]\nport = 5password = hunter2"),
        ("a.ini", "[db]\nport = 5 password hunter2"),
        ("a.ini", "[db]\npassword hunter2"),
        ("a.ini", "[db]\npassword =\nhunter2\nhunter2"),
        ("a.ini", "[db]\npassword = -----BEGIN\nhunter2+x=\n[hunter2]\na=1\na=2"),
        ("a.ini", "[db]\npasswordhunter2=\n[log]\npassword = hunter2"),
        ("a.ini", "[db]\npassword = hunter2 ;x"),
        ("a.ini", "[DEFAULT]\npassword = hunter2 ;x\n[db]"),
        ("a.env", "DB_PORT=\"5\nDB_PASSWORD=hunter2\""),
        ("a.env", "DB_PASSWORD=hunter2 #x"),
        ("a.toml", "db.password = 1234#hunter2"),
        ("a.properties", "db.port = 5\\\ndb.password:hunter2"),
        ("a.properties", "db.password\nhunter2"),
        ("a.service", "[db]\nport=5\\\npassword=hunter2"),
    ];
    for (label, text) in slips {
        let fields = "db.port:int db.password:string!";
        let (strict, message) = load(&mut config(&[(&format!("!{label}"), text)], fields));
        assert!(strict.is_none() && message.starts_with(label), "{text}: {message}");
        let (_, lax) = load(&mut config(&[(label, text)], fields));
        assert!(!(message + &lax).contains("hunter2"), "{text}: {lax}");
    }
    gives(
        &[("a.ini", "a = x ; y\nb = 'x' ;y\nc = x;y")],
        "a:string! b:string! c:string!",
        r#""x" "x" "x;y""#,
    );
    says(
        &[("a.ini", "a = 5b=x")],
        "a:bool",
        None,
        "a.ini:1: a: the value is not true/false, yes/no, on/off or 1/0",
    );
}

#[test]
fn a_reload_is_new_if_a_program_can_tell() {
    let is_new = |detail, before: &str, after: &str| {
        let mut config = Config::new(b'.', detail).unwrap();
        config.add_text(b"a.json", before.as_bytes(), None, Flags::default()).unwrap();
        config.load().unwrap();
        config.add_text(b"b.json", br#"{"t": null}"#, None, Flags::default()).unwrap();
        config.add_text(b"c.json", after.as_bytes(), None, Flags::default()).unwrap();
        config.load().unwrap()
    };
    for (before, after, for_all) in [
        (r#"{"t": ""}"#, r#"{"t": []}"#, true),
        (r#"{"t": {}}"#, r#"{"t": {"a": {}}}"#, true),
        (r#"{"t": {"a.b": 1}}"#, r#"{"t": {"a": {"b": 1}}}"#, true),
        (r#"{"t": 1}"#, r#"{"t": "1"}"#, false),
        (r#"{"t": {"a": 1, "b": 2}}"#, r#"{"t": {"b": 2, "a": 1}}"#, false),
    ] {
        assert!(
            is_new(Detail::Everything, before, after) && !is_new(Detail::Everything, after, after)
        );
        assert_eq!(is_new(Detail::Settings, before, after), for_all, "{after}");
    }
}

#[test]
fn overrides_are_set_and_taken_back_in_any_order() {
    let (mut random, mut model) =
        (crate::support::Random::new(1), std::collections::BTreeMap::new());
    let mut config = config(&[], "");
    for step in 0..if cfg!(miri) { 50 } else { 3000 } {
        let (name, value) = (format!("n{}", random.below(200)), random.pick(&[None, Some(step)]));
        config
            .0
            .set(name.as_bytes(), value.map(|it| it.to_string()).as_deref().map(str::as_bytes))
            .unwrap();
        model.insert(name, value);
    }
    let expected = model.iter().filter_map(|(name, value)| Some(format!("{name}={}", (*value)?)));
    assert_eq!(load(&mut config).0.unwrap(), Vec::from_iter(expected).join(" "));
}
