//! Configs through their Rust types. `c-tests/config` covers files, bound structs and watching.

mod fields;
mod keys;
mod layers;
mod numbers;
#[path = "../support/mod.rs"]
mod support;

use hyks::internal::config::{Config, Field, Flags, Kind, Snapshot};
use hyks::internal::text::Format;

fn load(text: &[u8], format: Format) -> Snapshot {
    let mut config = Config::new(b'.').unwrap();
    config.add_text(b"text", text, Some(format), Flags::default()).unwrap();
    assert_eq!(config.load(), Ok(true), "{:?}", config.message());
    config.current().get().unwrap()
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
