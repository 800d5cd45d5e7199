//! The struct that a load fills in.

use super::node::hyks_node;
use crate::base::memory::{OutOfMemory, try_from_fn, try_push, try_with_capacity};
use crate::config::{self, Checks, Field, Found, Item, Node, Result, Slot, Target, Value, items};
use crate::ffi::convert::Text;
use crate::ffi::guard::uncancelled;
use core::cell::UnsafeCell;
use core::ffi::{c_char, c_void};
use core::ptr;

type Finish = unsafe extern "C" fn(*mut c_void, *const hyks_node, *mut c_void) -> *const c_char;
pub(super) type Release = unsafe extern "C" fn(*mut c_void, *mut c_void);

/// The functions of a `HYKS_CUSTOM` field.
pub(super) struct Parser {
    pub parse: unsafe extern "C" fn(*const c_char, *mut c_void, *mut c_void) -> *const c_char,
    pub release: Option<Release>,
}

/// How to make a [`Structure`].
pub(super) struct Binding {
    size: usize,
    parsers: Vec<Parser>,
    finish: Option<Finish>,
    context: *mut c_void,
}

/// Aligned for any member, and so that threads which write their own data share no line with it.
#[repr(align(64))]
struct Line {
    _bytes: UnsafeCell<[u8; 64]>,
}

/// The C strings of a list, and the array of pointers to them.
struct Strings {
    _text: Vec<u8>,
    pointers: Vec<*const u8>,
}

/// The host's struct, and what its members point to beside the tree.
pub(super) struct Structure {
    /// The first block, which every reader asks for.
    root: *mut c_void,
    /// The struct, and then the items of each array. None of them ever moves.
    blocks: Vec<Vec<Line>>,
    lists: Vec<Strings>,
    /// The host's functions that free something, each with its argument. The last runs first.
    releases: Vec<(Release, *mut c_void)>,
    context: *mut c_void,
}

impl Binding {
    /// # Safety
    /// `finish` may be called with `context` as `hyks_config_bind` says. So may any [`Parser`] that is
    /// added, and any [`Release`] that [`Binding::fill`] gets.
    pub unsafe fn new(size: usize, finish: Option<Finish>, context: *mut c_void) -> Self {
        Binding { size, parsers: Vec::new(), finish, context }
    }

    /// Returns the number by which a field names it.
    pub fn add_parser(&mut self, parser: Parser) -> Result<usize, OutOfMemory> {
        try_push(&mut self.parsers, parser).map(|()| self.parsers.len() - 1)
    }

    fn start(&self, size: usize) -> Result<Filling<'_>> {
        let (blocks, lists, releases) = Default::default();
        let mut structure =
            Structure { root: ptr::null_mut(), blocks, lists, releases, context: self.context };
        structure.root = structure.add_block(size)?;
        Ok(Filling { structure, parsers: &self.parsers })
    }

    /// Refuses a field whose fallback would fail a load.
    #[inline(never)]
    pub fn check_fallback(&self, field: &mut Field, separator: u8) -> Result<()> {
        let size = field.offset + field.size;
        config::check_fallback(field, separator, |root, checks| {
            checks.bind(root, &mut self.start(size)?)
        })
    }

    /// The struct for `root`, once the fields and the host have accepted that.
    pub fn fill(
        &self,
        root: &Node,
        checks: &mut Checks,
        release: Option<Release>,
    ) -> Result<Structure> {
        let mut filling = self.start(self.size)?;
        checks.bind(root, &mut filling)?;
        let mut structure = filling.structure;
        structure.releases.try_reserve(1).map_err(OutOfMemory::from)?;
        // SAFETY: see `new`. The result is null or a string.
        let finish = |finish: Finish| unsafe {
            Text::from_ptr(finish(structure.as_ptr(), hyks_node::of(root), self.context))
        };
        match checks.ask(root, || self.finish.and_then(finish)) {
            Some(message) => checks.reject(message.bytes()),
            None => structure.releases.extend(release.map(|release| (release, structure.root))),
        }
        Ok(structure)
    }
}

/// A struct while its members are filled in.
struct Filling<'a> {
    structure: Structure,
    parsers: &'a [Parser],
}

impl Target for Filling<'_> {
    fn put(&mut self, slot: Slot, found: Found) -> Result<()> {
        let unsigned = match found {
            Found::Value(Value::Text(item)) => address(c_string(item.node)),
            Found::Value(Value::Bool(is_true)) => is_true.into(),
            Found::Value(Value::Int(number)) => number.cast_unsigned(),
            Found::Value(Value::Uint(number)) => number,
            Found::Value(Value::Double(number)) if slot.size == 4 => {
                (number as f32).to_bits().into()
            }
            Found::Value(Value::Double(number)) => number.to_bits(),
            Found::Node(node) => address(node),
            Found::Name(node) => address(node.name_with_nul().as_ptr()),
            Found::List(list) => {
                let strings = Strings::of(list)?;
                let array = address(strings.pointers.as_ptr());
                try_push(&mut self.structure.lists, strings)?;
                array
            }
        };
        self.structure.write(slot, unsigned);
        Ok(())
    }

    fn add_items(&mut self, slot: Slot, count: usize, size: usize) -> Result<usize> {
        if count > 0 {
            let items = self.structure.add_block(count.checked_mul(size).ok_or(OutOfMemory)?)?;
            let half = Slot { size: slot.size / 2, ..slot };
            self.structure.write(half, address(items));
            self.structure.write(Slot { offset: slot.offset + half.size, ..half }, count as u64);
        }
        Ok(self.structure.blocks.len() - 1)
    }

    fn parse(&mut self, slot: Slot, parser: usize, node: &Node) -> Result<Option<&[u8]>> {
        let (Parser { parse, release }, structure) = (&self.parsers[parser], &mut self.structure);
        structure.releases.try_reserve(1).map_err(OutOfMemory::from)?;
        let member = structure.member(slot).cast();
        // SAFETY: see `Binding::new`. The result is null or a string.
        let expected = unsafe { Text::from_ptr(parse(c_string(node), member, structure.context)) };
        structure.releases.extend(release.filter(|_| expected.is_none()).map(|it| (it, member)));
        Ok(expected.map(Text::bytes))
    }
}

/// The value of `node`. That of a name with no value is "".
fn c_string(node: &Node) -> *const c_char {
    node.value_with_nul().unwrap_or(b"\0").as_ptr().cast()
}

fn address<T>(pointer: *const T) -> u64 {
    pointer.expose_provenance() as u64
}

impl Structure {
    #[inline]
    pub fn as_ptr(&self) -> *mut c_void {
        self.root
    }

    /// Adds `size` zeroed bytes.
    fn add_block(&mut self, size: usize) -> Result<*mut c_void> {
        let lines = size.div_ceil(size_of::<Line>()).max(1);
        let block = try_from_fn(lines, |_| Line { _bytes: UnsafeCell::new([0; _]) })?;
        let start = block.as_ptr().cast_mut().cast();
        try_push(&mut self.blocks, block)?;
        Ok(start)
    }

    /// The address of `slot`, all of which lies in its block.
    #[inline]
    fn member(&self, Slot { block, offset, size }: Slot) -> *mut u8 {
        let block = &self.blocks[block][..];
        assert!(offset <= size_of_val(block) && size <= size_of_val(block) - offset);
        block.as_ptr().cast_mut().cast::<u8>().wrapping_add(offset)
    }

    /// Stores the low bytes of `number`.
    #[inline]
    fn write(&mut self, slot: Slot, number: u64) {
        let bytes = number.to_ne_bytes();
        let low =
            &bytes[if cfg!(target_endian = "big") { 8 - slot.size } else { 0 }..][..slot.size];
        // SAFETY: `member` has checked the bounds, and the lines are cells that nobody else reads yet.
        unsafe { self.member(slot).copy_from_nonoverlapping(low.as_ptr(), low.len()) };
    }
}

impl Drop for Structure {
    fn drop(&mut self) {
        for &(release, argument) in self.releases.iter().rev() {
            // SAFETY: see `Binding::new`.
            uncancelled(|| unsafe { release(argument, self.context) });
        }
    }
}

impl Strings {
    fn of(list: &Node) -> Result<Self> {
        let items = || items(list).into_iter().flatten().flatten().map(Item::text);
        let mut text = try_with_capacity(items().map(|item| item.len() + 1).sum())?;
        for item in items() {
            text.extend_from_slice(item);
            text.push(0);
        }
        let mut pointers = try_with_capacity(items().count() + 1)?;
        let mut next = text.as_ptr();
        for item in items() {
            pointers.push(next);
            next = next.wrapping_add(item.len() + 1);
        }
        pointers.push(ptr::null());
        Ok(Strings { _text: text, pointers })
    }
}
