//! What the tree holds of a name and of a value.

use std::num::NonZeroU32;

/// A node of a [`Tree`](super::Tree). A later one has a higher number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Id(pub(super) u32);

impl Id {
    /// The root of the merged layers.
    pub const ROOT: Id = Id(0);

    /// Its number, for a table beside the tree.
    pub fn number(self) -> usize {
        self.0 as usize
    }

    /// The root is nobody's child or sibling, so in a link it stands for none.
    pub(super) fn linked(self) -> Option<Id> {
        (self != Id::ROOT).then_some(self)
    }
}

/// A value in a [`Tree`](super::Tree), counted from 1. A later one has a higher number.
pub type ValueId = NonZeroU32;

/// What a node was written as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    /// The start of other names, and nothing itself.
    #[default]
    Prefix,
    /// A table, object, mapping or section.
    Table,
    /// An array or sequence.
    List,
    /// A name with no value.
    Bare,
    /// Text, which may spell any type.
    String,
    /// Text that is never cut into items, such as a line of systemd's. An empty one resets its setting.
    Line,
    /// A number, in a format that has them.
    Number,
    /// A boolean, likewise.
    Boolean,
    /// `null`, or a node that has been removed. It has no value and no children.
    Null,
    /// It keeps the place, among its siblings, of a key that has been divided into its parts.
    Key,
}

/// What the fields say about showing a node in a log. It is noted only if any of them is secret.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exposure {
    /// No field reads it.
    #[default]
    Unknown,
    /// Only its name may be shown.
    Name,
    Public,
    /// It is a secret, or a copy of one.
    Secret,
}

/// Where something was written.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Location {
    /// Where the name of its source starts in [`Tree::sources`](super::Tree::sources). A later source has a higher number.
    pub source: u32,
    /// From 1, or 0 where there are no lines.
    pub line: u32,
}

/// What one source gave one name.
#[derive(Clone, Copy)]
pub struct Value {
    pub(super) start: u32,
    pub(super) len: u32,
    pub location: Location,
    /// The node that got it first.
    pub node: Id,
    /// The value that it hides.
    pub hidden: Option<ValueId>,
    pub kind: Kind,
    /// It has no quotes, and ends at a comment that has no blank behind its mark.
    pub may_be_cut: bool,
    /// Some of it comes from a variable, so no message quotes it.
    pub is_expanded: bool,
}

/// A name. Its public fields are for the readers and the merge to change.
#[derive(Clone, Copy, Default)]
pub struct Node {
    pub kind: Kind,
    pub location: Location,
    pub value: Option<ValueId>,
    /// One more than the highest position among its elements.
    pub elements: u32,
    /// How many parts the key has that ends here. It is 0 if keys only pass through.
    pub key_parts: u8,
    /// It is a section of a flat format, or one occurrence of that.
    pub is_section: bool,
    /// It is a section that an array field reads, or one of the tables of TOML's `[[array]]`.
    pub is_array: bool,
    /// It is a list that replaces another even though it comes from a variable or an option.
    pub is_whole: bool,
    /// A `null` has named it, and the longer keys that pass through it are no part of that.
    pub was_null: bool,
    pub exposure: Exposure,
    /// It repeats what has another name too, so it is never unknown.
    pub is_copy: bool,
    /// Its elements are the items of its value. They are not listed.
    pub is_decoded: bool,
    pub(super) is_linked: bool,
    pub(super) depth: u8,
    /// A byte in which its name differs from those of most siblings.
    pub(super) print: u8,
    pub(super) name_len: u16,
    pub(super) path_len: u16,
    pub(super) name_start: u32,
    pub(super) parent: Id,
    pub(super) next: Id,
    pub(super) first: Id,
    pub(super) last: Id,
    /// The last child that is in the index. Children are entered only when one is looked for.
    pub(super) indexed: Id,
    pub(super) child_count: u32,
}

impl Node {
    #[inline]
    pub(super) fn name<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        let start = self.name_start as usize;
        super::known(text.get(start..start + usize::from(self.name_len)))
    }

    /// Makes it a `kind` with no value and no marks.
    pub(super) fn empty(&mut self, kind: Kind) {
        (self.kind, self.value, self.is_copy, self.was_null) = (kind, None, false, false);
        (self.is_section, self.is_array, self.is_whole) = (false, false, false);
    }

    /// Makes `value`, which is called `id`, its latest.
    pub fn hold(&mut self, id: ValueId, value: Value) {
        (self.value, self.kind, self.location) = (Some(id), value.kind, value.location);
    }
}
