//! A set's internal cursor.

use super::{KeySet, Keys, find::Spot};
use crate::model::key::Key;
use core::ops::Range;
use core::sync::atomic::Ordering::Relaxed;

/// A position, and whether there is a current Key. Removing Keys may leave it beyond the end.
///
/// It is 0 if rewound, one more than the position if there is a current Key, and otherwise the
/// position plus [`NO_CURRENT`]. That makes [`Cursor::is_settled`] a single comparison.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Cursor(pub(super) usize);

/// More Keys than memory can hold.
const NO_CURRENT: usize = 1 << (usize::BITS - 2);

impl Cursor {
    /// Before the first Key.
    pub const REWOUND: Cursor = Cursor(0);

    /// On a Key that the table has found, and whose position is not known yet. Every change of the
    /// storage first places the cursor or is about to move it.
    pub(super) const UNPLACED: Cursor = Cursor(usize::MAX);

    /// At `position`, with the Key there as the current one.
    #[inline(always)]
    pub(super) const fn on(position: usize) -> Cursor {
        Cursor(position + 1)
    }

    /// At `position`, with no current Key.
    const fn before(position: usize) -> Cursor {
        if position == 0 { Cursor::REWOUND } else { Cursor(position + NO_CURRENT) }
    }

    #[inline(always)]
    pub(super) fn position(self) -> usize {
        (self.0 - usize::from(self.has_current())) % NO_CURRENT
    }

    #[inline(always)]
    fn has_current(self) -> bool {
        self != Cursor::REWOUND && (self.0 as isize) < NO_CURRENT as isize
    }

    /// Whether a miss in a set of `len` Keys leaves the cursor where it is: rewound, on a Key, or
    /// unplaced.
    #[inline(always)]
    pub(super) fn is_settled(self, len: usize) -> bool {
        self.0 as isize <= len as isize
    }
}

type PositionOf = fn(&Keys, &Key) -> Option<usize>;

impl KeySet {
    /// The cursor.
    #[inline(always)]
    pub fn cursor(&self) -> Cursor {
        self.place_cursor();
        self.lazy_cursor()
    }

    /// The cursor, which may be [`Cursor::UNPLACED`].
    #[inline(always)]
    pub(super) fn lazy_cursor(&self) -> Cursor {
        Cursor(self.cursor.load(Relaxed))
    }

    /// Works out the position of a cursor that is [`Cursor::UNPLACED`].
    #[inline(always)]
    pub(super) fn place_cursor(&self) {
        self.place_cursor_with(Keys::position_of);
    }

    #[inline(always)]
    pub(super) fn place_cursor_with(&self, position_of: PositionOf) {
        #[cold]
        fn place(set: &KeySet, position_of: PositionOf) {
            let position = |keys: &Keys| position_of(keys, keys.table().reader()?(set.unplaced)?);
            set.move_cursor(set.keys().and_then(position).map_or(Cursor::REWOUND, Cursor::on));
        }
        if self.lazy_cursor() == Cursor::UNPLACED {
            place(self, position_of);
        }
    }

    /// Puts the cursor on a Key that a lookup has found.
    #[inline(always)]
    pub(super) fn go_to_found(&mut self, spot: Spot) {
        *self.cursor.get_mut() = match spot {
            Spot::At(position) => Cursor::on(position).0,
            Spot::InTable(hash) => {
                self.unplaced = hash;
                Cursor::UNPLACED.0
            }
        };
    }

    /// Sets the cursor. Threads that ask for one Key's type all move the cursor of its metadata to
    /// the same place, and once it is there they write nothing.
    #[inline]
    pub fn move_cursor(&self, cursor: Cursor) {
        if self.lazy_cursor() != cursor {
            self.cursor.store(cursor.0, Relaxed);
        }
    }

    /// Puts the cursor on `position`, or at the end if there is no Key there.
    pub fn go_to(&self, position: usize) {
        self.move_cursor(if position < self.len() {
            Cursor::on(position)
        } else {
            Cursor::before(self.len())
        });
    }

    /// The position of the current Key.
    #[inline(always)]
    pub fn current_position(&self) -> Option<usize> {
        let cursor = self.cursor();
        (cursor.has_current() && self.capacity.has_storage()).then_some(cursor.position())
    }

    /// The current Key.
    pub fn current(&self) -> Option<&Key> {
        self.get(self.current_position()?)
    }

    /// Moves to the next Key, and returns it.
    pub fn advance(&self) -> Option<&Key> {
        let cursor = self.cursor();
        if cursor.position() >= self.len() {
            return None;
        }
        self.go_to(cursor.position() + usize::from(cursor.has_current()));
        self.current()
    }

    /// What a search that finds nothing does: a cursor without a current Key is rewound.
    #[inline(always)]
    pub(super) fn note_miss(&self) {
        let cursor = self.lazy_cursor();
        if !cursor.has_current() {
            self.move_cursor(Cursor::REWOUND);
        } else if !cursor.is_settled(self.len()) {
            self.go_to(self.len());
        }
    }

    /// Adjusts the cursor after the positions `cut` have left a set of `old_len` Keys.
    pub(super) fn note_cut(&self, cut: Range<usize>, old_len: usize) {
        let position = self.cursor().position();
        if cut.start == old_len || position < cut.start {
            return;
        }
        let target = if position < cut.end {
            cut.start.checked_sub(1)
        } else {
            (cut.end != old_len).then(|| position - cut.len())
        };
        target.map_or_else(|| self.move_cursor(Cursor::REWOUND), |position| self.go_to(position));
    }
}
