//! Reading into types that say what they want.

use super::*;
use serde::de::{Deserialize, Deserializer, Error as _, MapAccess, Visitor};
use std::collections::BTreeMap;
use std::net::{IpAddr, SocketAddr};
use std::num::NonZeroU16;
use std::time::Duration;

settings! {
    #[serde(deny_unknown_fields)]
    struct Proxy { server: Server, #[serde(default)] backend: Vec<Backend>, #[serde(default)] route: BTreeMap<String, Route> }
    #[serde(deny_unknown_fields, rename_all = "kebab-case")]
    struct Server { port: u16, timeout: Option<Duration>, max_body: Option<Size>, pin: Option<String> }
    #[serde(deny_unknown_fields)]
    struct Backend { host: IpAddr, #[serde(default)] max_conns: u32 }
    struct Route { to: PathBuf, #[serde(default)] methods: Vec<Method> }
    enum Method { Get, Post }
}

fn proxy() -> Proxy {
    let backend = |host: &str, max_conns| Backend { host: host.parse().unwrap(), max_conns };
    let (timeout, max_body) = (Some(Duration::from_millis(1500)), Some(Size(2048)));
    let route = Route { to: "www/a".into(), methods: vec![Method::Get, Method::Post] };
    Proxy {
        server: Server { port: 80, timeout, max_body, pin: Some("007".into()) },
        backend: vec![backend("192.0.2.1", 1000), backend("::1", 0)],
        route: [("shop".into(), route)].into(),
    }
}

#[test]
fn every_format_and_the_variables_give_the_same_struct() {
    let toml = "server = { port = 80, timeout = '1.5s', max-body = '2K', pin = '007' }
        backend = [{ host = '192.0.2.1', max_conns = 1_000 }, { host = '::1' }]
        route.shop = { to = 'www/a', methods = ['Get', 'Post'] }";
    let json = r#"{"server.port": 80, "server": {"timeout": {"secs": 1, "nanos": 5e8}, "maxBody": 2048},
        "Server": {"PIN": "007"}, "backend": [{"host": "192.0.2.1", "max_conns": "1e3"}, {"host": "::1"}],
        "route": {"shop": {"to": "www/a", "methods": "GET, POST"}}}"#;
    let yaml = "server: {port: 80, timeout: 1.5, max_body: 2 KiB, pin: 007}
backend:\n- {host: 192.0.2.1, max-conns: 1000}\n- host: '::1'\n  max_conns:
route: {shop: {to: www/a, methods: [get, post]}}";
    let ini = "[Server]\nPort = 80\nTimeout = 1s 500ms\nMaxBody = 2k\nPin = 007
[Backend]\nHost = 192.0.2.1\nMaxConns = 1_000\n[Backend]\nHost = ::1
[route.shop]\nto = www/a\nmethods = get\nmethods = post";
    for text in [("a.toml", toml), ("a.json", json), ("a.yaml", yaml), ("a.ini", ini)] {
        assert_eq!(read(text.0, text.1), Ok(proxy()));
        assert_eq!(load_as(&[text], &[]), Ok(proxy()));
    }

    let variables = [
        ("APP_SERVER_PORT", "80"),
        ("APP_SERVER_TIMEOUT", "1500ms"),
        ("APP_SERVER_MAX_BODY", "2K"),
        ("APP_SERVER__PIN", "007"),
        ("APP_BACKEND_0_HOST", "192.0.2.1"),
        ("APP_BACKEND_0_MAX_CONNS", "1000"),
        ("APP_BACKEND_1_HOST", "::1"),
        ("APP_ROUTE_SHOP_TO", "www/a"),
        ("APP_ROUTE_SHOP_METHODS", r#"["get", "post"]"#),
    ];
    assert_eq!(load_as(&[], &variables), Ok(proxy()));
    let dotenv = String::from_iter(variables.map(|(name, value)| format!("{name}='{value}'\n")));
    assert_eq!(load_as(&[("a.env", &dotenv)], &[]), Ok(proxy()));
}

#[test]
fn values_are_read_as_by_the_getters() {
    macro_rules! compare {
        ($text:ident: $($type:ty),*) => {$(
            let expected = load("a.ini", &$text).root().get::<$type>("a").map_err(|it| it.to_string());
            assert_eq!(read_a::<Option<$type>>("a.ini", &$text), expected);
        )*};
    }
    for value in
        ["1_000", "yes", "0640", "007", "-1", "1e6", "1.5", "64K", "30s", "1e40", "", "b=c"]
    {
        let text = format!("a = {value}");
        compare!(text: bool, u8, u16, u32, u64, i8, i16, i32, i64, f32, f64, Size, Duration);
    }
}

#[test]
fn lists_tuples_and_newtypes() {
    settings! {
        struct Port(u16);
        struct Pair(String, Port);
    }
    assert_eq!(read_a("a.ini", "a = 1, 2"), Ok(vec![Port(1), Port(2)]));
    assert_eq!(read_a("a.ini", "a ="), Ok(Vec::<u8>::new()));
    assert_eq!(read_a("a.ini", "a = [[1], [2, 3]]"), Ok(vec![vec![1], vec![2, 3]]));
    assert_eq!(read_a("a.toml", "[a]\na = 1"), Ok(vec![One { a: 1 }]));
    assert_eq!(read_a("a.ini", "a = x, 0x10"), Ok(Pair("x".into(), Port(16))));
    assert_eq!(read_a("a.toml", "a = [1, { a = 'x' }]"), Ok((1_u128, One { a: 'x' })));
    assert_eq!(read("a.json", "[1, 2]"), Ok(vec![1, 2]));
    let count = |text| read_a::<[u8; 2]>("a.toml", text).unwrap_err();
    assert_eq!(count("a = [1, 2, 3]"), "a.toml:1: a: has 3 items; expected 2");
    assert_eq!(count("a = [1]"), "a.toml:1: a: a list of 1 is not an array of length 2");
    let list = load_as(&[("a.toml", "a = [1, 2]")], &[("APP_A_0", "3"), ("APP_A_2", "4")]);
    assert_eq!(list, Ok(One { a: vec![3, 2, 4] }));
}

#[test]
fn maps_have_any_key_and_the_order_of_the_file() {
    #[derive(Clone, Debug, Default, PartialEq)]
    struct Ordered(Vec<(String, u8)>);

    impl<'de> Deserialize<'de> for Ordered {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_map(Ordered::default())
        }
    }

    impl<'de> Visitor<'de> for Ordered {
        type Value = Self;

        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("a map")
        }

        fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
            while let Some(key) = map.next_key()? {
                self.0.push((key, map.next_value()?));
            }
            Ok(self)
        }
    }

    let Ordered(pairs) = read("a.toml", "z = 1\n'b.c' = 2\na = 3").unwrap();
    assert_eq!(pairs, [("z".into(), 1), ("b.c".into(), 2), ("a".into(), 3)]);
    assert_eq!(read_a("a.toml", "a.404 = 'x'"), Ok(BTreeMap::from([(404_u16, 'x')])));
    assert_eq!(read_a("a.toml", "a = {}"), Ok(BTreeMap::<u8, u8>::new()));
    let hosts = BTreeMap::from([(IpAddr::from([192, 0, 2, 1]), One { a: 2 })]);
    let text = [("a.toml", "[a.'192.0.2.1']\na = 1")];
    assert_eq!(load_as(&text, &[("APP_A_192_0_2_1_A", "2")]), Ok(One { a: hosts }));
    assert_eq!(
        read_a::<BTreeMap<u8, u8>>("a.toml", "[a]\n1 = 1\nx = 2").unwrap_err(),
        "a.toml:3: a.x: the name is not a whole number from 0 to 255"
    );
}

#[test]
fn fields_go_by_whole_names() {
    settings! {
        #[serde(deny_unknown_fields)]
        struct Dotted { #[serde(rename = "log.level")] level: u8 }
    }
    assert_eq!(read("a.toml", "[log]\nlevel = 1"), Ok(Dotted { level: 1 }));
    assert_eq!(read("a.toml", "'log.level' = 1"), Ok(Dotted { level: 1 }));
    assert_eq!(read_a("a.json", r#"{"a.a.a": 1}"#), Ok(One { a: One { a: 1 } }));
    assert_eq!(read_a("a.json", r#"{"A.a": 1}"#), Ok(One { a: 1 }));
}

#[test]
fn what_sets_nothing_leaves_the_default() {
    settings! {
        #[derive(Default)]
        #[serde(default)]
        struct Defaults { port: u16, name: String, tls: Option<One<u8>>, to: Option<SocketAddr>, list: Vec<u8> }
    }
    let none = Ok(Defaults::default());
    assert_eq!(read("a.yaml", "port:\nname:\ntls:\nto: ~\nlist:"), none);
    assert_eq!(read("a.toml", "[port]\n[tls]"), none);
    let unit = [
        ("a.service", "[a]\nport=1\nport=\nlist=1\nlist=\nto=[::1]:1\n"),
        ("b.json", r#"{"a.to": null}"#),
    ];
    assert_eq!(load_as::<One<_>>(&unit, &[]).map(|it| it.a), none);

    let text = [("a.ini", "port = 1\nname = x\nto = 192.0.2.1:2\nlist = 3")];
    let empty = ["APP_PORT", "APP_NAME", "APP_TO", "APP_LIST"].map(|name| (name, ""));
    let to = "192.0.2.1:2".parse().ok();
    assert_eq!(load_as(&text, &empty), Ok(Defaults { port: 1, to, ..Defaults::default() }));
}

#[test]
fn the_later_layer_wins_under_any_alias() {
    settings! {
        struct Aliased { #[serde(alias = "zport", alias = "Port", alias = "at")] port: u16, #[serde(alias = "db")] database: Login }
        struct Login { user: char, host: char }
    }
    let expected = Ok(Aliased { port: 2, database: Login { user: 'u', host: 'b' } });
    for name in ["port", "zport", "Port", "at"] {
        let text = format!("{name} = 1\ndb = {{ user = 'u', host = 'a' }}");
        for variable in ["APP_PORT", "APP_AT", "APP_ZPORT"] {
            let variables = [(variable, "2"), ("APP_DATABASE_HOST", "b")];
            assert_eq!(load_as(&[("a.toml", &text)], &variables), expected);
        }
    }
    let twice = read::<Aliased>("a.toml", "port = 1\nzport = 2");
    assert_eq!(twice.unwrap_err(), "a.toml:2: zport: port is set too; keep one");
}

#[test]
fn enums_with_data() {
    settings! {
        #[serde(rename_all = "kebab-case")]
        enum Store { InMemory, File(PathBuf), Ring(u8, u8), Bucket { max_age: Duration } }
        enum Open { Known, #[serde(other)] Other }
    }
    let bucket = Store::Bucket { max_age: Duration::from_secs(60) };
    assert_eq!(read_a("a.toml", "a = 'IN_MEMORY'"), Ok(Store::InMemory));
    assert_eq!(read_a("a.toml", "[a.in-memory]"), Ok(Store::InMemory));
    assert_eq!(read_a("a.toml", "a.File = 'x'"), Ok(Store::File("x".into())));
    assert_eq!(read_a("a.ini", "a.ring = 1, 2"), Ok(Store::Ring(1, 2)));
    assert_eq!(read_a("a.ini", "[a.Bucket]\nmax_age = 1min"), Ok(bucket.clone()));
    assert_eq!(
        read_a("a.yaml", "a: [in-memory, file: x]"),
        Ok(vec![Store::InMemory, Store::File("x".into())])
    );
    assert_eq!(read_a("a.ini", "a = new"), Ok(Open::Other));

    let (text, age) = ([("a.toml", "a.file = 'x'")], ("APP_A_BUCKET_MAX_AGE", "60"));
    assert_eq!(load_as(&text, &[age, ("APP_A", "bucket")]), Ok(One { a: bucket }));
    let variants = "one of in-memory, file, ring, bucket";
    let several = load_as::<One<Store>>(&text, &[age]).unwrap_err();
    assert_eq!(several, format!("a.toml:1: a: has several names; expected {variants}"));
    let error = |text| read_a::<Store>("a.toml", text).unwrap_err();
    assert_eq!(error("a = 'disk'"), format!("a.toml:1: a: \"disk\" is not {variants}"));
    assert_eq!(error("[a]\ndisk = 1"), format!("a.toml:2: a.disk: the name is not {variants}"));
    assert_eq!(error("a = []"), format!("a.toml:1: a: a list is not {variants}"));
    assert_eq!(error("a = 'file'"), "a.toml:1: a: file needs settings of its own");
    assert!(
        error("\n[a.bucket]").starts_with("a.toml:2: a.bucket.max_age: is required but not set")
    );
}

#[test]
fn errors_have_their_place() {
    let error = |text| read::<Proxy>("a.toml", text).unwrap_err();
    let port = "a whole number from 0 to 65535";
    assert_eq!(error(""), "server: is required but not set; expected a table");
    assert_eq!(
        error("\n[server]"),
        format!("a.toml:2: server.port: is required but not set; expected {port}")
    );
    assert_eq!(
        error("[server]\nport = 70000"),
        format!("a.toml:2: server.port: \"70000\" is not {port}")
    );
    assert_eq!(error("server.port = [1]"), format!("a.toml:1: server.port: a list is not {port}"));
    assert_eq!(
        error("[server]\nprot = 1"),
        "a.toml:2: server.prot: unknown setting; did you mean server.port?"
    );
    assert_eq!(error("server.port = 1\nother = 1"), "a.toml:2: other: unknown setting");
    assert_eq!(
        error("server.port = 1\n[[backend]]\nhost = '::1'\n[[backend]]\nhost = 'far'"),
        "a.toml:5: backend.#1.host: invalid IP address syntax"
    );
    assert_eq!(
        load_as::<Proxy>(&[], &[("APP_SERVER_PORT", "0640")]).unwrap_err(),
        "APP_SERVER_PORT: server.port: \"0640\" may be decimal or octal; write 640 or 0o640"
    );
    let zero = read_a::<NonZeroU16>("a.ini", "a = 0").unwrap_err();
    assert_eq!(zero, "a.ini:1: a: the value is not a nonzero u16");
    let error = load("a.ini", b"a = \xff").root().deserialize::<One<String>>().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Value);
    assert_eq!(error.to_string(), "a.ini:1: a: the value is not a string in UTF-8");
}

#[test]
fn a_near_miss_gets_a_warning_and_an_inherited_name_is_never_unknown() {
    settings! { struct Lenient { server: One<u8>, timeout: Option<u8> } }
    let mut config = config(&[("a.ini", "timeuot = 1\n[server]\na = 1")], &[]);
    config.load_as::<Lenient>().unwrap();
    let warning = "a.ini:1: warning: timeuot: unknown setting; did you mean timeout?";
    assert_eq!(Vec::from_iter(config.warnings()), [warning]);

    let inherited = read::<Proxy>("a.ini", "[DEFAULT]\nPort = 80\nother = 1\n[server]");
    assert_eq!(inherited.unwrap().server.port, 80);
}

#[test]
fn no_error_quotes_what_was_to_be_a_string() {
    /// It refuses everything, and quotes it in one of several ways.
    #[derive(Clone, Debug, PartialEq)]
    struct Loud<const WAY: u8>;

    impl<'de, const WAY: u8> Deserialize<'de> for Loud<WAY> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let text = String::deserialize(deserializer)?;
            Err(match WAY {
                0 => D::Error::custom(format!("bad key {text}")),
                1 => {
                    D::Error::custom(format!("bad key {text:?} near {}", &text[1..text.len() - 1]))
                }
                _ => D::Error::invalid_value(serde::de::Unexpected::Str(&text), &"a key"),
            })
        }
    }
    settings! { struct Flat<T> { #[serde(flatten)] inner: One<T> } }

    for secret in ["hunter2", "x\\nhunter2", "pg://me:hunter2@far", "!$%&"] {
        let text = &format!("a = \"{secret}\"");
        for error in [
            read_a::<Loud<0>>("a.toml", text).unwrap_err(),
            read_a::<Loud<1>>("a.toml", text).unwrap_err(),
            read_a::<Loud<2>>("a.toml", text).unwrap_err(),
            read_a::<char>("a.toml", text).unwrap_err(),
            read_a::<()>("a.toml", text).unwrap_err(),
            read_a::<One<u8>>("a.toml", text).unwrap_err(),
            read_a::<BTreeMap<String, u8>>("a.toml", text).unwrap_err(),
            read::<Flat<Loud<0>>>("a.toml", text).unwrap_err(),
            read::<Flat<Loud<2>>>("a.toml", text).unwrap_err(),
            read::<Flat<One<u8>>>("a.toml", text).unwrap_err(),
        ] {
            assert!(error.starts_with("a.toml:1: a: "), "{error}");
            assert!(!error.contains("unte") && !error.contains("!$%&"), "{error}");
        }
    }
    assert_eq!(read_a::<Loud<0>>("a.ini", "a = x").unwrap_err(), "a.ini:1: a: bad key ***");
    assert!(!read_a::<Method>("a.ini", "a = getkey=hunter2").unwrap_err().contains("hunter2"));
}

#[test]
fn a_subtree_lends_its_strings() {
    let snapshot = load("a.toml", "[x]\nA = ['b', 'c']\n[y]");
    let node = |name| snapshot.root().find(name).unwrap();
    assert_eq!(node("x").deserialize::<One<Vec<&str>>>().unwrap().a, ["b", "c"]);
    assert_eq!(node("x.A.#1").deserialize::<&[u8]>().unwrap(), b"c");
    assert_eq!(node("y").deserialize::<Option<u8>>().unwrap(), None);
    let error = node("y").deserialize::<u8>().unwrap_err();
    assert_eq!(error.to_string(), "a.toml:3: y: is required but not set");
}

#[test]
fn recursive_types_end() {
    settings! {
        struct Tree { #[serde(default)] max_age: u8, left: Option<Box<Tree>>, #[serde(default)] more: Vec<Tree> }
        struct Lists(Vec<Lists>);
        struct Endless(Option<Box<Endless>>);
    }
    let deep = |depth| format!("{}MaxAge = 1", "left.".repeat(depth));
    let tree = read::<Tree>("a.ini", &deep(100)).unwrap();
    let ages = Vec::from_iter(
        std::iter::successors(Some(&tree), |it| it.left.as_deref()).map(|it| it.max_age),
    );
    assert_eq!((ages.len(), ages[100]), (101, 1));
    let tree: Tree = load_as(&[], &[("APP_MORE_0_LEFT_MAX_AGE", "2")]).unwrap();
    assert_eq!(tree.more[0].left.as_ref().unwrap().max_age, 2);

    for error in [
        read::<Tree>("a.ini", &deep(250)).unwrap_err(),
        read_a::<Lists>("a.ini", "a = x").unwrap_err(),
        read_a::<Endless>("a.ini", "a = x").unwrap_err(),
    ] {
        assert!(error.ends_with("lies within over 256 types"), "{error}");
    }
}
