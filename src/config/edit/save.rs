//! Saving settings to a file that a config reads.

use super::{Dialect, Editor, ends_in_element, file, refuse};
use crate::base::memory::{OutOfMemory, try_concat, try_extend};
use crate::config::layer::Stack;
use crate::config::report::{Place, Report, Shown};
use crate::config::schema::{Field, Fixed, Schema, Shape, letters};
use crate::config::snapshot::Tree;
use crate::config::sources::{Draft, Files};
use crate::config::{Checks, Config, Error, Node, Result, State, Type, load, reload};
use crate::image::Readers;
use crate::text::{Cause, Format, name, write};

/// A name, and its new value or `None` to remove it.
pub type Change<'a> = (&'a [u8], Option<&'a [u8]>);

impl<T> Config<T> {
    /// Makes the `changes`, in their order, in the file `path`, which a layer reads. First all layers are loaded
    /// as they would then be, as by [`Config::load_with`]. Only if that succeeds is the file replaced, and only
    /// if that does is the snapshot.
    pub fn save_with(
        &mut self,
        path: &[u8],
        changes: &[Change],
        finish: impl FnOnce(&Node, &mut Checks) -> Result<T>,
    ) -> Result<bool> {
        self.written.refusal.clear();
        if let State::Spoilt(error) = self.state {
            return Err(error);
        }
        self.report.clear();
        let outcome =
            draft(&self.stack, path, changes, &mut self.report).and_then(|(draft, is_changed)| {
                let outcome = self.publish(draft, is_changed, changes, finish);
                let is_live = outcome.is_ok_and(|it| it.is_some());
                self.files.finish(if is_live { Ok(()) } else { Err(Error::Value) });
                self.state = if is_live { State::Loaded } else { State::Failed };
                outcome.map(|is_new| is_new == Some(true))
            });
        file::finish(&mut self.report, path, outcome)
    }

    /// Makes `error`, with which a save has failed before it began, the message.
    pub fn refuse_save(&mut self, error: Error) {
        self.written.refusal.clear();
        if !matches!(self.state, State::Spoilt(_)) {
            self.report.clear();
            _ = file::finish::<()>(&mut self.report, b"", Err(error));
        }
    }

    /// Returns whether there is a new snapshot, or `None` if the saved settings need a restart. Nothing can
    /// fail once the file is replaced.
    fn publish(
        &mut self,
        draft: Draft,
        is_changed: bool,
        changes: &[Change],
        finish: impl FnOnce(&Node, &mut Checks) -> Result<T>,
    ) -> Result<Option<bool>> {
        let (stack, report) = (&*self.stack, &mut self.report);
        let mut read = |files: &mut Files| load::read_settled(stack, files, report);
        // A file that is not going to be written counts as it is, even if it is missing.
        let (draft, tables) = match is_changed || !draft.is_new() {
            true => self.files.with_draft(draft, read),
            false => (draft, read(&mut self.files)),
        };
        let tables = tables?;
        let is_same = self.current.has(&tables, self.detail);
        let (tree, schema) = (Tree::new(tables)?, &stack.schema);
        warn_of_hidden(tree.root(), schema, &draft, changes, report)?;

        let (mut next, mut needs_restart) = (None, false);
        if !is_same {
            let checks =
                Checks { schema, report, fixed_before: &Fixed::default(), fixed: Fixed::default() };
            let (snapshot, fixed) = reload::checked(tree, checks, finish)?;
            for name in fixed.changed_since(&self.fixed) {
                let place = snapshot.root().find(name).map_or(Place::NOWHERE, Node::place);
                report.warn(
                    place,
                    format_args!("{}: is saved, but a change needs a restart", Shown::name(name)),
                );
                needs_restart = true;
            }
            next = Some((snapshot, fixed));
        }
        report.status()?;
        if is_changed {
            let is_secret =
                changes.iter().any(|&(name, value)| value.is_some() && may_be_secret(schema, name));
            draft.commit(if is_secret { Readers::None } else { Readers::All })?;
        }
        Ok(match next {
            _ if needs_restart => None,
            None => Some(false),
            Some((snapshot, fixed)) => {
                self.current.replace(snapshot);
                self.fixed = fixed;
                Some(true)
            }
        })
    }
}

/// The locked file with its `changes`, and whether they have changed it.
fn draft(
    stack: &Stack,
    path: &[u8],
    changes: &[Change],
    report: &mut Report,
) -> Result<(Draft, bool)> {
    let (draft, old) = Draft::of(path)?;
    let (mut draft, files) = probe(stack, draft, report)?;
    let (format, expands) = draft.reading.ok_or(Error::Argument("no layer reads the file"))?;
    let mut editor = Editor::new(path, old, Dialect::new(path, format, stack.separator), report)?;
    for &(name, value) in changes {
        change(&mut editor, stack, (name, value), expands)
            .map_err(|cause| refuse(report, path, name, cause))?;
    }
    if draft.is_new() && editor.is_changed {
        let mut present = Files::default();
        survey(stack, &mut present)?;
        if let Some(masked) = present.masked_by(&draft, &files) {
            let masked = Shown::name(masked.bytes());
            let message =
                format_args!("a new file here would hide all of {masked}; copy that first");
            report.error(Error::Value, Place(path, 0), message);
            return Err(Error::Value);
        }
    }
    draft.bytes = editor.bytes;
    Ok((draft, editor.is_changed))
}

/// Loads with the blank `draft`, to learn how the layers read it. An include may be all that leads there.
fn probe(stack: &Stack, draft: Draft, report: &mut Report) -> Result<(Draft, Files)> {
    let mut files = Files::default();
    let (draft, outcome) =
        files.with_draft(draft, |files| load::read(stack, files, report).map(drop));
    match outcome.and(report.status()) {
        Err(error @ Error::OutOfMemory) => return Err(error),
        Err(error @ (Error::System(_) | Error::Syntax | Error::Limit(_)))
            if draft.reading.is_none() =>
        {
            return Err(error);
        }
        _ => report.clear(),
    }
    Ok((draft, files))
}

/// Finds the files that the layers read now, whether or not they load.
fn survey(stack: &Stack, files: &mut Files) -> Result<()> {
    match load::read(stack, files, &mut Report::default()) {
        Err(error @ (Error::OutOfMemory | Error::System(_)))
            if !crate::config::sources::is_missing(error) =>
        {
            Err(error)
        }
        _ => Ok(()),
    }
}

/// The field that `name` sets, and the whole name under which the snapshot has it.
fn field_of<'s>(
    schema: &'s Schema,
    name: &[u8],
) -> Result<Option<(&'s Field, Vec<u8>)>, OutOfMemory> {
    let scoped = schema.scope(name);
    let field = scoped.current_field();
    field.map(|field| Ok((field, Schema::whole_name(scoped.start, field)?))).transpose()
}

/// Whether `name` is a secret or lies in one, or is a list or table that may hold one.
fn may_be_secret(schema: &Schema, name: &[u8]) -> bool {
    let field = |name| schema.scope(name).current_field();
    let mut holders = name::prefixes(name, schema.separator()).filter_map(field);
    schema.has_secret()
        && (field(name).is_none_or(|field| field.shape.is_subtree())
            || holders.any(|field| field.secret))
}

/// Changes a setting under whichever of its spellings the file has.
fn change(
    editor: &mut Editor,
    stack: &Stack,
    (name, value): Change,
    expands: bool,
) -> Result<(), Cause> {
    let (field, separator) = (field_of(&stack.schema, name)?, stack.separator);
    let is_env = editor.dialect.format == Format::Env;
    let is_meant = |written: &[u8]| -> Result<bool, OutOfMemory> {
        let Some((_, whole)) = &field else { return Ok(false) };
        let mut variables =
            stack.environments().filter_map(|it| it.after_prefix(written)).chain([written]);
        Ok(is_env && variables.any(|it| letters(it, separator).eq(letters(whole, separator)))
            || field_of(&stack.schema, written)?.is_some_and(|(_, other)| other == *whole))
    };
    let Some(value) = value else {
        editor.change(name, None, false)?;
        // An element leaves its name to the next.
        while let Some(written) = editor.spelling(|it| Ok(it != name && is_meant(it)?))? {
            let count = editor.reading.spans.len();
            editor.change(&written, None, false)?;
            if editor.reading.spans.len() == count || ends_in_element(name, separator) {
                break;
            }
        }
        return Ok(());
    };
    let written = match editor.spelling(is_meant)? {
        Some(written) => written,
        None if is_env && field.is_some() && name.contains(&separator) => {
            write::variable(b"", name, separator)?
        }
        None => try_concat(&[name])?,
    };
    let is_text = field.as_ref().is_some_and(|(field, _)| {
        field.shape.is_text()
            || matches!(field.shape, Shape::List | Shape::Value(Type::Enum { .. }))
    });
    let value = if expands { &escaped(value)? } else { value };
    editor.change(&written, Some(value), is_text)
}

/// `value` for a layer that expands variables.
fn escaped(value: &[u8]) -> Result<Vec<u8>, OutOfMemory> {
    let (mut text, mut done) = (Vec::new(), 0);
    for at in memchr::memmem::find_iter(value, b"${") {
        // The `$` is copied with this piece and with the next.
        try_extend(&mut text, &value[done..=at])?;
        done = at;
    }
    try_extend(&mut text, &value[done..]).map(|()| text)
}

fn warn_of_hidden(
    root: &Node,
    schema: &Schema,
    draft: &Draft,
    changes: &[Change],
    report: &mut Report,
) -> Result<()> {
    for (position, &(name, value)) in changes.iter().enumerate() {
        if value.is_none() || changes[position + 1..].iter().any(|(later, _)| *later == name) {
            continue;
        }
        let whole = field_of(schema, name)?.map(|(_, whole)| whole);
        let (node, shown) = (root.find(whole.as_deref().unwrap_or(name)), Shown::name(name));
        // The only occurrence of a section, or the only value of a name, is no element.
        let has_element = name::parts(name, schema.separator()).any(name::is_element);
        match node.map(Node::place) {
            Some(place) if draft.is_called(place.0) => {}
            Some(place) => {
                report.warn(place, format_args!("{shown}: hides the value that is saved"))
            }
            None if has_element => {}
            None => report.warn(
                Place::NOWHERE,
                format_args!("{shown}: a later layer removes the value that is saved"),
            ),
        }
    }
    Ok(())
}
