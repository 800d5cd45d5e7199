//! Typed values.

use crate::load;
use crate::support::Random;
use hyks::internal::config::{Primitive, Type};
use hyks::internal::text::Format;
use std::fmt::Debug;

const INT: Type = Type::Int { bits: 64 };
const SIZE: Type = Type::Size { bits: 64 };
const DURATION: Type = Type::Duration { signed: true };

fn check<T: Primitive + Copy + Debug + PartialEq>(r#type: Type, good: &[(&str, T)], bad: &str) {
    let cases = good.iter().map(|&(text, value)| (text, Ok(Some(value))));
    for (text, expected) in cases.chain(bad.split('|').map(|text| (text, Err(())))) {
        let snapshot = load(format!("a=' {text}\t'").as_bytes(), Format::Env);
        let get =
            |node| r#type.read(From::<&_>::from(node)).map(|it| it.and_then(T::of)).map_err(drop);
        assert_eq!(get(snapshot.root().find(b"a").unwrap()), expected, "{text}");
        assert_eq!(get(snapshot.root()), Ok(None));
    }
}

#[test]
fn booleans() {
    let words = [("TRUE", true), ("yes", true), ("On", true), ("1", true)];
    check(Type::Bool, &words, "|2|y|tru");
    check(Type::Bool, &[("false", false), ("nO", false), ("off", false), ("0", false)], "00");
}

#[test]
fn integers() {
    let good: [(_, i64); _] = [
        ("007", 7),
        ("0089", 89),
        ("1_000", 1000),
        ("30.0", 30),
        ("1.5e1", 15),
        ("1200e-2", 12),
        ("9.007199254740993e15", 9_007_199_254_740_993),
        ("0b11", 3),
        ("+7", 7),
        ("-0x1f", -31),
        ("0o644", 420),
        ("-9223372036854775808", i64::MIN),
    ];
    check(
        INT,
        &good,
        "|-|0x|0o8|0x-1|--1|010|-0_640|1.5|1e-1|1e19|1e|1__0|_1|1_|1 2|80a|9223372036854775808",
    );
    check(
        Type::Uint { bits: 64 },
        &[("0xffff_ffff_ffff_ffff", u64::MAX)],
        "-1|18446744073709551616",
    );
}

#[test]
fn doubles() {
    let good =
        [("1.5", 1.5), ("-2E3", -2e3), (".5", 0.5), ("0x10", 16.0), ("-inf", f64::NEG_INFINITY)];
    check(Type::Double, &good, "|1,5|1e999|1.5x|1_.5|.foo");
    check(Type::Double, &[("1_000.5", 1000.5), ("-.inf", f64::NEG_INFINITY)], "");
}

#[test]
fn sizes() {
    let good =
        [("512", 512_u64), ("7 B", 7), ("64K", 65536), ("1.5 MiB", 3 << 19), ("2gb", 2 << 30)];
    check(SIZE, &good, "|K|-1K|1.5|1.K|1X|1K B|1KBB|1K1|16E");
    check(
        SIZE,
        &[
            ("15.999999999999999999999999E", u64::MAX),
            ("0.1k", 102),
            ("1e3", 1000),
            ("1_000K", 1_024_000),
        ],
        "1e-3",
    );
}

#[test]
fn durations() {
    const S: i64 = 1_000_000_000;
    let good = [("250ms", S / 4), ("1.5s", 3 * S / 2), ("1h 30min", 5400 * S), ("0.25", S / 4)];
    check(DURATION, &good, "|s|1x|1S|-infinity|1h 30|1 2|1h-1s|15251w");
    let good = [("1w1d", 691_200 * S), ("2 m", 120 * S), ("-1us1ns", -1001)];
    check(DURATION, &good, "9223372036854775808ns");
    let good = [
        ("5sec", 5 * S),
        ("500µs", 500_000),
        ("1μs", 1000),
        ("2 days 1hr", 176_400 * S),
        ("1e-3", S / 1000),
    ];
    check(DURATION, &good, "1 fortnight");
    check(DURATION, &[("1M", 2_629_800 * S), ("1y", 31_557_600 * S), ("infinity", i64::MAX)], "");
}

#[test]
fn fractions_are_exact() {
    let mut random = Random::new(1);
    for _ in 0..if cfg!(miri) { 1 } else { 200 } {
        let (whole, billionths) = (random.below(1 << 30), random.below(1_000_000_000));
        let exact = whole as u128 * 1_000_000_000 + billionths as u128;
        let text = format!("{whole}.{billionths:09}");
        check(DURATION, &[(&text, exact as i64)], "");
        check(SIZE, &[(&(text + "G"), ((exact << 30) / 1_000_000_000) as u64)], "");
    }
}
