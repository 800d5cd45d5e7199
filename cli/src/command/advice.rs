//! Suggesting a `--format` to a user who has named none.

use crate::input::{Input, Reading};
use hyks::internal::text::Format::{self, Env, Ini, Json, Properties, Systemd, Toml, Yaml};
use hyks::internal::text::hyks::{Cause, Doubt};

/// Gives the end of a message about one input, which may be empty.
#[derive(Clone, Copy)]
pub struct Advisor {
    pub is_wanted: bool,
    /// The format that the file's name suggests. Any name may be that of `ini`, so that is none.
    pub by_name: Option<Format>,
}

impl Advisor {
    pub fn new(input: &Input, reading: &Reading) -> Self {
        let is_wanted = reading.is_format_assumed;
        let by_name = Some(Format::of_path(&input.label)).filter(|&it| is_wanted && it != Ini);
        Advisor { is_wanted, by_name }
    }

    pub fn on_name(self) -> String {
        self.advise(self.by_name.as_slice())
    }

    pub fn on_repeat(self) -> String {
        self.advise(&[Ini])
    }

    pub fn on_doubt(self, doubt: Doubt) -> String {
        match doubt {
            Doubt::NotUtf8 | Doubt::InvisibleEdge | Doubt::EarlyEquals => String::new(),
            Doubt::AllName => self.advise(&[Properties, Ini]),
            Doubt::Colon | Doubt::ParentPart | Doubt::Indented => self.advise(&[Ini]),
            Doubt::Comment | Doubt::Quotes => self.advise(&[Ini, Env, Toml]),
            Doubt::FinalBackslash => self.advise(&[Systemd, Properties]),
            Doubt::LooksLike(format) => self.advise(&[format]),
        }
    }

    /// The whole message for a fault.
    pub fn explain(self, cause: &Cause) -> String {
        let advice = match cause {
            Cause::Colon => self.advise(&[Ini, Yaml, Json]),
            Cause::InvalidName => self.advise(&[Ini, Properties]),
            Cause::AfterSection => self.advise(&[Ini]),
            Cause::Io(_) | Cause::OutOfMemory => String::new(),
            _ => self.on_name(),
        };
        format!("{cause}{advice}")
    }

    /// The file's name says more than one line does, so it overrules `formats`.
    fn advise(self, formats: &[Format]) -> String {
        let formats = if self.by_name.is_some() { self.by_name.as_slice() } else { formats };
        if !self.is_wanted || formats.is_empty() {
            return String::new();
        }
        let flags = Vec::from_iter(formats.iter().map(|it| format!("--format {}", it.name())));
        format!("; try {}", flags.join(" or "))
    }
}
