//! Failures that a type keeps to itself.
//!
//! Serde makes a flattened `Option` `None` on any failure, so a value that is wrong, or only needs another
//! form, would be lost without a word. An untagged enum or a program's own function also swallows failures,
//! but rightly, and nothing says which it was. So after a success with failures, trials with decoys look for a
//! lost value:
//!
//! - The type reads it, and never gets to what is put behind it.
//! - Or the type reads it, and then misses another field of the same table.
//!
//! The failure that has lost it then counts as if the type had returned it.

use super::attempts::Attempts;
use super::failure::{self, Failure, Given};
use super::guess::{Decoy, Form, Note};
use super::spot::{Role, Spot};
use crate::base::memory::{OutOfMemory, try_concat, try_push};
use crate::text::name;
use std::ops::Range;

/// About how many names, values and failures the trials for one success may read. The outermost are tried first.
const MAX_REREAD: usize = 1 << 19;

/// A success, with the failures on its way.
struct Success<'a, 'r, 'de> {
    attempts: &'a Attempts<'r, 'de>,
    failures: Vec<Failure>,
    notes: Vec<Note<'de>>,
}

impl Attempts<'_, '_> {
    /// The failure by which the attempt that has just succeeded has lost a value, if it has.
    #[cold]
    pub fn check_swallowed(&self) -> Result<(), Failure> {
        let notes = try_concat(&[&self.reader.guesses.noted(self.start)])?;
        let failures = failure::take_made(self.first_failure)?;
        let mut success = Success { attempts: self, failures, notes };
        let outcome = success.respell().and_then(|()| success.find_loss());
        self.reader.guesses.forget(self.start);
        success.notes.iter().try_for_each(|it| self.reader.guesses.note(it.spot, it.given))?;
        outcome?.map_or(Ok(()), |at| Err(success.failures.swap_remove(at)))
    }
}

impl<'de> Success<'_, '_, 'de> {
    /// How many names may have trials of their own.
    fn affordable(&self) -> usize {
        MAX_REREAD / (self.notes.len() + self.failures.len()).max(1)
    }

    /// The fields that were missed, each behind the position of its first failure.
    fn missing(&self) -> Result<Vec<(usize, &'static str)>, OutOfMemory> {
        let mut missing = Vec::new();
        for (at, failure) in self.failures.iter().enumerate() {
            if let Failure::MissingField(field) = *failure
                && missing.iter().all(|&(_, other)| other != field)
            {
                try_push(&mut missing, (at, field))?;
            }
        }
        Ok(missing)
    }

    /// Asks for another attempt if a field was only missed for the way in which it is spelt.
    fn respell(&self) -> Result<(), Failure> {
        let guesses = self.attempts.reader.guesses;
        let names = self.notes.iter().enumerate().filter(|it| it.1.spot.role == Role::Name);
        let missing = self.missing()?;
        let respellings = names.filter_map(|(position, &Note { spot, .. })| {
            let is_alike =
                |field: &str| spot.text() != field.as_bytes() && spot.word(&[field]).is_some();
            let missed = missing.iter().find(|it| is_alike(it.1) && guesses.learnt(spot).is_none());
            missed.map(|&missed| (position, spot, missed))
        });
        for (position, spot, (at, field)) in respellings.take(self.affordable()) {
            if !self.is_meant(at, self.table_of(position))? {
                guesses.teach(spot, Form::Word(field))?;
                if self.lacks(&self.attempts.trial(None)?.failures, at) {
                    return Err(Failure::Retry);
                }
                guesses.teach(spot, Form::Text)?;
            }
        }
        Ok(())
    }

    /// The position of the failure that has lost a value.
    fn find_loss(&self) -> Result<Option<usize>, Failure> {
        let (mut members, mut exempt) = (Vec::new(), Vec::<Spot>::new());
        for (position, &Note { spot, .. }) in self.notes.iter().enumerate() {
            let is_member = spot.role == Role::Node && !name::is_element(spot.node().name());
            if is_member && spot.id() != self.attempts.reader.spot.id() {
                let depth = name::parts(spot.node().path(), spot.node().separator()).count();
                try_push(&mut members, (depth, position))?;
            }
        }
        members.sort_unstable();
        for &(_, position) in members.iter().take(self.affordable()) {
            let (member, table) = (self.notes[position].spot, self.table_of(position));
            if exempt.iter().any(|it| it.holds(member)) {
                continue;
            }
            match self.loss_of(member, table)? {
                Some(at) if self.is_meant(at, table)? => try_push(&mut exempt, member)?,
                Some(at) => return Ok(Some(at)),
                None => {}
            }
        }
        Ok(None)
    }

    /// That of the failure which has lost this `member` of `table`.
    fn loss_of(&self, member: Spot<'de>, table: Spot) -> Result<Option<usize>, OutOfMemory> {
        let twice = self.attempts.trial(Some((member, Decoy::Twice)))?;
        if twice.outcome.is_err() {
            return Ok(None);
        } else if self.gains(&twice.failures, Failure::is_duplicate) {
            // A struct has got past it. Has the same one then missed a field?
            let at = self.changed(&twice.failures).start;
            let Some(Failure::MissingField(field)) = self.failures.get(at) else { return Ok(None) };
            let supplied = self.failures_with(table, Decoy::Last(field, member))?;
            let is_same =
                self.lacks(&supplied, at) && !self.gains(&supplied, Failure::is_duplicate);
            return Ok(is_same.then_some(at));
        }
        let instead = self.failures_with(member, Decoy::Instead)?;
        let mut changed = self.changed(&instead);
        // What gets past it fails in the same way for its twin, right away.
        let is_repeated = starts_twice(twice.failures.get(changed.start..).unwrap_or_default());
        for at in [changed.next_back(), changed.next()].into_iter().flatten() {
            if self.lacks(&instead, at)
                && !(is_repeated
                    && self.gains(&twice.failures, |it| it.is_same(&self.failures[at])))
                && !self.lacks(&self.failures_with(member, Decoy::Behind)?, at)
            {
                return Ok(Some(at));
            }
        }
        Ok(None)
    }

    /// Whether the type means to swallow the failure `at`, which arose in `table`.
    fn is_meant(&self, at: usize, table: Spot) -> Result<bool, OutOfMemory> {
        // Otherwise a struct has asked for it as a map, so only its flattened members can be enums.
        let is_copied = self.notes.iter().any(|it| it.spot.id() == table.id());
        Ok(self.is_of_variant(at, table, is_copied)? || is_copied && self.is_caught(table)?)
    }

    /// Whether the failure `at` only rules out a variant of an untagged enum that reads `table`. No
    /// variant takes a unit for a name, and the enum then fails in words that the program may have chosen.
    /// A flattened struct skips the name 0, which is the first field to any other. If the variant that has
    /// failed skips it too, one that is a plain struct still refuses the decoy as its value.
    fn is_of_variant(&self, at: usize, table: Spot, is_copied: bool) -> Result<bool, OutOfMemory> {
        let with = |name| self.failures_with(table, Decoy::First(name));
        let with_zero = with(Form::Zero)?;
        Ok((self.lacks(&with_zero, at)
            || is_copied && self.gains(&with_zero, Failure::is_of_decoy))
            && self.gains(&with(Form::Unit)?, |it| matches!(it, Failure::Custom(_))))
    }

    /// Whether a variant or a function catches all for `table`, or for a table or list around it.
    fn is_caught(&self, table: Spot) -> Result<bool, OutOfMemory> {
        let guesses = self.attempts.reader.guesses;
        let holders = self.notes.iter().filter(|it| matches!(it.given, Given::Table | Given::List));
        for spot in holders.map(|it| it.spot).filter(|it| it.holds(table)) {
            let form = guesses.form(spot);
            guesses.teach(spot, Form::Decoy)?;
            let is_caught = self.gets_past(spot);
            guesses.teach(spot, form)?;
            if is_caught? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the type succeeds, and reads on behind `spot`. A flattened `Option` that fails there does not.
    fn gets_past(&self, spot: Spot) -> Result<bool, OutOfMemory> {
        let once = self.attempts.trial(None)?;
        if once.outcome.is_err() || spot.id() == self.attempts.reader.spot.id() {
            return Ok(once.outcome.is_ok());
        }
        let twice = self.failures_with(spot, Decoy::Twice)?;
        Ok(twice.len() > once.failures.len() || twice.iter().any(Failure::is_duplicate))
    }

    /// The innermost table around the note at `position`.
    fn table_of(&self, position: usize) -> Spot<'de> {
        let mut tables = self.notes[..position].iter().filter(|it| it.given == Given::Table);
        let table = tables.rfind(|it| it.spot.holds(self.notes[position].spot));
        table.map_or(self.attempts.reader.spot, |it| it.spot)
    }

    fn failures_with(&self, spot: Spot, decoy: Decoy<'de>) -> Result<Vec<Failure>, OutOfMemory> {
        Ok(self.attempts.trial(Some((spot, decoy)))?.failures)
    }

    /// Whether a trial's `failures` lack the one `at`.
    fn lacks(&self, failures: &[Failure], at: usize) -> bool {
        let is_same = |it: &Failure| it.is_same(&self.failures[at]);
        count(failures, is_same) < count(&self.failures, is_same)
    }

    /// Whether they have more of a kind.
    fn gains(&self, failures: &[Failure], is_of_kind: impl Fn(&Failure) -> bool) -> bool {
        count(failures, &is_of_kind) > count(&self.failures, &is_of_kind)
    }

    /// The positions of the success's failures, without the start and the end that a trial's share.
    fn changed(&self, failures: &[Failure]) -> Range<usize> {
        let is_same = |(a, b): &(&Failure, &Failure)| a.is_same(b);
        let start = self.failures.iter().zip(failures).take_while(is_same).count();
        let ends = self.failures[start..].iter().rev().zip(failures[start..].iter().rev());
        start..self.failures.len() - ends.take_while(is_same).count()
    }
}

/// Whether some start of `failures` is followed by itself.
fn starts_twice(failures: &[Failure]) -> bool {
    let is_period = |len| (0..len).all(|at| failures[at].is_same(&failures[len + at]));
    (1..=failures.len() / 2).any(is_period)
}

fn count(failures: &[Failure], is_of_kind: impl Fn(&Failure) -> bool) -> usize {
    failures.iter().filter(|it| is_of_kind(it)).count()
}
