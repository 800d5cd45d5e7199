//! Texts from the table of fields: help, a sample file, the current settings and a JSON Schema.
//!
//! | Module | Job |
//! |---|---|
//! | `help`, `sample`, `settings`, `json_schema` | One text each |
//! | `entry` | What the help and the sample say of a field |
//! | `draft` | The places and types of fields in a file |
//!
//! All but the help fill an [`Outline`], so it is the writers in `text` that keep text from becoming syntax.

mod draft;
mod entry;
mod help;
mod json_schema;
mod sample;
mod settings;

use super::{Config, Error, Report, State};
use crate::base::memory::try_push;
use crate::text::write::{Outline, Unwritable};
use crate::text::{Cause, Format, tree::Id};
use std::ffi::CStr;

/// What [`Config::text`] writes.
#[derive(Clone, Copy)]
pub enum Text {
    /// Each option with its type, help, range, fallback and variables.
    Help,
    /// A file with each setting, its help and its fallback, commented out.
    Sample(Format),
    /// The current settings as a file, without the secrets.
    Settings(Format),
    /// A JSON Schema of the files that the fields take.
    Schema,
}

/// What the last call of [`Config::text`] gave.
#[derive(Default)]
pub(super) struct Written {
    text: Vec<u8>,
    /// Why there is no text.
    pub refusal: Report,
}

/// An error, and the name that it is about.
struct Failure(Error, Vec<u8>);

impl<E: Into<Cause>> From<E> for Failure {
    fn from(cause: E) -> Self {
        match cause.into() {
            Cause::Syntax(reason) => Failure(Error::Argument(reason), Vec::new()),
            cause => Failure(cause.into(), Vec::new()),
        }
    }
}

impl<T> Config<T> {
    /// The text that is `wanted`. If there is none, [`Config::message`] says why, on behalf of `call`.
    pub fn text(&mut self, call: &str, wanted: Result<Text, Error>) -> Option<&CStr> {
        self.written.refusal.clear();
        // The reason why there are no fields is in the message already.
        if matches!(self.state, State::Spoilt(_)) && self.stack.schema.is_empty() {
            return None;
        }
        match wanted.map_err(|error| Failure(error, Vec::new())).and_then(|it| self.write(it)) {
            Ok(text) => {
                self.written.text = text;
                CStr::from_bytes_until_nul(&self.written.text).ok()
            }
            Err(Failure(error, name)) => {
                self.written.refusal.refuse(call, &name, error);
                _ = self.written.refusal.finish();
                None
            }
        }
    }

    /// The text, and a NUL.
    fn write(&self, wanted: Text) -> Result<Vec<u8>, Failure> {
        let mut text = match wanted {
            Text::Help => help::write(&self.stack)?,
            Text::Sample(format) => spell(&sample::outline(&self.stack, format)?, format)?,
            Text::Settings(format) => {
                let snapshot = self.current.get().ok_or(Cause::Syntax("no load has succeeded"))?;
                spell(&settings::outline(&self.stack, snapshot.root(), format)?, format)?
            }
            Text::Schema => spell(&json_schema::outline(&self.stack)?, Format::Json)?,
        };
        if text.contains(&0) {
            return Err(
                Cause::Syntax("a value has a NUL, for which the format has no escape").into()
            );
        }
        try_push(&mut text, 0)?;
        Ok(text)
    }
}

fn spell(outline: &Outline, format: Format) -> Result<Vec<u8>, Failure> {
    outline.write(format).or_else(|Unwritable { id, cause }| {
        let mut failure = Failure::from(cause);
        outline.tree.path(Id::ROOT, id, &mut failure.1)?;
        Err(failure)
    })
}
