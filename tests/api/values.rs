//! Nodes and their values.

use super::*;
use hyks::FromValue;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::time::Duration;

fn fault<'a, T: FromValue<'a> + Debug>(snapshot: &'a Snapshot, name: &str) -> String {
    let error = snapshot.root().get::<T>(name).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Value);
    error.to_string()
}

#[test]
fn each_type_is_read() -> hyks::Result<()> {
    let snapshot = load("a.ini", b"n = 0x7f\nf = 1.5\nb = Off\nflag\nd = 1h 30min\nraw = \xff");
    let root = snapshot.root();
    assert_eq!((root.get("n")?, root.get("n")?), (Some(127_i8), Some(127_usize)));
    assert_eq!((root.get("f")?, root.get("f")?), (Some(1.5_f32), Some(1.5_f64)));
    assert_eq!((root.get("b")?, root.get("flag")?), (Some(false), Some(true)));
    assert_eq!((root.get("b")?, root.get("flag")?), (Some("Off"), Some("")));
    assert_eq!(root.get("d")?, Some(Duration::from_secs(5400)));
    assert_eq!(root.get("n")?, Some(Size(127)));
    let raw = OsStr::from_bytes(b"\xff");
    assert_eq!((root.get("raw")?, root.get("raw")?), (Some(raw), Some(Path::new(raw))));
    assert_eq!(root.find("flag").unwrap().value(), None);
    assert_eq!(root.get::<u8>("absent")?, None);
    Ok(())
}

#[test]
fn a_wrong_value_is_an_error_with_its_place() {
    let snapshot = load("a.ini", b"n = 128\nf = 1e39\nd = -1s\nflag\npassword = hunter\xff");
    let faults = [
        fault::<i8>(&snapshot, "n"),
        fault::<f32>(&snapshot, "f"),
        fault::<Duration>(&snapshot, "d"),
        fault::<u8>(&snapshot, "flag"),
        fault::<&str>(&snapshot, "password"),
    ];
    let expected = [
        r#"a.ini:1: n: "128" is not a whole number from -128 to 127"#,
        r#"a.ini:2: f: "1e39" is not a number that fits a float"#,
        r#"a.ini:3: d: "-1s" is not a duration such as 250ms or 1h 30min, from 0 to 292 years"#,
        "a.ini:4: flag: has no value; expected a whole number from 0 to 255",
        "a.ini:5: password: the value is not a string in UTF-8",
    ];
    assert_eq!(faults, expected);
}

#[test]
fn a_list_is_no_single_value_even_above_one() {
    let mut config = Config::new('.').unwrap();
    config.add_text("a.ini", "port = 80\nrepeated = 1\nrepeated = 2", None).unwrap();
    config.add_text("b.toml", "port = [1, 2]\nhost = ['a']", None).unwrap();
    let snapshot = config.load().unwrap();
    let expected = "b.toml:1: port: a list is not a whole number from 0 to 65535";
    assert_eq!(fault::<u16>(&snapshot, "port"), expected);
    assert_eq!(fault::<&Path>(&snapshot, "host"), "b.toml:2: host: a list is not a string");
    assert_eq!(snapshot.root().get("repeated").unwrap(), Some(2));
}

#[test]
fn items_are_elements_or_pieces() {
    let snapshot = load("a.toml", "a = [1, 'x', {b = 2}]\ncommas = '3 , y'\nempty = []");
    let items = |name| {
        let items = snapshot.root().find(name).unwrap().items::<u8>();
        Vec::from_iter(items.map(|item| item.map_err(|error| error.to_string())))
    };
    let not_a_number = |start| Err(format!("{start} is not a whole number from 0 to 255"));
    let table = Err("a.toml:1: a.#2: is not a single value".into());
    assert_eq!(items("a"), [Ok(1), not_a_number(r#"a.toml:1: a.#1: "x""#), table]);
    assert_eq!(items("commas"), [Ok(3), not_a_number(r#"a.toml:2: commas: "y""#)]);
    assert_eq!(items("empty"), []);
}

#[test]
fn a_prefix_is_a_node_without_a_setting() {
    let snapshot = load("a.ini", "[db]\nz = 1\na.b = 2\n[]\ndb.#0 = 3\nlog.level = 4");
    let db = snapshot.root().find("db").unwrap();
    assert_eq!(Vec::from_iter(db.children().map(Node::path)), ["db.#0", "db.a", "db.z"]);
    assert_eq!(db.get("a.b").unwrap(), Some(2));
    let log = snapshot.root().find("log").unwrap();
    assert_eq!(
        (log.parse::<bool>().unwrap(), log.value(), log.origins().next()),
        (None, None, None)
    );
}
