//! The words of a variable, and how well they fit a name.

use crate::base::memory::{OutOfMemory, try_with_capacity};
use crate::config::schema::letters;
use xxhash_rust::xxh3::xxh3_64;

/// So many words of a variable may come before a member's name.
const MAX_WORDS: usize = 32;

/// How well a variable fits a name that has its [`letters`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Letters,
    /// If `__` is taken for the separator, as in a variable that fits no name.
    Spelt,
    /// If `_`, `-` and the separator count as one.
    Equal,
}

/// Each way to cut `words` behind one of them, without the `_` and `-` between both sides.
pub fn cuts(words: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    let is_gap = |at: usize| words.get(at).is_none_or(|byte| b"_-".contains(byte));
    let ends = (1..=words.len()).filter(move |&at| is_gap(at) && !is_gap(at - 1));
    ends.take(MAX_WORDS).map(move |at| {
        (&words[..at], &words[(at..words.len()).find(|&at| !is_gap(at)).unwrap_or(words.len())..])
    })
}

/// Replaces the contents of `key` by the letters of `name`, and hashes them.
pub fn hash_of_letters(name: &[u8], separator: u8, key: &mut Vec<u8>) -> Result<u64, OutOfMemory> {
    key.clear();
    key.try_reserve(name.len())?;
    key.extend(letters(name, separator));
    Ok(xxh3_64(key))
}

/// Each word of `variable` that is a number, from the last, between what comes before and after it.
pub fn numbers(variable: &[u8]) -> impl Iterator<Item = (&[u8], &[u8], &[u8])> {
    memchr::memrchr_iter(b'_', variable).filter_map(|at| {
        let (before, rest) = (&variable[..at], &variable[at + 1..]);
        let (number, after) =
            rest.split_at(rest.iter().take_while(|it| it.is_ascii_digit()).count());
        let ([b'_', b'_', after @ ..] | [b'_', after @ ..] | after @ []) = after else {
            return None;
        };
        (!number.is_empty()).then(|| (before.strip_suffix(b"_").unwrap_or(before), number, after))
    })
}

/// The name of a variable that stands for no other: in lower case, with the separator for each `__`.
pub fn spelt(variable: &[u8], separator: u8) -> Result<Vec<u8>, OutOfMemory> {
    let mut name = try_with_capacity(variable.len())?;
    name.extend(
        spelling(variable).map(|byte| byte.map_or(separator, |it| it.to_ascii_lowercase())),
    );
    Ok(name)
}

/// The bytes of `variable`, with `None` for each `__`.
fn spelling(variable: &[u8]) -> impl Iterator<Item = Option<u8>> + Clone {
    let mut bytes = variable.iter().peekable();
    std::iter::from_fn(move || {
        let &byte = bytes.next()?;
        Some((byte != b'_' || bytes.next_if_eq(&&b'_').is_none()).then_some(byte))
    })
}

pub fn fit(variable: &[u8], name: &[u8], separator: u8) -> Fit {
    let fold =
        |byte: u8| if byte == b'-' || byte == separator { b'_' } else { byte.to_ascii_lowercase() };
    let name = name.iter().copied().filter(|&byte| byte != b'#');
    let fits = |(spelt, byte): (Option<u8>, u8)| {
        spelt.map_or(byte == separator, |it| fold(it) == fold(byte))
    };
    if variable.iter().copied().map(fold).eq(name.clone().map(fold)) {
        Fit::Equal
    } else if spelling(variable).count() == name.clone().count()
        && spelling(variable).zip(name).all(fits)
    {
        Fit::Spelt
    } else {
        Fit::Letters
    }
}
