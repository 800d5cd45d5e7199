//! Configs through their Rust types. `c-tests/config` covers files, bound structs and watching.

mod editing;
mod fields;
mod keys;
mod layers;
mod numbers;
mod rules;
#[path = "../support/mod.rs"]
mod support;

use hyks::internal::config::{Config, Detail, Flags, Snapshot};
use hyks::internal::text::Format;

fn load(text: &[u8], format: Format) -> Snapshot {
    let mut config = Config::new(b'.', Detail::Settings).unwrap();
    config.add_text(b"text", text, Some(format), Flags::default()).unwrap();
    assert_eq!(config.load(), Ok(true), "{:?}", config.message());
    config.current().get().unwrap()
}

#[test]
fn readers_see_whole_snapshots_in_order() {
    let rounds = if cfg!(miri) { 4 } else { 300 };
    let mut config = Config::new(b'.', Detail::Settings).unwrap();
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
                    let [a, b] = [b"a", b"b"].map(|name| {
                        str::from_utf8(root.find(name).unwrap().value().unwrap())
                            .unwrap()
                            .parse::<u64>()
                            .unwrap()
                    });
                    assert!(a == b && a > seen);
                    seen = a;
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
