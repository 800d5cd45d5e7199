//! Reading back: an edit has to change its own setting and nothing else.

use super::reading::Reading;
use super::{Edit, Result};
use crate::text::spans::{Form, Span};
use crate::text::tree::{Id, Kind};
use crate::text::{Cause, Format, LargeCause, name};

/// What an edit is to do besides dropping its spans.
#[derive(Clone, Copy)]
pub enum Expected<'a> {
    /// The name gets this value, or else a number or boolean.
    Set(&'a [u8], Option<&'a [u8]>),
    Removed(&'a [u8]),
}

/// Reads `bytes`, which `edit` has made of `old`, and refuses them unless they are as `expected`.
pub fn read_back(old: &Reading, bytes: &[u8], edit: &Edit, expected: Expected) -> Result<Reading> {
    let (removed, reason) = match expected {
        Expected::Set(..) => (None, "the format cannot spell that name, or not in this file"),
        Expected::Removed(name) => (Some(name), "without it, the rest would be read differently"),
    };
    let has_anchor = |it: &super::Splice| old.text()[it.range.clone()].contains(&b'&');
    let new = Reading::of(bytes, old.dialect, removed).map_err(|error| match error.cause {
        cause @ (Cause::OutOfMemory | Cause::Limit(_)) => cause,
        cause if matches!(cause.large(), Some(LargeCause::Unset(_))) => {
            Cause::Syntax("a later value expands it")
        }
        _ if old.dialect.format == Format::Yaml && edit.splices.iter().any(has_anchor) => {
            Cause::Syntax("it has an anchor that an alias refers to")
        }
        _ => Cause::Syntax(reason),
    })?;
    if !(Comparison { old, new: &new, edit }).holds(expected) {
        return Err(Cause::Syntax(reason));
    }
    let same = old.doubts.iter().zip(&new.doubts).take_while(|(old, new)| old == new).count();
    match new.doubts.len() > old.doubts.len() {
        true => Err(Cause::Doubt(new.doubts[same])),
        false => Ok(new),
    }
}

struct Comparison<'a> {
    old: &'a Reading,
    new: &'a Reading,
    edit: &'a Edit<'a>,
}

impl Comparison<'_> {
    /// Whether the new spans are those that were to be kept, in their order, and besides only the expected
    /// setting and what holds it.
    fn holds(&self, expected: Expected) -> bool {
        let is_kept = |span: &&Span| !is_top(span) && !self.is_gone(span);
        let mut kept = self.old.spans.iter().filter(is_kept).peekable();
        let mut missing = match expected {
            Expected::Set(name, value) => Some((name, value)),
            Expected::Removed(_) => None,
        };
        for span in self.new.spans.iter().filter(|span| !is_top(span)) {
            match missing {
                _ if kept.next_if(|old| self.is_same(old, span)).is_some() => {}
                Some((name, _)) if is_holder(span) && self.new.rest(span, name).is_some() => {}
                Some((name, value)) if span.name == name && self.has(span, value) => missing = None,
                _ => return false,
            }
        }
        missing.is_none() && kept.next().is_none()
    }

    fn has(&self, span: &Span, value: Option<&[u8]>) -> bool {
        match value {
            Some(_) => span.kind != Kind::Bare && self.new.value(span) == value,
            None => matches!(span.kind, Kind::Number | Kind::Boolean),
        }
    }

    fn is_gone(&self, span: &Span) -> bool {
        let holders = std::iter::successors(Some(span), |span| self.old.parent(span));
        let mut holders = holders.filter(|it| it.at == span.at || it.form != Form::Header);
        holders.any(|it| self.edit.gone.binary_search_by_key(&it.at, |gone| gone.at).is_ok())
    }

    fn is_same(&self, old: &Span, new: &Span) -> bool {
        let has_same_value = || {
            (old.form, old.kind, self.old.written(old))
                == (new.form, new.kind, self.new.written(new))
                && self.old.value(old) == self.new.value(new)
        };
        let expands_alike =
            || self.old.may_expand(old) && self.old.written(old) == self.new.written(new);
        self.has_same_name(old, new)
            && (is_holder(old) && is_holder(new) || has_same_value() || expands_alike())
    }

    fn has_same_name(&self, old: &Span, new: &Span) -> bool {
        let (Some(gap), before, after) = (self.edit.gap, &self.old.tree, &self.new.tree) else {
            return old.name == new.name;
        };
        let is_same_part = |(old, new): (Id, Id)| {
            let moves_up = before.parent(old) == before.parent(gap) && old > gap;
            let (old, new) = (before.name(old), after.name(new));
            if moves_up {
                name::position(old) == name::position(new).map(|it| it + 1)
            } else {
                old == new
            }
        };
        before.ancestry(old.id).count() == after.ancestry(new.id).count()
            && before.ancestry(old.id).zip(after.ancestry(new.id)).all(is_same_part)
    }
}

/// Whether `span` is the collection that holds all others. YAML's comes and goes with its entries.
fn is_top(span: &Span) -> bool {
    span.id == Id::ROOT && matches!(span.form, Form::Brackets | Form::Block)
}

/// Whether `span` holds other settings, or is a key of YAML that has nothing after it.
fn is_holder(span: &Span) -> bool {
    matches!(
        (span.form, span.kind),
        (Form::Brackets | Form::Block | Form::Header, _) | (Form::Value, Kind::Table)
    )
}
