//! Assignments for a POSIX shell, which are safe to `eval`.

use super::{Outline, Unwritable};
use crate::base::memory::{OutOfMemory, try_concat, try_extend, try_push};
use crate::text::tree::{Id, Kind, Tree};
use crate::text::{Cause, name};
use std::iter::successors;

pub fn write(outline: &Outline, prefix: &[u8]) -> Result<Vec<u8>, Unwritable> {
    let (tree, mut text, mut name) = (&outline.tree, Vec::new(), Vec::new());
    let mut variables = Tree::new(b'=')?;
    for id in successors(tree.first_child(Id::ROOT), |&id| tree.next_below(Id::ROOT, id)) {
        let value = match outline.value(id) {
            Some((_, value)) => value,
            None if tree[id].kind == Kind::List && tree.first_child(id).is_none() => b"",
            None => continue,
        };
        tree.path(Id::ROOT, id, &mut name)?;
        let variable = variable(prefix, &name, tree.separator).map_err(Unwritable::at(id))?;
        if variables.child(Id::ROOT, &variable).map_err(Unwritable::at(id))?.is_some() {
            return Err(Unwritable::because(id, "another name gives the same variable"));
        } else if value.contains(&0) {
            return Err(Unwritable::because(id, "a variable cannot hold a NUL"));
        }
        variables.add(Id::ROOT, &variable, Kind::Bare, 0).map_err(Unwritable::at(id))?;
        assign(&mut text, &variable, value)?;
    }
    Ok(text)
}

/// `net.hosts.#0` gives `NET_HOSTS_0`.
pub fn variable(prefix: &[u8], name: &[u8], separator: u8) -> Result<Vec<u8>, Cause> {
    if prefix.is_empty() && !name.contains(&separator) {
        return Err(Cause::Syntax(
            "a name of one part needs a prefix, lest it set PATH or the like",
        ));
    }
    let mut variable = try_concat(&[prefix])?;
    for part in name::parts(name, separator) {
        for byte in &part[usize::from(name::is_element(part))..] {
            let is_mark = byte.is_ascii_punctuation() || *byte == b' ';
            try_push(&mut variable, if is_mark { b'_' } else { byte.to_ascii_uppercase() })?;
        }
        try_push(&mut variable, b'_')?;
    }
    variable.pop();
    let is_valid = variable.first().is_some_and(|first| !first.is_ascii_digit())
        && variable.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let rule = "a variable has only ASCII letters, digits and `_`, and starts with no digit";
    if is_valid { Ok(variable) } else { Err(Cause::Syntax(rule)) }
}

fn assign(text: &mut Vec<u8>, variable: &[u8], value: &[u8]) -> Result<(), OutOfMemory> {
    try_extend(text, variable)?;
    try_extend(text, b"='")?;
    for piece in value.split_inclusive(|&byte| byte == b'\'') {
        try_extend(text, piece)?;
        try_extend(text, if piece.ends_with(b"'") { br"\''" } else { b"" })?;
    }
    try_extend(text, b"'\n")
}
