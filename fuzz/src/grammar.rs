//! Which texts are names, and how two names relate, written without regard to speed.

use crate::support::{PREFIXES, Parts};

pub const CASCADING: u8 = 1;
pub const META: u8 = 2;
pub const SPEC: u8 = 3;
pub const DEFAULT: u8 = 8;

pub fn is_path(path: &[u8]) -> bool {
    let mut at = 0;
    while at < path.len() {
        if path[at] == b'\\' {
            let word: Vec<_> = path[at + 1..].iter().copied().take_while(|&b| b != b'/').collect();
            let allowed = match &word[..] {
                [] => at + 1 < path.len(),
                [b'\\', ..] | b"#" => true,
                b"%" | b"." | b".." => at == 0 || path[at - 1] == b'/',
                [b'#', digits @ ..] if digits.iter().all(u8::is_ascii_digit) => {
                    let first = str::from_utf8(&digits[..digits.len().min(19)]).unwrap();
                    digits[0] != b'0' && first.parse::<i64>().is_ok()
                }
                _ => false,
            };
            if !allowed {
                return false;
            }
            at += 1;
        }
        at += 1;
    }
    true
}

pub fn is_name(text: &[u8]) -> bool {
    PREFIXES
        .iter()
        .any(|prefix| text.strip_prefix(format!("{prefix}/").as_bytes()).is_some_and(is_path))
}

/// By how many parts `name` lies below `ancestor`, if `keyIsBelowOrSame` holds.
pub fn depth(ancestor: &Parts, name: &Parts) -> Option<usize> {
    let agree = ancestor.0 == name.0
        || (ancestor.0 == CASCADING || name.0 == CASCADING) && !name.1.is_empty();
    (agree && name.1.starts_with(&ancestor.1)).then(|| name.1.len() - ancestor.1.len())
}
