//! Signs that a text is in another format, for a reader whose user has not asked for this one.

use super::Doubt;
use crate::model::name::Namespace;
use crate::text::Format;
use memchr::{memchr, memchr2_iter, memmem};

/// Looks at each line with a key or a section.
#[derive(Default)]
pub(super) struct Signs {
    /// The indentation of the key above, if that has a value and no section has started since.
    open: Option<usize>,
}

impl Signs {
    pub fn in_section(&mut self, name: &[u8]) -> Option<Doubt> {
        self.open = None;
        match name {
            [b'[', .., b']'] => Some(Doubt::LooksLike(Format::Toml)),
            [b'{', .., b'}'] | [b'"', .., b'"'] => Some(Doubt::LooksLike(Format::Json)),
            _ => has_parent_part(name).then_some(Doubt::ParentPart),
        }
    }

    /// Judges a trimmed name and value.
    pub fn in_key(&mut self, indent: usize, name: &[u8], value: Option<&[u8]>) -> Option<Doubt> {
        let is_indented = self.open.is_some_and(|above| indent > above);
        if !is_indented {
            self.open = value.map(|_| indent);
        }
        if has_parent_part(name) {
            return Some(Doubt::ParentPart);
        }
        // Other formats have no complete names, and `dump` writes nothing else.
        if Namespace::split(name).is_some() && !name.starts_with(b"//") {
            return None;
        }
        let format = format_of_name(name, value.is_some());
        (format.map(Doubt::LooksLike))
            .or(is_indented.then_some(Doubt::Indented))
            .or_else(|| in_value(value?))
            .or_else(|| (value.is_some() && memchr(b':', name).is_some()).then_some(Doubt::Colon))
    }
}

fn has_parent_part(name: &[u8]) -> bool {
    memchr(b'.', name).is_some() && name.split(|&byte| byte == b'/').any(|part| part == b"..")
}

fn format_of_name(name: &[u8], has_value: bool) -> Option<Format> {
    Some(match name {
        [b'{', ..] => Format::Json,
        [b'"', .., b'"'] if has_value => Format::Toml,
        b"---" | [b'-', b' ', ..] => Format::Yaml,
        [.., b':'] if !has_value => Format::Yaml,
        [b'/', b'/', ..] => Format::Ini,
        _ if name.starts_with(b"!include") => Format::Ini,
        [b'!', ..] => Format::Properties,
        _ if name.starts_with(b"export ") => Format::Env,
        _ => return None,
    })
}

fn in_value(value: &[u8]) -> Option<Doubt> {
    let follows_blank = |at: usize| matches!(value[..at], [.., b' ' | b'\t']);
    Some(match value {
        [b'"' | b'\'', ..] => Doubt::Quotes,
        [b'[', b'"', ..] | [b'['] | [b'[', b'0'..=b'9', .., b']'] => Doubt::LooksLike(Format::Toml),
        [.., b'\\'] => Doubt::FinalBackslash,
        _ if memchr2_iter(b';', b'#', value).any(follows_blank) => Doubt::Comment,
        _ if has_unicode_escape(value) => Doubt::LooksLike(Format::Properties),
        _ => return None,
    })
}

fn has_unicode_escape(value: &[u8]) -> bool {
    let is_code = |digits: &[u8]| digits.iter().all(u8::is_ascii_hexdigit);
    memchr(b'\\', value).is_some()
        && memmem::find_iter(value, br"\u").any(|at| value.get(at + 2..at + 6).is_some_and(is_code))
}
