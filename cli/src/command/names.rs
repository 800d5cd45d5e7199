//! The names of Keys, as text: where `--root` puts them, and which ones settings get.

use crate::failure::{Failure, Result, shown};
use hyks::Node;
use hyks::internal::config::{is_element, setting_name};
use hyks::internal::name::{Name, Namespace, Segments, escape};
use hyks::internal::text::hyks::{INVALID_NAME, complete_name};
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};

/// The canonical name that `argument` spells. It need not start with a slash.
pub fn of_argument(argument: &OsStr) -> Result<OsString> {
    let name = complete_name(argument.as_bytes()).unwrap_or_default();
    let canonical = under(b"/", &name).ok_or_else(|| Failure::at(shown(&name), INVALID_NAME))?;
    Ok(OsString::from_vec(canonical))
}

/// The canonical `name`, below `root` unless it has a namespace. `None` if it is not valid.
pub fn under(root: &[u8], name: &[u8]) -> Option<Vec<u8>> {
    let mut scratch = Vec::new();
    let name = Name::parse(Some(name).filter(|it| !it.contains(&0))?, &mut scratch).ok()?;
    let mut text = match name.namespace {
        Namespace::Cascading => root.to_vec(),
        namespace => namespace.prefix().to_vec(),
    };
    if !name.path.is_empty() {
        append(&mut text, name.path.iter().copied());
    }
    Some(text)
}

/// The path of a canonical `name` below `root`, if it lies there and in the same namespace.
pub fn path_below<'a>(root: &[u8], name: &'a [u8]) -> Option<&'a [u8]> {
    let (root, name) = (parsed(root), parsed(name));
    name.path_below(root).filter(|_| name.namespace == root.namespace)
}

/// The setting that a load makes of the Key at `path`.
pub fn of_path(path: &[u8], separator: char) -> OsString {
    let mut name = Vec::new();
    setting_name(Segments::of(path), separator as u8, &mut name).expect("memory is not short");
    OsString::from_vec(name)
}

/// The lists that a canonical `name` lies in an element of, as `/hosts/#_10/port` does for `/hosts`.
pub fn lists(name: &[u8]) -> impl Iterator<Item = &[u8]> {
    let path = parsed(name).path;
    let (root_len, mut segments) = (name.len() - path.len(), Segments::of(path));
    let steps = std::iter::from_fn(move || {
        let parent_len = root_len.max(name.len() - segments.rest().len() - 1);
        Some((&name[..parent_len], segments.next()?))
    });
    let is_array_part =
        |segment: &[u8]| segment.starts_with(b"#") && is_element(of_path(segment, '/').as_bytes());
    steps.filter_map(move |(parent, segment)| is_array_part(segment).then_some(parent))
}

/// The text that the names of all elements of a canonical `list` start with.
pub fn start_of_elements(list: &[u8]) -> Vec<u8> {
    let mut start = list.to_vec();
    append(&mut start, *b"#");
    start
}

/// Calls `visit` for each setting at or below `node`, with the name of its Key if that of `node` is
/// `name`. Each child is one part, unless there is a separator to `split` it at.
pub fn for_each_setting<'a>(
    node: Node<'a>,
    name: &mut Vec<u8>,
    split: Option<char>,
    visit: &mut impl FnMut(&[u8], Node<'a>) -> Result<()>,
) -> Result<()> {
    if crate::settings::is_setting(node) {
        visit(name, node)?;
    }
    let len = name.len();
    node.children().try_for_each(|child| {
        name.truncate(len);
        for part in child.name().as_bytes().split(|&byte| Some(byte.into()) == split) {
            append_part(name, part);
        }
        for_each_setting(child, name, split, visit)
    })
}

/// The name of the Key for the setting `part` below the Key `parent`.
pub fn child(parent: &[u8], part: &[u8]) -> Vec<u8> {
    let mut name = parent.to_vec();
    append_part(&mut name, part);
    name
}

fn append_part(name: &mut Vec<u8>, part: &[u8]) {
    // Unescaped, `#10` is an array part.
    match is_element(part) {
        true => append(name, part.iter().copied()),
        false => append(name, escape(part)),
    }
}

fn append(name: &mut Vec<u8>, segment: impl IntoIterator<Item = u8>) {
    if Namespace::split(name).is_some_and(|(_, path)| !path.is_empty()) {
        name.push(b'/');
    }
    name.extend(segment);
}

fn parsed(canonical: &[u8]) -> Name<'_> {
    let name = Namespace::split(canonical).map(|(it, path)| Name::from_canonical(it, path));
    name.and_then(|it| it.ok()).expect("the name is canonical")
}
