//! Names and values as regular expressions, in the syntax that ECMAScript, Python and RE2 share.

use crate::base::display;
use crate::config::{Field, Shape, Type, Value, parse};
use std::fmt::{self, Display, Formatter, Write};

const DIGITS: &str = "[0-9]+(_[0-9]+)*";

/// `text` as it is, or in any case.
fn literal(text: &str, ignores_case: bool) -> impl Display {
    display::from_fn(move |f| {
        text.chars().try_for_each(|it| match it {
            'a'..='z' | 'A'..='Z' if ignores_case => {
                write!(f, "[{}{}]", it.to_ascii_lowercase(), it.to_ascii_uppercase())
            }
            _ if r"\^$.*+?()[]{}|".contains(it) => write!(f, "\\{it}"),
            _ => f.write_char(it),
        })
    })
}

fn any_of<T: Display>(choices: impl Iterator<Item = T> + Clone) -> impl Display {
    display::from_fn(move |f| {
        for (position, choice) in choices.clone().enumerate() {
            write!(f, "{}{choice}", if position == 0 { '(' } else { '|' })?;
        }
        f.write_char(')')
    })
}

/// Any of `words`, in any case.
fn words<'a>(words: impl Iterator<Item = &'a str> + Clone) -> impl Display {
    any_of(words.map(|word| literal(word, true)))
}

/// The start of a key that spells `name`. If it `is_relaxed`, then case, `-` and `_` are ignored.
pub fn name(name: &str, separator: char, is_relaxed: bool) -> impl Display {
    display::from_fn(move |f| {
        if !is_relaxed {
            return write!(f, "^{}", literal(name, false));
        }
        let gap = match separator {
            '-' => "_*",
            '_' => "-*",
            _ => "[-_]*",
        };
        write!(f, "^{gap}")?;
        let mut letters = name.chars().filter(|&it| it == separator || !"-_".contains(it));
        letters.try_for_each(|it| write!(f, "{}{gap}", literal(it.encode_utf8(&mut [0; 4]), true)))
    })
}

/// The byte between the parts of a name.
pub fn separator(separator: char) -> impl Display {
    display::from_fn(move |f| literal(separator.encode_utf8(&mut [0; 4]), false).fmt(f))
}

/// The texts that spell a value of a type that is not itself text.
pub fn value(r#type: &Type) -> impl Display {
    let mantissa = display::from_fn(|f| write!(f, r"({DIGITS}(\.{DIGITS})?|\.{DIGITS})"));
    display::from_fn(move |f| {
        let (exponent, prefixed) = ("[eE][-+]?[0-9]+", "0[xX][0-9a-fA-F_]+|0[oO][0-7_]+|0b[01_]+");
        let decimal = format_args!("{mantissa}({exponent})?");
        let integer = format_args!(r"{DIGITS}(\.0+)?|{mantissa}{exponent}|{prefixed}");
        match r#type {
            Type::Bytes | Type::Utf8 | Type::String => Ok(()),
            Type::Bool => words(parse::BOOLEANS.into_iter()).fmt(f),
            Type::Enum { words: all } => words(all.iter().flat_map(|it| str::from_utf8(it))).fmt(f),
            Type::Int { .. } | Type::Uint { .. } => write!(f, "[-+]?({integer})"),
            Type::Mode => f.write_str("(0o)?[0-7]+(_[0-7]+)*"),
            Type::Float | Type::Double => {
                let words = words(["inf", "infinity", "nan", ".inf", ".nan"].into_iter());
                write!(f, r"[-+]?({decimal}|[0-9]+\.({exponent})?|{prefixed}|{words})")
            }
            Type::Size { .. } => {
                write!(f, r"(\+?({integer})|{DIGITS}\s*[bB]|{decimal}\s*[kKmMgGtTpPeE][iI]?[bB]?)")
            }
            Type::Duration { .. } => {
                let units = any_of(parse::UNITS.iter().flat_map(|(words, _)| words.iter()));
                let infinity = literal("infinity", true);
                write!(f, r"([-+]?({decimal}|({decimal}\s*{units}\s*)+)|{infinity})")
            }
        }
    })
}

/// The lowest and the highest whole number that `field` takes: of bytes, of nanoseconds, or with the
/// digits of a mode. `None` if it is no number, or has no bounds worth stating.
pub fn range(field: &Field) -> Option<(i128, i128)> {
    let Shape::Value(r#type) = &field.shape else { return None };
    let is_bounded = field.min.is_some() || field.max.is_some();
    let (lowest, highest) = match *r#type {
        Type::Int { bits } => (-1 << (bits - 1), (1 << (bits - 1)) - 1),
        Type::Uint { bits } | Type::Size { bits } => (0, (1 << bits) - 1),
        Type::Mode => (0, 0o7777),
        Type::Duration { .. } if is_bounded => (i64::MIN.into(), i64::MAX.into()),
        Type::Float | Type::Double if is_bounded => (-i128::MAX, i128::MAX),
        _ => return None,
    };
    let whole = |value, round: fn(f64) -> f64| match value {
        Value::Int(number) => number.into(),
        Value::Uint(number) => number.into(),
        Value::Double(number) => (round(number) as i128).max(-i128::MAX),
        Value::Text(_) | Value::Bool(_) => 0,
    };
    let min = field.min.as_ref().map_or(lowest, |it| whole(it.value, f64::ceil));
    let max = field.max.as_ref().map_or(highest, |it| whole(it.value, f64::floor));
    let digits = |mode: i128| (0..4).map(|at| (mode >> (3 * at) & 7) * 10_i128.pow(at)).sum();
    Some(if *r#type == Type::Mode { (digits(min), digits(max)) } else { (min, max) })
}

/// Texts that look like values of a type, but are refused. Only plain digits with at most one unit are
/// compared with the [`range`].
pub fn refused(r#type: &Type, (min, max): (i128, i128)) -> impl Display {
    let count = move |unit: u64| {
        let unit = i128::from(unit);
        outside(-(-min).div_euclid(unit), max.div_euclid(unit))
    };
    display::from_fn(move |f| match r#type {
        Type::Int { .. } | Type::Uint { .. } => write!(f, "({}|[-+]?0+[1-7][0-7]+)", count(1)),
        Type::Mode => write!(f, "(0o)?{}", count(1)),
        Type::Size { .. } => {
            write!(f, r"({}(\s*[bB])?", count(1))?;
            for (power, letter) in (1..).zip(["k", "m", "g", "t", "p", "e"]) {
                write!(f, r"|{}\s*{}[iI]?[bB]?", count(1 << (10 * power)), literal(letter, true))?;
            }
            f.write_char(')')
        }
        Type::Duration { .. } => {
            write!(f, "({}", count(parse::SECOND))?;
            for (words, unit) in parse::UNITS {
                write!(f, r"|{}\s*{}", count(unit), any_of(words.iter()))?;
            }
            f.write_char(')')
        }
        _ => count(1).fmt(f),
    })
}

/// The whole numbers below `min` or above `max`.
fn outside(min: i128, max: i128) -> impl Display {
    display::from_fn(move |f| {
        match min {
            ..=0 => write!(f, "(-{}", above(min.unsigned_abs())),
            _ => write!(f, r"(-[0-9]+|\+?{}", below(min.unsigned_abs())),
        }?;
        match max {
            0.. => write!(f, r"|\+?{})", above(max.unsigned_abs())),
            _ => write!(f, r"|\+?[0-9]+|-{})", below(max.unsigned_abs())),
        }
    })
}

/// Those that are longer than `number`, or have a higher digit where they first differ.
fn above(number: u128) -> impl Display {
    display::from_fn(move |f| {
        write!(f, "0*([1-9][0-9]{{{},}}", number.checked_ilog10().unwrap_or(0) + 1)?;
        differing(f, number, |digit| (digit < 9).then_some((digit + 1, 9)))
    })
}

/// Likewise, for a `number` that is not 0.
fn below(number: u128) -> impl Display {
    display::from_fn(move |f| {
        f.write_str("0*(0")?;
        if number > 9 {
            write!(f, "|[0-9]{{1,{}}}", number.ilog10())?;
        }
        differing(f, number, |digit| digit.checked_sub(1).map(|highest| (0, highest)))
    })
}

/// Ends a group with one more choice for each digit of `number` that has `others`.
fn differing(
    f: &mut Formatter,
    number: u128,
    others: fn(u128) -> Option<(u128, u128)>,
) -> fmt::Result {
    for rest in (0..=number.checked_ilog10().unwrap_or(0)).rev() {
        let start = number / 10_u128.pow(rest);
        let Some((low, high)) = others(start % 10) else { continue };
        match start / 10 {
            0 => write!(f, "|[{low}-{high}][0-9]{{{rest}}}"),
            same => write!(f, "|{same}[{low}-{high}][0-9]{{{rest}}}"),
        }?;
    }
    f.write_char(')')
}
