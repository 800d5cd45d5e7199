//! Typed values.

use crate::load;
use crate::support::Random;
use hyks::internal::config::{Error, Node};
use hyks::internal::text::Format;
use std::fmt::Debug;

type Getter<T> = fn(&Node) -> Result<Option<T>, Error>;

fn check<T: Copy + Debug + PartialEq>(get: Getter<T>, good: &[(&str, T)], bad: &str) {
    let cases = good.iter().map(|&(text, value)| (text, Ok(Some(value))));
    for (text, expected) in cases.chain(bad.split('|').map(|text| (text, Err(Error::Value)))) {
        let snapshot = load(format!("a=' {text}\t'").as_bytes(), Format::Env);
        assert_eq!(get(snapshot.root().find(b"a").unwrap()), expected, "{text}");
        assert_eq!(get(snapshot.root()), Ok(None));
    }
}

#[test]
fn booleans() {
    let words = [("TRUE", true), ("yes", true), ("On", true), ("1", true)];
    check(Node::to_bool, &words, "|2|y|tru");
    check(Node::to_bool, &[("false", false), ("nO", false), ("off", false), ("0", false)], "00");
}

#[test]
fn integers() {
    let good = [
        ("010", 10),
        ("+7", 7),
        ("-0x1f", -31),
        ("0o644", 420),
        ("-9223372036854775808", i64::MIN),
    ];
    check(Node::to_int, &good, "|-|0x|0o8|0x-1|--1|1.0|1e3|1_000|1 2|80a|9223372036854775808");
    check(Node::to_uint, &[("0xffffffffffffffff", u64::MAX)], "-1|18446744073709551616");
}

#[test]
fn doubles() {
    let good =
        [("1.5", 1.5), ("-2E3", -2e3), (".5", 0.5), ("0x10", 16.0), ("-inf", f64::NEG_INFINITY)];
    check(Node::to_double, &good, "|1,5|1e999|1.5x");
}

#[test]
fn sizes() {
    let good = [("512", 512), ("7 B", 7), ("64K", 65536), ("1.5 MiB", 3 << 19), ("2gb", 2 << 30)];
    check(Node::to_size, &good, "|K|-1K|1.5|1.K|1X|1K B|1KBB|1K1|16E");
    check(Node::to_size, &[("15.999999999999999999999999E", u64::MAX), ("0.1k", 102)], "1e3");
}

#[test]
fn durations() {
    const S: i64 = 1_000_000_000;
    let good = [("250ms", S / 4), ("1.5s", 3 * S / 2), ("1h 30min", 5400 * S), ("0.25", S / 4)];
    check(Node::to_duration, &good, "|s|1x|1M|1h 30|1 2|1h-1s|15251w");
    let good = [("1w1d", 691_200 * S), ("2 m", 120 * S), ("-1us1ns", -1001)];
    check(Node::to_duration, &good, "9223372036854775808ns");
}

#[test]
fn fractions_are_exact() {
    let mut random = Random::new(1);
    for _ in 0..if cfg!(miri) { 1 } else { 200 } {
        let (whole, billionths) = (random.below(1 << 30), random.below(1_000_000_000));
        let exact = whole as u128 * 1_000_000_000 + billionths as u128;
        let text = format!("{whole}.{billionths:09}");
        check(Node::to_duration, &[(&text, exact as i64)], "");
        check(Node::to_size, &[(&(text + "G"), ((exact << 30) / 1_000_000_000) as u64)], "");
    }
}
