//! Names that are near a field, and how much of a name a message may show.

use super::{Field, Schema, Scoped, Shape, letters};
use crate::base::display;
use crate::config::report::Shown;
use crate::text::name;
use std::fmt::{self, Display};

/// Only so many letters at the start of a name are compared.
const MAX_LETTERS: usize = 100;

impl Schema {
    /// The field that `unknown` is most likely a slip for. Many names lie near one another, as `host`
    /// and `port` or `eth0` and `eth1` do, so this asks for much.
    pub fn resembled(&self, unknown: &[u8]) -> Option<&Field> {
        let last = |name| name::parts(name, self.separator).next_back().unwrap_or_default();
        self.nearest(unknown, |field, differing| match last(&field.name).len() {
            _ if differing.iter().all(|rest| rest.iter().all(u8::is_ascii_digit)) => 0,
            ..3 => usize::from(last(&field.name) == last(unknown)),
            3..6 => 1,
            _ => 2,
        })
    }

    /// The field with the fewest slips from `unknown`, if they are at most what `allowed` gives for it and
    /// the letters in which both differ. Or else one that has `unknown` as its end or its start.
    fn nearest<'s>(
        &'s self,
        unknown: &[u8],
        allowed: impl Fn(&'s Field, [&[u8]; 2]) -> usize,
    ) -> Option<&'s Field> {
        // The letters of `unknown`, and how many of them there are up to the end of each part.
        let (mut own, mut ends, mut len) = ([0; MAX_LETTERS], [0_u8; 256], 0);
        for (part, end) in name::parts(unknown, self.separator).zip(&mut ends) {
            for (letter, place) in letters(part, self.separator).zip(&mut own[len..]) {
                (*place, len) = (letter, len + 1);
            }
            *end = len as u8;
        }
        let near = self
            .by_letters
            .iter()
            .filter(|it| !matches!(self.fields[it.1].shape, Shape::Struct))
            .filter_map(|(place, at)| {
                let (field, key) = (&self.fields[*at], &self.letters[place.clone()]);
                let len = match field.shape {
                    Shape::Node | Shape::Array(_) | Shape::Map(_) => {
                        usize::from(ends[name::parts(&field.name, self.separator).count() - 1])
                    }
                    _ => len,
                };
                let differing =
                    without_common_ends(&own[..len], &key[..key.len().min(MAX_LETTERS)]);
                let most = allowed(field, differing);
                let slips = (differing[0].len().abs_diff(differing[1].len()) <= most)
                    .then(|| slips(differing));
                slips.filter(|&slips| slips <= most).map(|slips| (slips, *at))
            });
        let is_its_end = |field: &&Field| {
            let start = field.name.len().checked_sub(unknown.len() + 1);
            start.is_some_and(|at| {
                field.name[at] == self.separator
                    && field.name[at + 1..].eq_ignore_ascii_case(unknown)
            })
        };
        let nearest = near.min().map(|(_, at)| &self.fields[at]);
        nearest
            .or_else(|| self.by_name.iter().map(|&at| &self.fields[at]).find(is_its_end))
            .or_else(|| self.below(unknown).next())
    }

    /// A whole name from a source, for a message. A slip can make a secret a name, so if any field is
    /// secret this shows only as much as a field covers or resembles.
    pub fn shown<'a>(&'a self, name: &'a [u8]) -> impl Display {
        display::from_fn(move |f| {
            let Scoped { schema, start, rest: Some(rest) } = self.scope(name) else {
                return Shown::name(name).fmt(f);
            };
            // What goes on behind a secret's name may be its value.
            let is_longer = |it: &Field| it.secret && rest.len() > it.name.len();
            let is_slip = || {
                schema.resembled(rest).is_some_and(|it| !it.shape.is_subtree() && !is_longer(it))
            };
            let (mut known, is_safe) =
                (0, !self.has_secret || schema.matching(rest).is_some() || is_slip());
            for part in name::parts(rest, self.separator).take_while(|_| !is_safe) {
                if !name::is_element(part) && !schema.reaches(&rest[..known + part.len()]) {
                    return write!(f, "{}***", Shown::name(&name[..start.len() + known]));
                }
                known += part.len() + 1;
            }
            Shown::name(name).fmt(f)
        })
    }
}

/// The words that point from an unknown name to a field.
pub enum Hint<'s, 'n> {
    /// To the nearest, if there is one. The name is wrong in any case, so that may lie further off than a
    /// field which it resembles.
    Any(Scoped<'s, 'n>),
    /// To this one, within the item whose name is given.
    Close(&'n [u8], &'s Field),
}

impl<'s, 'n> Hint<'s, 'n> {
    /// The hint for a name that resembles a field.
    pub fn close(Scoped { schema, start, rest }: Scoped<'s, 'n>) -> Option<Self> {
        Some(Hint::Close(start, schema.current(schema.resembled(rest?)?)))
    }
}

impl Display for Hint<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (start, field) = match *self {
            Hint::Close(start, field) => (start, Some(field)),
            Hint::Any(Scoped { schema, start, rest }) => {
                let allowed = |len: usize| {
                    move |it: &Field, _: [&[u8]; 2]| (it.name.len().max(len) / 2).min(3)
                };
                (
                    start,
                    rest.and_then(|rest| schema.nearest(rest, allowed(rest.len())))
                        .map(|it| schema.current(it)),
                )
            }
        };
        field.map_or(Ok(()), |it| {
            write!(f, "; did you mean {}{}?", Shown::name(start), Shown::name(&it.name))
        })
    }
}

fn without_common_ends<'a>(a: &'a [u8], b: &'a [u8]) -> [&'a [u8]; 2] {
    let start = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    let (a, b) = (&a[start..], &b[start..]);
    let end = a.iter().rev().zip(b.iter().rev()).take_while(|(x, y)| x == y).count();
    [&a[..a.len() - end], &b[..b.len() - end]]
}

/// How many letters have to be added, dropped, replaced or swapped with a neighbour to turn one text
/// into the other: their optimal string alignment distance.
fn slips([a, b]: [&[u8]; 2]) -> usize {
    let mut rows = [std::array::from_fn::<u8, { MAX_LETTERS + 1 }, _>(|j| j as u8); 3];
    for i in 0..a.len() {
        let [before, above, row] = [2, 0, 1].map(|step| (i + step) % 3);
        rows[row][0] = i as u8 + 1;
        for j in 0..b.len() {
            let is_swap = i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j];
            let replaced = rows[above][j] + u8::from(a[i] != b[j]);
            let fewest = replaced.min(rows[above][j + 1] + 1).min(rows[row][j] + 1);
            rows[row][j + 1] = if is_swap { fewest.min(rows[before][j - 1] + 1) } else { fewest };
        }
    }
    rows[a.len() % 3][b.len()].into()
}
