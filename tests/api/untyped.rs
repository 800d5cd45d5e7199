//! Reading into types that hide their fields: `flatten`, and tagged and untagged enums.

use super::*;
use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::time::Duration;

settings! {
    struct Flat<T> { #[serde(flatten)] inner: T }

    #[serde(untagged)]
    enum Any { Bool(bool), Int(i64), Float(f64), Text(String), List(Vec<Any>), Table(BTreeMap<String, Any>) }

    #[serde(tag = "type", rename_all = "lowercase", deny_unknown_fields)]
    enum Store { Memory {}, Redis { port: u16, pin: String, idle_time: Option<Duration> } }
}

fn redis(port: u16, pin: &str, idle_time: Option<u64>) -> Store {
    Store::Redis { port, pin: pin.into(), idle_time: idle_time.map(Duration::from_secs) }
}

#[test]
fn a_flattened_field_reads_what_a_plain_one_does() {
    settings! { enum Level { Low, High } }
    macro_rules! compare {
        ($label:ident, $text:ident: $($type:ty),*) => {$(
            let flat = read::<Flat<One<$type>>>($label, &$text).map(|it| it.inner.a);
            assert_eq!(flat.ok(), read_a::<$type>($label, &$text).ok(), "{}", $text);
            let optional = read::<Flat<Option<One<$type>>>>($label, &$text).map(|it| it.inner);
            match read::<One<$type>>($label, &$text) {
                Ok(plain) => assert_eq!(optional, Ok(Some(plain)), "{}", $text),
                Err(error) if error.contains("not set") => assert!(!matches!(optional, Ok(Some(_)))),
                Err(_) => assert!(optional.is_err(), "{}: {optional:?}", $text),
            }
        )*};
    }
    let values = "80|70000|-1|007|0640|1_000|1e3|1.5|1.10|-0|true|yes|1|64K|30s|1, 2|[1]|[]|HIGH|[::1]:80|\
        99999999999999999999|";
    for value in values.split('|') {
        let typed = if value.starts_with("[:") || value == "-0" { "x" } else { value };
        for (label, text) in [
            ("a.ini", format!("a = {value}")),
            ("a.toml", format!("a = '{value}'")),
            ("a.yaml", format!("a: {typed}")),
        ] {
            compare!(label, text: bool, u16, i64, f64, String, PathBuf, Size, Duration, Level, SocketAddr);
            compare!(label, text: Vec<u8>, Vec<String>, Option<u16>, (u8, String));
        }
    }
}

#[test]
fn a_flattened_option_is_none_only_if_nothing_of_it_is_set() {
    settings! {
        struct Tls { port: u16, pin: String, idle_time: Duration, peer: Option<SocketAddr> }
        struct Server {
            name: String,
            #[serde(flatten)] tls: Option<Tls>,
            #[serde(flatten)] more: Option<One<Any>>,
            #[serde(flatten)] rest: BTreeMap<String, Any>,
        }
        #[serde(tag = "type")]
        enum Tagged { Server(Server) }
        #[serde(untagged)]
        enum Untagged { Port(u16), Server(Server) }
    }
    let server = |rest: &str| {
        let text = format!("[a]\nname = x\ntype = Server\n{rest}");
        let plain = read_a::<Server>("a.ini", &text).map(|it| (it.tls, it.more));
        let flat = read::<Flat<One<Vec<Server>>>>("a.ini", &text).map(|it| it.inner.a[0].clone());
        let tagged = read_a("a.ini", &text).map(|Tagged::Server(it)| it);
        let untagged = read_a("a.ini", &text).map(|it| match it {
            Untagged::Server(it) => it,
            Untagged::Port(_) => panic!("a table is no port"),
        });
        let nested =
            read::<Flat<Option<One<Server>>>>("a.ini", &text).map(|it| it.inner.unwrap().a);
        for (at, other) in [flat, tagged, untagged, nested].into_iter().enumerate() {
            assert_eq!(other.map(|it| (it.tls, it.more)).ok(), plain.clone().ok(), "{at}: {rest}");
        }
        plain
    };
    let tls = Tls { port: 80, pin: "80".into(), idle_time: Duration::from_secs(2), peer: None };
    let (all, more) = ("port = 80\npin = 80\nIdleTime = 2s", One { a: Any::Text("x".into()) });
    assert_eq!(server("other = 1"), Ok((None, None)));
    assert_eq!(server("a = x"), Ok((None, Some(more.clone()))));
    assert_eq!(server(&format!("a = x\n{all}")), Ok((Some(tls.clone()), Some(more))));
    for (text, error) in [
        ("port = 70000", "a.ini:4: a.port: \"70000\" is not a whole number from 0 to 65535"),
        ("port = 80\npin = x", "a.ini:1: a.idle_time: is required but not set"),
        (&format!("{all}\npeer = far"), "a.ini:7: a.peer: invalid socket address syntax"),
    ] {
        assert_eq!(server(text), Err(error.into()));
    }
    let variables = [("APP_PORT", "80"), ("APP_PIN", "80"), ("APP_IDLE_TIME", "2s")];
    assert_eq!(load_as(&[], &variables), Ok(Flat { inner: Some(tls) }));

    settings! { struct Outer { port: u16, #[serde(flatten)] inner: Option<One<u8>> } }
    let outer = |text| read::<Flat<Option<Outer>>>("a.ini", text).map(|it| it.inner);
    assert_eq!(outer("port = 1"), Ok(Some(Outer { port: 1, inner: None })));
    assert_eq!(outer("port = 1\na = 0x2"), Ok(Some(Outer { port: 1, inner: Some(One { a: 2 }) })));
    assert_eq!(
        outer("port = 1\na = x").unwrap_err(),
        "a.ini:2: a: \"x\" is not a whole number from 0 to 255"
    );

    let store = |text| read::<Flat<Option<Store>>>("a.ini", text).map(|it| it.inner);
    assert_eq!(store("other = 1"), Ok(None));
    assert_eq!(store("type = Redis\nport = 1\npin = 1"), Ok(Some(redis(1, "1", None))));
    for text in ["type = disk", "type = redis\nport = 1", "type = redis\nport = x\npin = x"] {
        assert!(store(text).is_err(), "{text}");
    }
}

#[test]
fn other_types_may_still_swallow_a_failure() {
    fn or_zero<'de, D: serde::Deserializer<'de>>(value: D) -> Result<u8, D::Error> {
        Ok(serde::Deserialize::deserialize(value).unwrap_or(0))
    }
    settings! {
        #[serde(untagged)]
        enum Peer { Tcp { port: u16, host: String }, Unix { path: String }, Unknown {} }
        struct Link { port: u16, #[serde(deserialize_with = "or_zero")] level: u8, peer: Peer }
    }
    let unix = Peer::Unix { path: "p".into() };
    for (text, peer) in [
        ("path = 'p'", unix.clone()),
        ("port = 1, path = 'p'", unix),
        ("port = 'x', host = 'h'", Peer::Unknown {}),
    ] {
        let table = format!("a = {{ {text} }}");
        assert_eq!(read_a("a.toml", &table), Ok(peer.clone()));
        assert_eq!(read_a("a.toml", &table), Ok(Flat { inner: peer.clone() }));
        let text = format!("port = 1\nlevel = 'x'\npeer = {{ {text} }}");
        assert_eq!(
            read("a.toml", &text),
            Ok(Flat { inner: Some(Link { port: 1, level: 0, peer }) })
        );
    }
}

#[test]
fn a_table_that_fits_only_a_later_variant_is_no_error() {
    fn or_none<'de, D: serde::Deserializer<'de>, T: DeserializeOwned>(
        value: D,
    ) -> Result<Option<T>, D::Error> {
        Ok(T::deserialize(value).ok())
    }
    settings! {
        struct Tcp { host: String, port: u16 }
        #[serde(untagged)]
        enum CatchAll { Tcp(Tcp), Other(serde::de::IgnoredAny) }
        #[serde(untagged, expecting = "a peer")]
        enum Worded { Tcp(Tcp), Host { host: String } }
        #[serde(untagged)]
        enum Mixed { Store(Store), Flat(Flat<Tcp>), Host { host: String } }
        struct Lenient<T: DeserializeOwned> { #[serde(deserialize_with = "or_none", bound = "")] a: Option<T> }
    }
    let host = || String::from("h");
    for rest in ["", ", port = 'http'", ", port = 70000", ", type = 'disk'"] {
        let text = &format!("a = {{ host = 'h'{rest} }}");
        assert_eq!(read_a("a.toml", text), Ok(CatchAll::Other(serde::de::IgnoredAny)));
        assert_eq!(read_a("a.toml", text), Ok(Worded::Host { host: host() }));
        assert_eq!(read_a("a.toml", text), Ok(Flat { inner: Worded::Host { host: host() } }));
        assert_eq!(read_a("a.toml", text), Ok(Mixed::Host { host: host() }));
        assert_eq!(read("a.toml", text), Ok(Flat { inner: Lenient::<Tcp> { a: None } }));
        let list = &format!("a = [{{ host = 'h'{rest} }}]");
        assert_eq!(read("a.toml", list), Ok(Flat { inner: Lenient::<Vec<Store>> { a: None } }));
        let others = vec![CatchAll::Other(serde::de::IgnoredAny)];
        assert_eq!(read("a.toml", list), Ok(Flat { inner: One { a: others } }));
    }
}

#[test]
fn a_type_that_takes_anything_gets_what_was_written() {
    let any = |label, text| read_a::<Any>(label, text).unwrap();
    let text = |text: &str| Any::Text(text.into());
    assert_eq!(any("a.toml", "a = ['80', 80, 80.0, true, 'true', '[1]']"), {
        let numbers = [Any::Int(80), Any::Float(80.0), Any::Bool(true)];
        Any::List([&[text("80")], &numbers[..], &[text("true"), text("[1]")]].concat())
    });
    assert_eq!(any("a.ini", "a = -80"), Any::Int(-80));
    assert_eq!(any("a.ini", "a = 0.25"), Any::Float(0.25));
    assert_eq!(any("a.ini", "a = [1]"), Any::List(vec![Any::Int(1)]));
    for value in ["007", "1.10", "1e3", "+1", "-0", "no", "a, b", "99999999999999999999"] {
        assert_eq!(read_a("a.ini", &format!("a = {value}")), Ok(text(value)));
    }
}

#[test]
fn equal_values_may_be_of_different_types() {
    settings! { struct Mixed { port: u16, pin: String, any: Any, again: String } }
    let mixed = Mixed { port: 1234, pin: "1234".into(), any: Any::Int(1234), again: "1234".into() };
    let variables = ["APP_PORT", "APP_PIN", "APP_ANY", "APP_AGAIN"].map(|name| (name, "1234"));
    assert_eq!(load_as(&[], &variables), Ok(Flat { inner: mixed }));
}

#[test]
fn tagged_enums() {
    settings! {
        #[serde(tag = "kind", content = "with")]
        enum Adjacent { Wait(Duration), Pin { pin: String } }
    }
    let ini =
        "[DEFAULT]\nport = 1\n[a]\ntype = Redis\npin = 007\nIdleTime = 1min\n[b]\ntype = memory";
    let stores = [("a".to_owned(), redis(1, "007", Some(60))), ("b".to_owned(), Store::Memory {})];
    assert_eq!(read("a.ini", ini), Ok(BTreeMap::from(stores)));
    assert_eq!(
        read_a("a.ini", "[a]\nwith = 2s\nkind = wait"),
        Ok(Adjacent::Wait(Duration::from_secs(2)))
    );
    assert_eq!(
        read_a("a.ini", "[a]\nwith.pin = 7\nkind = Pin"),
        Ok(Adjacent::Pin { pin: "7".into() })
    );
}

#[test]
fn untagged_enums() {
    settings! {
        #[serde(untagged)]
        enum Listen { Port(u16), Full { port: u16, pin: String, tls: bool, wait: Duration }, Name(String) }
    }
    assert_eq!(read_a("a.ini", "a = 80"), Ok(Listen::Port(80)));
    assert_eq!(read_a("a.toml", "a = '80'"), Ok(Listen::Name("80".into())));
    assert_eq!(read_a("a.ini", "a = 70000"), Ok(Listen::Name("70000".into())));
    let full = Listen::Full { port: 80, pin: "80".into(), tls: true, wait: Duration::from_secs(2) };
    assert_eq!(read_a("a.ini", "[a]\nport = 80\npin = 80\ntls = yes\nwait = 2s"), Ok(full));
    assert_eq!(
        read_a::<Listen>("a.ini", "\n[a]\nport = 80").unwrap_err(),
        "a.ini:2: a: data did not match any variant of untagged enum Listen"
    );
}

#[test]
fn variables_reach_hidden_fields() {
    let variables =
        [("APP_A_TYPE", "redis"), ("APP_A_PORT", "1"), ("APP_A_PIN", ""), ("APP_A_IDLE_TIME", "2")];
    let expected = One { a: redis(1, "", Some(2)) };
    assert_eq!(load_as(&[], &variables), Ok(expected.clone()));
    let text = [("a.toml", "[a]\ntype = 'memory'")];
    assert_eq!(load_as(&text, &variables), Ok(Flat { inner: expected }));

    let text = [("a.toml", "[a.main]\ntype = 'redis'\nport = 1")];
    let variables = [("APP_A_MAIN_PIN", "2"), ("APP_A_NEW__TYPE", "memory")];
    let stores = [("main".to_owned(), redis(1, "2", None)), ("new".to_owned(), Store::Memory {})];
    assert_eq!(load_as(&text, &variables), Ok(One { a: BTreeMap::from(stores) }));

    let text = [("a.toml", "[[a]]\ntype = 'redis'\nport = 1")];
    let variables = [("APP_A_0_PIN", "2"), ("APP_A_1_TYPE", "memory")];
    let expected = One { a: vec![redis(1, "2", None), Store::Memory {}] };
    assert_eq!(load_as(&text, &variables), Ok(expected.clone()));
    assert_eq!(load_as(&text, &variables), Ok(Flat { inner: expected }));
    assert_eq!(load_as(&[("a.env", "A=1")], &[]), Ok(Flat { inner: One { a: 1 } }));
}

#[test]
fn flattened_maps_and_sections() {
    settings! { struct Rest { #[serde(default)] port: u16, #[serde(flatten)] rest: BTreeMap<String, String> } }
    let rest = BTreeMap::from([("b".into(), "1".into()), ("c".into(), "true".into())]);
    assert_eq!(read("a.yaml", "port:\nb: 1\nc: true"), Ok(Rest { port: 0, rest }));
    let codes = One { a: BTreeMap::from([(404_u16, true)]) };
    assert_eq!(read("a.ini", "a.404 = on"), Ok(Flat { inner: codes }));
    for (text, count) in [("[a]\na = 1", 1), ("[a]\na = 1\n[a]\na = 1", 2)] {
        assert_eq!(read("a.ini", text), Ok(Flat { inner: One { a: vec![One { a: 1 }; count] } }));
    }
}

#[test]
fn errors_have_their_place() {
    settings! {
        #[serde(deny_unknown_fields)]
        struct Strict { #[serde(flatten)] inner: One<u8> }
        struct Hosts { name: String, to: SocketAddr, from: SocketAddr }
    }
    let error = |rest| {
        read_a::<Store>("a.ini", &format!("[a]\ntype = redis\npin = 1\n{rest}")).unwrap_err()
    };
    assert_eq!(
        error("port = 70000"),
        "a.ini:4: a.port: \"70000\" is not a whole number from 0 to 65535"
    );
    assert_eq!(error("prot = 1"), "a.ini:4: a.prot: unknown setting; did you mean a.port?");
    assert_eq!(
        error("port.x = 1"),
        "a.ini:4: a.port: a table is not a whole number from 0 to 65535"
    );
    assert_eq!(error(""), "a.ini:1: a.port: is required but not set");
    let tag = read_a::<Store>("a.ini", "[a]\ntype = disk").unwrap_err();
    assert_eq!(tag, "a.ini:2: a.type: \"disk\" is not one of memory, redis");
    assert_eq!(read::<Strict>("a.ini", "a = 1\nb = 2").unwrap_err(), "a.ini:2: b: unknown setting");
    let nested =
        read::<Flat<One<Vec<One<u8>>>>>("a.toml", "[[a]]\na = 1\n[[a]]\nb = 2\n[[a]]\na = 3");
    assert_eq!(nested.unwrap_err(), "a.toml:3: a.#1.a: is required but not set");
    let address = read::<Flat<Hosts>>("a.ini", "name = x\nto = far\nfrom = [::1]:1").unwrap_err();
    assert_eq!(address, "a.ini:2: to: invalid socket address syntax");
}

#[test]
fn the_search_for_lost_values_has_a_limit() {
    let text = format!("a = [{}]", "{ b = 'x' }, ".repeat(3000));
    let all = load_as::<Flat<Option<One<Vec<Any>>>>>(&[("a.toml", &text)], &[]).unwrap();
    assert_eq!(all.inner.unwrap().a.len(), 3000);
}

#[test]
fn the_search_for_other_spellings_has_a_limit() {
    settings! {
        #[serde(untagged)]
        enum Named { New { name: u8 }, Old { #[serde(rename = "Name")] name: u8 } }
    }
    let text = format!("a = [{}]", "{ Name = 1 }, ".repeat(300));
    let all = load_as::<Flat<One<Vec<Named>>>>(&[("a.toml", &text)], &[]).unwrap();
    assert_eq!(all.inner.a, vec![Named::Old { name: 1 }; 300]);
}

/// Each item is read again by itself. Reading all again for each would pass the limit.
#[test]
fn many_items_take_linear_time() {
    let item = |at| format!("[a]\ntype = redis\nport = {at}\npin = {at}\nidle_time = {at}s\n");
    let text = String::from_iter((0..3000).map(item));
    let stores = load_as::<One<Vec<Store>>>(&[("a.ini", &text)], &[]).unwrap().a;
    assert!(stores.into_iter().eq((0..3000).map(|at| redis(at, &at.to_string(), Some(at.into())))));
}

#[test]
fn a_value_is_no_table_of_defaults() {
    settings! {
        #[serde(untagged)]
        enum Limit { Rate { #[serde(default)] burst: u8 } }
        #[serde(untagged)]
        enum Wait { Fixed(Duration), Growing { #[serde(default)] factor: u8 } }
    }
    for label in ["a.toml", "a.ini"] {
        assert!(read_a::<Limit>(label, "a = 3").unwrap_err().contains(":1: a: "));
        assert_eq!(read_a(label, "a = 3"), Ok(Wait::Fixed(Duration::from_secs(3))));
    }
}
