//! Values for a type that does not say what it wants.
//!
//! For `flatten` and for tagged and untagged enums, serde first copies a whole table, with
//! `deserialize_any`, and only then reads the copy. But a variable or an INI file has only text, and
//! `8080` may be for a `u16` or a `String`. So each value gets a guessed [`Form`], and if the type refuses
//! it, the failure says which value that was and what was expected. The type is then read again.

use super::failure::{Failure, Given};
use super::spot::{Role, Spot, SpotId};
use crate::api::value::Parse;
use crate::base::memory::{OutOfMemory, try_push};
use crate::config::{Type, Value};
use crate::text::tree::Kind;
use std::cell::{Cell, Ref, RefCell};
use std::collections::HashMap;
use std::time::Duration;

/// How many names and values may be read again, in all. One attempt corrects one guess, so without a limit
/// the time would grow with the square of the input.
const MAX_REREAD: usize = 1 << 23;

/// How a spot is given to a type.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Text,
    /// As this text, which it spells another way.
    Word(&'static str),
    Value(&'static Type),
    List,
    Table,
    /// As a unit, or as the number 0. These are for the names of decoys.
    Unit,
    Zero,
    /// As a value that no type expects.
    Decoy,
    /// As the field at this position, of which its own is an alias.
    Field(usize),
    /// Not at all.
    Omitted,
}

const BOOL: Form = Form::Value(&bool::TYPE);
const UNSIGNED: Form = Form::Value(&u64::TYPE);
const SIGNED: Form = Form::Value(&i64::TYPE);
const FLOAT: Form = Form::Value(&f64::TYPE);
pub const DURATION: Form = Form::Value(&Duration::TYPE);

impl Form {
    /// The form that a type of std wants, by the words in which serde says what it expected.
    pub fn expected(words: &str) -> Option<Form> {
        const LISTS: [&str; 4] = ["a sequence", "an array", "a tuple", "tuple "];
        Some(Form::Value(match words.strip_prefix("a nonzero ").unwrap_or(words) {
            "a boolean" => const { &bool::TYPE },
            "u8" => const { &u8::TYPE },
            "u16" => const { &u16::TYPE },
            "u32" => const { &u32::TYPE },
            "u64" | "usize" => const { &u64::TYPE },
            "i8" => const { &i8::TYPE },
            "i16" => const { &i16::TYPE },
            "i32" => const { &i32::TYPE },
            "i64" | "isize" => const { &i64::TYPE },
            "f32" => const { &f32::TYPE },
            "f64" => const { &f64::TYPE },
            "struct Duration" => const { &Duration::TYPE },
            _ => return LISTS.iter().any(|it| words.starts_with(it)).then_some(Form::List),
        }))
    }

    /// The first guess: what `spot` was written as. In a format without types, that is a number or a
    /// boolean only if nothing of the text is lost, so `007` and `1.10` are text.
    pub fn written(spot: Spot) -> Form {
        let (node, text) = (spot.node(), spot.text());
        let first = |forms: &[Form]| forms.iter().copied().find(|it| it.fits(spot));
        let has_fraction =
            || !text.starts_with(b"0x") && text.iter().any(|it| b".eEn".contains(it));
        let is_number = match (spot.role, node.kind()) {
            (Role::Name, _) => false,
            (Role::Decoy, _) => return Form::Decoy,
            (Role::Node, Kind::Table) if node.elements().any(|it| !it.is_copy()) => {
                return Form::List;
            }
            (_, Kind::Table | Kind::Prefix) => return Form::Table,
            (_, Kind::List) => return Form::List,
            (_, Kind::Bare | Kind::Boolean) => return BOOL,
            (_, Kind::Number) => true,
            _ if node.is_typed() => false,
            (Role::Node, _) if node.is_decoded() => return Form::List,
            _ if text == b"true" || text == b"false" => return BOOL,
            _ => is_plain_number(text),
        };
        match is_number {
            true if has_fraction() => first(&[FLOAT]),
            true => first(&[UNSIGNED, SIGNED]),
            false => None,
        }
        .unwrap_or(Form::Text)
    }

    /// The forms in which the value of `spot` can be read.
    pub fn possible(spot: Spot) -> impl Iterator<Item = Form> {
        let number = [UNSIGNED, SIGNED, FLOAT].into_iter().find(|it| it.fits(spot));
        let all = number.into_iter().chain([Form::Text, BOOL, DURATION, Form::List]);
        all.filter(move |it| spot.is_value() && it.fits(spot))
    }

    /// Whether the value of `spot` is worth a try in this form.
    fn fits(self, spot: Spot) -> bool {
        match self {
            Form::Value(r#type) => matches!(spot.try_value(r#type), Ok(Some(_))),
            Form::List => spot.role == Role::Node,
            _ => true,
        }
    }
}

/// Whether `text` is a number just as a program would print it.
fn is_plain_number(text: &[u8]) -> bool {
    // A float keeps so many digits.
    let is_exact = text.len() <= f64::DIGITS as usize;
    let is_digits = |it: &[u8]| !it.is_empty() && it.iter().all(u8::is_ascii_digit);
    let mut halves = text.strip_prefix(b"-").unwrap_or(text).splitn(2, |&byte| byte == b'.');
    let (whole, fraction) = (halves.next().unwrap_or_default(), halves.next());
    is_digits(whole)
        && (whole == b"0" || whole[0] != b'0')
        && fraction.map_or(text != b"-0", |it| is_exact && is_digits(it) && !it.ends_with(b"0"))
}

impl Given {
    /// What a type calls `value` if it refuses it.
    pub fn of(r#type: &Type, value: Value) -> Given {
        match value {
            Value::Bool(is_true) => Given::Bool(is_true),
            Value::Int(number) if matches!(r#type, Type::Int { .. }) => {
                Given::Integer(number.into())
            }
            Value::Uint(number) => Given::Integer(number.into()),
            Value::Double(number) => Given::Float(number.to_bits()),
            Value::Int(_) | Value::Text(_) => Given::Other,
        }
    }
}

/// A spot that a type was given as text, or in a guessed form.
#[derive(Clone, Copy)]
pub struct Note<'de> {
    pub spot: Spot<'de>,
    pub given: Given,
}

/// What one reading of a node has guessed and learnt.
#[derive(Default)]
pub struct Guesses<'de> {
    /// Those of the types that are being read, from the outermost.
    notes: RefCell<Vec<Note<'de>>>,
    learnt: RefCell<HashMap<SpotId, Form>>,
    /// How much of [`MAX_REREAD`] is used.
    reread: Cell<usize>,
    pub decoy: Cell<Option<(SpotId, Decoy<'de>)>>,
    pub is_trial: Cell<bool>,
}

/// Where an attempt puts a value that no type expects, to see whether the type gets that far.
#[derive(Clone, Copy)]
pub enum Decoy<'de> {
    Instead,
    Behind,
    /// Behind the spot, but with the value of that.
    Twice,
    /// As the first member of a table, with its name in this form.
    First(Form),
    /// As the last, with this name, and then with this member once more.
    Last(&'static str, Spot<'de>),
}

impl<'de> Guesses<'de> {
    /// The position of the next note.
    pub fn start(&self) -> usize {
        self.notes.borrow().len()
    }

    pub fn note(&self, spot: Spot<'de>, given: Given) -> Result<(), OutOfMemory> {
        try_push(&mut self.notes.borrow_mut(), Note { spot, given })
    }

    pub fn noted(&self, start: usize) -> Ref<'_, [Note<'de>]> {
        Ref::map(self.notes.borrow(), |notes| &notes[start..])
    }

    /// What a map or a list gives for its part `spot`. That is only the spot, unless it has the decoy.
    pub fn with_decoy(&self, spot: Spot<'de>) -> impl Iterator<Item = Spot<'de>> + use<'de> {
        let decoy = Spot { role: Role::Decoy, ..spot };
        let (first, second) = match self.decoy.get().filter(|&(id, _)| id == spot.id()) {
            Some((_, Decoy::Instead)) => (decoy, None),
            Some((_, Decoy::Behind)) => (spot, Some(decoy)),
            Some((_, Decoy::Twice)) => (spot, Some(spot)),
            _ => (spot, None),
        };
        [first].into_iter().chain(second)
    }

    /// The decoy before, and the two behind, the members of `table`.
    pub fn decoys_in(&self, table: Spot<'de>) -> [Option<Spot<'de>>; 3] {
        let decoy = Some(Spot { role: Role::Decoy, ..table });
        match self.decoy.get().filter(|&(id, _)| id == table.id()) {
            Some((_, Decoy::First(_))) => [decoy, None, None],
            Some((_, Decoy::Last(_, member))) => [None, decoy, Some(member)],
            _ => [None; 3],
        }
    }

    pub fn forget(&self, start: usize) {
        self.notes.borrow_mut().truncate(start);
    }

    /// Forgets the notes of an attempt to read `spot`, for another.
    pub fn rewind(&self, start: usize, spot: Spot) -> Result<(), Failure> {
        self.reread.set(self.reread.get() + self.start() - start);
        self.forget(start);
        let words = "has too many values whose types `flatten` or an enum's tag hides";
        if self.reread.get() > MAX_REREAD { Err(spot.error(words).into()) } else { Ok(()) }
    }

    pub fn learnt(&self, spot: Spot) -> Option<Form> {
        if spot.role == Role::DecoyName {
            return match self.decoy.get()?.1 {
                Decoy::First(form) => Some(form),
                Decoy::Last(name, _) => Some(Form::Word(name)),
                _ => None,
            };
        }
        let learnt = self.learnt.borrow();
        if learnt.is_empty() { None } else { learnt.get(&spot.id()).copied() }
    }

    /// The form in which `spot` goes to a type that takes any.
    pub fn form(&self, spot: Spot) -> Form {
        self.learnt(spot).unwrap_or_else(|| Form::written(spot))
    }

    /// Gives `spot` this form from now on, and returns whether that is news.
    pub fn teach(&self, spot: Spot, form: Form) -> Result<bool, OutOfMemory> {
        let mut learnt = self.learnt.borrow_mut();
        learnt.try_reserve(1)?;
        Ok(learnt.insert(spot.id(), form) != Some(form))
    }

    /// The same, and returns the failure that asks for another attempt.
    pub fn correct(&self, spot: Spot, form: Form) -> Failure {
        self.teach(spot, form).map_or_else(Failure::from, |_| Failure::Retry)
    }

    /// Corrects what `failure` shows to be wrong among the notes from `start` on, and returns whether there
    /// was anything. A spot only ever moves from its first guess to text, and from there to what was
    /// expected, so the attempts come to an end.
    pub fn learn(&self, start: usize, failure: &Failure) -> Result<bool, OutOfMemory> {
        let notes = self.noted(start);
        let is_open = |spot: &Spot| matches!(self.learnt(*spot), None | Some(Form::Text));
        let given_as = |given: Given| {
            notes.iter().filter(move |it| it.given == given).map(|it| it.spot).filter(is_open)
        };
        let mut names = notes.iter().map(|it| it.spot).filter(|it| it.role == Role::Name);
        let word = |spot: Spot<'de>, words: &[&'static str]| {
            let word = words[spot.word(words)?];
            (word.as_bytes() != spot.text()).then_some((spot, Form::Word(word)))
        };
        let lesson = match failure {
            Failure::Mismatch(given @ Given::Text(_), expected) => {
                let spot = given_as(*given).next();
                let form = Form::expected(expected);
                spot.zip(form).filter(|&(spot, form)| form != Form::List || form.fits(spot))
            }
            // The failure does not tell which of equal values it means, so all become text.
            Failure::Mismatch(given, _) => {
                let mut values = given_as(*given).filter(|it| it.is_value());
                return values.try_fold(false, |any, it| Ok(any | self.teach(it, Form::Text)?));
            }
            Failure::UnknownVariant(given, variants) => {
                given_as(*given).find_map(|spot| word(spot, variants))
            }
            Failure::UnknownField(name, fields) => {
                names.find(|it| it.text() == name.as_bytes() && is_open(it)).and_then(|spot| {
                    let is_unknown = !spot.node().is_copy() && !Spot::of(spot.node()).is_blank();
                    word(spot, fields).or((!is_unknown).then_some((spot, Form::Omitted)))
                })
            }
            Failure::MissingField(field) => {
                names.filter(is_open).find_map(|spot| word(spot, &[field]))
            }
            _ => None,
        };
        lesson.map_or(Ok(false), |(spot, form)| self.teach(spot, form))
    }
}
