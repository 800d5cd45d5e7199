//! The struct that a load fills in.

use super::node::hyks_node;
use crate::base::memory::{try_from_fn, try_push, try_with_capacity};
use crate::config::{Found, Item, Node, Rejection, Result, Value, items};
use crate::ffi::convert::Text;
use crate::ffi::guard::uncancelled;
use core::cell::UnsafeCell;
use core::ffi::{c_char, c_void};
use core::ptr;

type Finish = unsafe extern "C" fn(*mut c_void, *const hyks_node, *mut c_void) -> *const c_char;
pub(super) type Release = unsafe extern "C" fn(*mut c_void, *mut c_void);

/// Where a field's value goes.
pub(super) struct Member {
    pub offset: usize,
    pub size: usize,
}

/// How to make a [`Structure`].
pub(super) struct Binding {
    size: usize,
    /// One for each field.
    members: Vec<Member>,
    finish: Option<Finish>,
    context: *mut c_void,
}

/// Aligned for any member, and so that threads which write their own data share no line with it.
#[repr(align(64))]
struct Block(UnsafeCell<[u8; 64]>);

/// The C strings of a list, and the array of pointers to them.
struct Strings {
    _text: Vec<u8>,
    pointers: Vec<*const u8>,
}

/// The host's struct, and what its members point to beside the tree.
pub(super) struct Structure {
    blocks: Vec<Block>,
    lists: Vec<Strings>,
    release: Option<(Release, *mut c_void)>,
}

impl Binding {
    /// # Safety
    /// `finish` may be called with `context` as `hyks_config_bind` says, and so may any [`Release`]
    /// that [`Binding::fill`] gets.
    pub unsafe fn new(
        size: usize,
        members: Vec<Member>,
        finish: Option<Finish>,
        context: *mut c_void,
    ) -> Self {
        Binding { size, members, finish, context }
    }

    /// A struct with `values`, once the host has accepted it.
    pub fn fill(
        &self,
        root: &Node,
        values: &[Found],
        release: Option<Release>,
        rejection: Rejection,
    ) -> Result<Structure> {
        let count = self.size.div_ceil(size_of::<Block>()).max(1);
        let blocks = try_from_fn(count, |_| Block(UnsafeCell::new([0; _])))?;
        let mut structure = Structure { blocks, lists: Vec::new(), release: None };
        for (member, &value) in self.members.iter().zip(values) {
            structure.set(member, value)?;
        }
        // SAFETY: see `new`. The result is null or a string.
        let message = self.finish.and_then(|finish| unsafe {
            Text::from_ptr(finish(structure.as_ptr(), hyks_node::of(root), self.context))
        });
        if let Some(message) = message {
            return Err(rejection.because(message.bytes()));
        }
        structure.release = release.map(|release| (release, self.context));
        Ok(structure)
    }
}

impl Structure {
    #[inline]
    pub fn as_ptr(&self) -> *mut c_void {
        self.blocks.as_ptr().cast_mut().cast()
    }

    fn set(&mut self, member: &Member, found: Found) -> Result<()> {
        let unsigned = match found {
            Found::Nothing => 0,
            Found::Value(Value::Text(item)) => {
                address(item.node.value_with_nul().unwrap_or(b"\0").as_ptr())
            }
            Found::Node(node) => address(node),
            Found::List(list) => {
                let strings = Strings::of(list)?;
                let array = address(strings.pointers.as_ptr());
                try_push(&mut self.lists, strings)?;
                array
            }
            Found::Value(Value::Bool(is_true)) => is_true.into(),
            Found::Value(Value::Int(number)) => number.cast_unsigned(),
            Found::Value(Value::Uint(number)) => number,
            Found::Value(Value::Double(number)) if member.size == 4 => {
                (number as f32).to_bits().into()
            }
            Found::Value(Value::Double(number)) => number.to_bits(),
        };
        let low = if cfg!(target_endian = "big") { 8 - member.size } else { 0 };
        for (at, &byte) in (member.offset..).zip(&unsigned.to_ne_bytes()[low..][..member.size]) {
            self.blocks[at / size_of::<Block>()].0.get_mut()[at % size_of::<Block>()] = byte;
        }
        Ok(())
    }
}

fn address<T>(pointer: *const T) -> u64 {
    pointer.expose_provenance() as u64
}

impl Drop for Structure {
    fn drop(&mut self) {
        if let Some((release, context)) = self.release {
            // SAFETY: see `Binding::new`.
            uncancelled(|| unsafe { release(self.as_ptr(), context) });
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
