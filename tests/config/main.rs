//! Configs through their Rust types. `c-tests/config` covers files, bound structs and watching.

mod fields;
mod keys;
mod layers;
mod numbers;
#[path = "../support/mod.rs"]
mod support;

use hyks::internal::config::{Config, Field, Flags, Kind, Snapshot};
use hyks::internal::text::{Content, Document, Error, Format, Id, Sink};

fn load(text: &[u8], format: Format) -> Snapshot {
    let mut config = Config::new(b'.').unwrap();
    config.add_text(b"text", text, Some(format), Flags::default()).unwrap();
    assert_eq!(config.load(), Ok(true), "{:?}", config.message());
    config.current().get().unwrap()
}

#[test]
fn a_program_may_supply_the_reader_of_yaml() {
    fn read(bytes: &[u8], sink: &mut dyn Sink) -> Result<(), Error> {
        let mut document: Document = Document::new()?;
        let list = document.insert(Id::ROOT, b"items", Content::Array, 1).unwrap();
        for (line, item) in (1..).zip(bytes.split(|&byte| byte == b'\n')) {
            document.push(list, Content::Scalar(&item[2..]), line).unwrap();
        }
        document.flatten(sink)
    }
    let mut config = Config::new(b'/').unwrap();
    config.set_yaml_reader(read);
    config.add_text(b"a.yml", b"- x\n- y", None, Flags::default()).unwrap();
    assert_eq!(config.load(), Ok(true));
    let snapshot = config.current().get().unwrap();
    let origin = snapshot.root().find(b"items/#1").unwrap().origin(0).unwrap();
    assert_eq!((origin.source, origin.line, origin.value()), (c"a.yml", 2, Some(&b"y"[..])));
}

#[test]
fn a_secret_without_its_equals_sign_is_not_quoted() {
    let mut config = Config::new(b'.').unwrap();
    let (name, kind) = (b"db.password".to_vec(), Kind::String);
    let field = Field { name, fallback: None, kind, optional: true, secret: true };
    config.set_fields(vec![field]).unwrap();
    let text = b"[db]\npassword hunter2\npassword hunter2\npassword\thunter2=\npasswords = 1";
    config.add_text(b"text", text, None, Flags { strict: true, optional: false }).unwrap();
    assert!(config.load().is_err());
    let message = config.message().to_str().unwrap();
    assert!(!message.contains("hunter2"), "{message}");
    assert!(message.contains("text:2: db.password ...: unknown setting"), "{message}");
    assert!(message.contains("text:3: warning: db.password ...: is also set"), "{message}");
    assert!(message.contains("text:5: db.passwords: unknown setting"), "{message}");
}

#[test]
fn readers_see_whole_snapshots_in_order() {
    let rounds = if cfg!(miri) { 4 } else { 300 };
    let mut config = Config::new(b'.').unwrap();
    std::thread::scope(|scope| {
        for current in [config.current().clone(), config.current().clone()] {
            scope.spawn(move || {
                let (mut held, mut seen) = (None, 0);
                while seen < rounds {
                    if !current.refresh(&mut held) {
                        std::thread::yield_now();
                        continue;
                    }
                    let root = held.as_ref().unwrap().root();
                    let [a, b] = [b"a", b"b"].map(|name| root.find(name).unwrap().to_uint());
                    assert!(a == b && a.unwrap() > Some(seen));
                    seen = a.unwrap().unwrap();
                }
            });
        }
        for round in 1..=rounds {
            for name in [b"a", b"b"] {
                config.set(name, Some(round.to_string().as_bytes())).unwrap();
            }
            assert_eq!(config.load(), Ok(true));
        }
    });
}
