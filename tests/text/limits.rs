//! Each limit is reached, and passed by one.

use crate::read;
use hyks::internal::config::Error;
use hyks::internal::text::Limit;

fn assert_limit(name: &str, limit: Limit, most: usize, text: impl Fn(usize) -> String) {
    assert_eq!(read(name, text(most)).0.map(|it| it.len()), Ok(1), "{name}");
    for past in [most + 1, 2 * most] {
        let (settings, message) = read(name, text(past));
        assert_eq!(settings, Err(Error::Limit(limit)), "{name}");
        assert!(message.starts_with(&format!("{name}:1: ")) && message.contains(&most.to_string()));
    }
}

#[test]
fn names_and_nesting_have_limits() {
    let parts = |count| vec!["a"; count].join(".");
    for name in ["a.ini", "a.env", "a.properties", "a.toml"] {
        assert_limit(name, Limit::Name, 4096, |len| "a".repeat(len) + "=1");
        assert_limit(name, Limit::Parts, 255, |count| parts(count) + "=1");
    }
    assert_limit("a.json", Limit::Name, 4096, |len| format!(r#"{{"{}":1}}"#, "a".repeat(len)));
    assert_limit("a.json", Limit::Parts, 255, |count| format!(r#"{{"{}":1}}"#, parts(count)));
    let nested = |depth| "[".repeat(depth) + "1" + &"]".repeat(depth);
    assert_limit("a.json", Limit::Nesting, 128, nested);
    assert_limit("a.toml", Limit::Nesting, 128, |depth| format!("a={}", nested(depth)));
    assert!(read("a.toml", format!("a={}", "[}".repeat(100_000))).0.is_err());
}

#[test]
#[cfg_attr(miri, ignore = "long, and safe code")]
fn a_small_file_cannot_expand_without_bound() {
    let long = "s".repeat(4000);
    for (name, text) in [
        ("a.service", format!("[{long}]\n{}", "a=\n".repeat(70_000))),
        ("a.env", format!("A={long}\n{}", "A=${A}${A}${A}${A}\n".repeat(20))),
        ("a.json", format!(r#"{{"{long}": [{}0]}}"#, "0,".repeat(70_000))),
    ] {
        assert_eq!(read(name, text).0, Err(Error::Limit(Limit::Expansion)));
    }
}

#[test]
#[cfg_attr(miri, ignore = "long, and safe code")]
fn the_nodes_have_a_limit() {
    let list = format!("[{}[]]", "[],".repeat(1 << 22));
    assert_eq!(read("a.json", list).0, Err(Error::Limit(Limit::Nodes)));
}

#[test]
fn messages_are_counted_past_a_hundred_and_errors_come_first() {
    let lines = |text: String| Vec::from_iter(read("a", text).1.lines().map(String::from));
    let warnings = |count| String::from_iter((0..count).map(|i| format!("k{i} = x #\n")));
    assert_eq!(lines(warnings(100)).len(), 100);
    let full = lines(warnings(150) + "[");
    assert_eq!((full.len(), &full[100][..]), (101, "... and 51 more"));
    assert!(full[0].starts_with("a:151: the section") && full[99].starts_with("a:99: warning"));
}
