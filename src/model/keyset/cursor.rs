//! A set's internal cursor.

use super::storage::Location;
use super::{Keys, SetState};
use crate::base::unlikely;
use crate::model::key::OwnedKey;
use core::ops::Range;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// A position, and whether there is a current Key. Removing Keys may leave it beyond the end.
///
/// It is 0 if rewound, one more than the position if there is a current Key, and otherwise the
/// position plus [`NO_CURRENT`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Cursor(u32);

/// More than any position.
const NO_CURRENT: u32 = 1 << 31;

impl From<Cursor> for AtomicU32 {
    fn from(cursor: Cursor) -> Self {
        AtomicU32::new(cursor.0)
    }
}

impl Cursor {
    /// Before the first Key.
    pub const REWOUND: Cursor = Cursor(0);

    /// On a Key that the table has found, and whose position is not known yet. Every change of the
    /// storage first locates the cursor or is about to move it.
    const IN_TABLE: Cursor = Cursor(u32::MAX);

    /// At `position`, with the Key there as the current one.
    #[inline(always)]
    pub(super) const fn on(position: usize) -> Cursor {
        Cursor(position as u32 + 1)
    }

    /// On `position` in a set of `len` Keys, or at the end if there is no Key there.
    #[inline(always)]
    fn within(position: usize, len: usize) -> Cursor {
        match len {
            _ if position < len => Cursor::on(position),
            0 => Cursor::REWOUND,
            _ => Cursor(len as u32 + NO_CURRENT),
        }
    }

    #[inline(always)]
    fn position(self) -> usize {
        (self.0 % NO_CURRENT - u32::from(self.has_current())) as usize
    }

    #[inline(always)]
    fn has_current(self) -> bool {
        (1..NO_CURRENT).contains(&self.0)
    }

    /// The cursor after the positions `cut` have left a set of `old_len` Keys.
    pub(super) fn after_cut(self, cut: Range<usize>, old_len: usize) -> Cursor {
        let position = self.position();
        if cut.start == old_len || position < cut.start {
            return self;
        }
        let target = if position < cut.end {
            cut.start.checked_sub(1)
        } else {
            (cut.end != old_len).then(|| position - cut.len())
        };
        target.map_or(Cursor::REWOUND, |position| Cursor::within(position, old_len - cut.len()))
    }
}

type PositionOf = fn(&Keys, &OwnedKey) -> Option<usize>;

impl SetState {
    /// The cursor.
    #[inline(always)]
    pub fn cursor(&self) -> Cursor {
        self.locate_cursor();
        self.stored_cursor()
    }

    /// The cursor, which may be [`Cursor::IN_TABLE`].
    #[inline(always)]
    fn stored_cursor(&self) -> Cursor {
        Cursor(self.cursor.load(Relaxed))
    }

    /// Works out the position of a cursor that is [`Cursor::IN_TABLE`].
    #[inline(always)]
    pub(super) fn locate_cursor(&self) {
        self.locate_cursor_with(Keys::position_of);
    }

    #[inline(always)]
    pub(super) fn locate_cursor_with(&self, position_of: PositionOf) {
        #[cold]
        fn position(set: &SetState, position_of: PositionOf) -> Option<usize> {
            let key = set.storage.table()?.candidate(set.searching.current_hash()?)?;
            position_of(set.keys()?, key)
        }
        if self.stored_cursor() == Cursor::IN_TABLE {
            self.move_cursor(position(self, position_of).map_or(Cursor::REWOUND, Cursor::on));
        }
    }

    #[inline(always)]
    pub(super) fn put_cursor(&mut self, cursor: Cursor) {
        *self.cursor.get_mut() = cursor.0;
    }

    /// Puts the cursor on a Key that a lookup has found.
    #[inline(always)]
    pub(super) fn go_to_found(&mut self, location: Location) {
        match location {
            Location::Position(position) => self.put_cursor(Cursor::on(position)),
            Location::InBlock(position) => {
                self.searching.note_found(position);
                self.put_cursor(Cursor::on(position));
            }
            Location::InTable(hash) => {
                self.searching.set_current_hash(hash);
                self.put_cursor(Cursor::IN_TABLE);
            }
        }
    }

    /// Sets the cursor. Threads that ask for one Key's type all move the cursor of its metadata to
    /// the same place, and once it is there they write nothing.
    #[inline]
    pub fn move_cursor(&self, cursor: Cursor) {
        if self.stored_cursor() != cursor {
            self.cursor.store(cursor.0, Relaxed);
        }
    }

    /// Puts the cursor on `position`, or at the end if there is no Key there.
    pub fn go_to(&self, position: usize) {
        self.move_cursor(Cursor::within(position, self.len()));
    }

    /// The position of the current Key.
    #[inline(always)]
    pub fn current_position(&self) -> Option<usize> {
        let cursor = self.cursor();
        (cursor.has_current() && self.capacity.has_storage()).then_some(cursor.position())
    }

    /// The current Key.
    pub fn current(&self) -> Option<&OwnedKey> {
        self.get(self.current_position()?)
    }

    /// Moves to the next Key, and returns it.
    pub fn advance(&self) -> Option<&OwnedKey> {
        let cursor = self.cursor();
        if cursor.position() >= self.len() {
            return None;
        }
        self.go_to(cursor.position() + usize::from(cursor.has_current()));
        self.current()
    }

    /// Whether the cursor is rewound or on one of `len` Keys, where a miss leaves it.
    #[inline(always)]
    pub(super) fn is_cursor_within(&self, len: usize) -> bool {
        // `IN_TABLE` wraps round to 0.
        self.stored_cursor().0.wrapping_add(1) as usize <= len + 1
    }

    /// Moves the cursor as a miss does. A search takes one that is beyond the end to the end, and rewinds one
    /// that is there. A lookup that `cascades` is several searches, and an empty set is not searched.
    #[inline(always)]
    pub(super) fn note_miss(&self, cascades: bool) {
        if !self.is_cursor_within(self.len()) && !self.is_empty() {
            unlikely();
            match self.stored_cursor().has_current() && !cascades {
                true => self.go_to(self.len()),
                false => self.move_cursor(Cursor::REWOUND),
            }
        }
    }
}
