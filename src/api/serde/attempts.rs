//! Reading a type again after it has refused what was guessed for it.
//!
//! Most failures say what to correct. For the others, further attempts find out:
//!
//! - A type that reads serde's copy of a table fails only after the table has been given, so nothing tells
//!   which part it was reading. That *culprit* is the last part where a decoy in its place changes the
//!   failure, and a decoy right behind it does not.
//! - An untagged enum says only that no variant fits, so other forms of its values are tried in turn.

use super::failure::{self, Failure, Given};
use super::guess::{DURATION, Decoy, Form, Note};
use super::reader::Reader;
use super::spot::{Role, Spot};
use crate::base::memory::{OutOfMemory, try_concat, try_push};
use serde::Deserialize;
use std::cell::Cell;

/// For an untagged enum, so many attempts are made, with other forms for up to so many values.
const MAX_ATTEMPTS: usize = 1000;
const MAX_CHANGES: usize = 6;

impl<'de> Reader<'_, 'de> {
    /// Reads a `T`, in as many attempts as it takes. The failure is explained, or else `Absent`.
    pub fn read<T: Deserialize<'de>>(self) -> Result<T, Failure> {
        let kept = Cell::new(None);
        let read = |is_kept: IsKept| {
            let value = T::deserialize(self)?;
            if is_kept()? {
                kept.set(Some(value));
            }
            Ok(())
        };
        Attempts::run(self, &read)?;
        kept.into_inner().ok_or(Failure::Absent)
    }
}

/// Says whether the value that a type has just given is to be kept, or else fails the attempt.
type IsKept<'a> = &'a dyn Fn() -> Result<bool, Failure>;

/// Reads the type once. This hides the type, so that the rest is not compiled anew for each.
type Read<'a> = &'a dyn Fn(IsKept) -> Result<(), Failure>;

/// The attempts to read one type. The value of the last that succeeds is kept.
pub struct Attempts<'r, 'de> {
    pub reader: Reader<'r, 'de>,
    /// The position of the first note of each.
    pub start: usize,
    /// That of the first failure that each makes.
    pub first_failure: usize,
    read: Read<'r>,
}

/// How an attempt has gone whose value is of no interest.
pub struct Trial {
    pub outcome: Result<(), Failure>,
    /// All that the type has made, whether it has returned them or not.
    pub failures: Vec<Failure>,
}

impl<'r, 'de> Attempts<'r, 'de> {
    /// Makes the first attempt, and as many more as it takes.
    fn run(reader: Reader<'r, 'de>, read: Read<'r>) -> Result<(), Failure> {
        let (start, first_failure) = (reader.guesses.start(), failure::next_made());
        let attempts = Attempts { reader, start, first_failure, read };
        let outcome = attempts.attempt().or_else(|failure| attempts.after(failure));
        reader.guesses.forget(start);
        outcome
    }

    /// Reads the type. That fails if it succeeds only by losing a value.
    fn attempt(&self) -> Result<(), Failure> {
        let outcome = (self.read)(&|| {
            // A trial of an outer type is not about this one.
            if failure::any_made(self.first_failure) && !self.reader.guesses.is_trial.get() {
                self.check_swallowed()?;
            }
            Ok(true)
        });
        if failure::any_made(self.first_failure) {
            failure::take_made(self.first_failure)?;
        }
        outcome
    }

    fn attempt_again(&self) -> Result<(), Failure> {
        self.reader.guesses.rewind(self.start, self.reader.spot)?;
        self.attempt()
    }

    /// Reads the type again, with a `decoy` at that spot.
    pub fn trial(&self, decoy: Option<(Spot, Decoy<'de>)>) -> Result<Trial, OutOfMemory> {
        let guesses = self.reader.guesses;
        guesses.forget(self.start);
        let outer = guesses.decoy.replace(decoy.map(|(spot, decoy)| (spot.id(), decoy)));
        let was_trial = guesses.is_trial.replace(true);
        let outcome = (self.read)(&|| Ok(false));
        guesses.decoy.set(outer);
        guesses.is_trial.set(was_trial);
        Ok(Trial { outcome, failures: failure::take_made(self.first_failure)? })
    }

    /// Makes attempts for as long as their failures, of which this is the first, teach anything.
    #[cold]
    fn after(&self, mut failure: Failure) -> Result<(), Failure> {
        let guesses = self.reader.guesses;
        loop {
            if matches!(failure, Failure::Explained(_) | Failure::Absent) {
                return Err(failure);
            } else if !matches!(failure, Failure::Retry) && !guesses.learn(self.start, &failure)? {
                let notes = try_concat(&[&guesses.noted(self.start)])?;
                let culprit = self.culprit(&failure, &notes);
                let is_corrected = match &failure {
                    Failure::Mismatch(Given::Table, expected) => {
                        self.correct_table(culprit, expected)?
                    }
                    Failure::Custom(_) if self.search(&notes, culprit)? => return Ok(()),
                    _ => false,
                };
                if !is_corrected {
                    return Err(self.reader.place(failure, &notes, culprit));
                }
            }
            match self.attempt_again() {
                Ok(()) => return Ok(self.restore()?),
                Err(next) => failure = next,
            }
        }
    }

    /// The part, among `notes`, that the type was reading when it failed.
    fn culprit(&self, failure: &Failure, notes: &[Note<'de>]) -> Option<Spot<'de>> {
        let is_suspect = |note: &&Note| match failure {
            _ if note.spot.role == Role::Name => false,
            // The type may speak of its own copy of a text, or of a piece of it.
            Failure::Mismatch(Given::Text(_), _) => matches!(note.given, Given::Text(_)),
            Failure::Mismatch(given, _) => note.given == *given,
            Failure::MissingField(_) => note.given == Given::Table,
            _ => matches!(failure, Failure::Custom(_)),
        };
        let count = |failures: &[Failure]| failures.iter().filter(|it| it.is_same(failure)).count();
        let count_with = |decoy| {
            self.reader.guesses.rewind(self.start, self.reader.spot).ok()?;
            Some(count(&self.trial(decoy).ok()?.failures))
        };
        let suspects = notes.iter().rev().filter(is_suspect).map(|note| note.spot);
        let mut parts = suspects.filter(|spot| spot.id() != self.reader.spot.id()).peekable();
        let usual = parts.peek().and_then(|_| count_with(None));
        let changes = |spot, decoy| count_with(Some((spot, decoy))) < usual;
        parts.find(|&spot| changes(spot, Decoy::Instead) && !changes(spot, Decoy::Behind))
    }

    /// Leaves out a table that was refused, if it is empty, or makes it a list if that was `expected`.
    /// Returns whether that is news.
    fn correct_table(&self, table: Option<Spot>, expected: &str) -> Result<bool, OutOfMemory> {
        match (table.filter(|it| it.role == Role::Node), Form::expected(expected)) {
            (Some(table), _) if table.is_blank() => {
                self.reader.guesses.teach(Spot::name_of(table.node()), Form::Omitted)
            }
            (Some(table), Some(Form::List)) => self.reader.guesses.teach(table, Form::List),
            _ => Ok(false),
        }
    }

    /// Gives the first guess back to each value that became text only for being equal to another. A type
    /// that takes both would otherwise get a string for a number.
    fn restore(&self) -> Result<(), OutOfMemory> {
        let guesses = self.reader.guesses;
        let notes = try_concat(&[&guesses.noted(self.start)])?;
        for spot in
            notes.iter().map(|it| it.spot).filter(|&it| guesses.learnt(it) == Some(Form::Text))
        {
            guesses.teach(spot, Form::written(spot))?;
            if self.attempt_again().is_err() {
                guesses.teach(spot, Form::Text)?;
            }
        }
        Ok(())
    }

    /// Tries the other forms of the values, or of those in the `culprit`, with the fewest changes first.
    /// Returns whether an attempt has succeeded.
    fn search(&self, notes: &[Note], culprit: Option<Spot>) -> Result<bool, OutOfMemory> {
        let mut changes = Vec::new();
        let spots = notes.iter().map(|it| it.spot).filter(|it| it.role != Role::Name);
        for spot in spots.filter(|it| culprit.is_none_or(|culprit| culprit.holds(*it))) {
            let form = self.reader.guesses.form(spot);
            for other in Form::possible(spot).filter(|&other| other != form) {
                try_push(&mut changes, (spot, other))?;
            }
        }
        let mut left = MAX_ATTEMPTS;
        for count in 1..=MAX_CHANGES {
            if self.vary(&changes, count, &mut left)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the type, or any of its variants, refuses a value because it wants a duration.
    fn misses_duration(&self) -> Result<bool, OutOfMemory> {
        Ok(self.trial(None)?.failures.iter().any(|failure| {
            matches!(failure, Failure::Mismatch(_, wanted) if Form::expected(wanted) == Some(DURATION))
        }))
    }

    /// Makes an attempt with each choice of `count` of the `changes`, while any attempts are `left`.
    fn vary(
        &self,
        mut changes: &[(Spot, Form)],
        count: usize,
        left: &mut usize,
    ) -> Result<bool, OutOfMemory> {
        if count == 0 {
            *left -= 1;
            return Ok(self.attempt_again().is_ok());
        }
        while let Some(&(spot, form)) = changes.split_off_first().filter(|_| *left > 0) {
            // A duration is given as a table, which a struct of defaults would take and ignore.
            if form == DURATION && !self.misses_duration()? {
                *left -= 1;
                continue;
            }
            let same = changes.iter().take_while(|it| it.0.id() == spot.id()).count();
            let before = self.reader.guesses.form(spot);
            self.reader.guesses.teach(spot, form)?;
            if self.vary(&changes[same..], count - 1, left)? {
                return Ok(true);
            }
            self.reader.guesses.teach(spot, before)?;
        }
        Ok(false)
    }
}
