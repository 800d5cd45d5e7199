//! Interior mutability that the compiler checks, at no cost when the program runs.
//!
//! A Key has many holders, and C may pass one Key or set twice to a call, or a string that lies
//! within it. So safe code has only shared references to Keys and sets, and what changes in them is in
//! [`AccessCell`]s. Reading any cell borrows the call's one [`Access`], and writing borrows it
//! mutably. Nothing that was read can thus outlive a change, by whichever path that comes.
//!
//! This is Yanovski and others' GhostCell (ICFP 2021), with one token for all cells.
#![allow(unsafe_code)]

use core::cell::UnsafeCell;
use core::marker::PhantomData;

/// The right to read the Keys and sets that a call can reach, and through `&mut` to change them.
pub struct Access(PhantomData<*mut ()>);

impl Access {
    /// # Safety
    /// While the result lives, no other `Access` writes a cell that this one reads or writes, or reads
    /// one that it writes. Code that is handed `&mut Access` and calls C lends C that right.
    #[inline(always)]
    pub unsafe fn new() -> Access {
        Access(PhantomData)
    }
}

/// A value that is read and written by right of an [`Access`].
#[repr(transparent)]
pub struct AccessCell<T>(UnsafeCell<T>);

impl<T> AccessCell<T> {
    #[inline(always)]
    pub const fn new(value: T) -> Self {
        AccessCell(UnsafeCell::new(value))
    }

    #[inline(always)]
    pub fn read<'a>(&'a self, _: &'a Access) -> &'a T {
        // SAFETY: a writer would have to borrow the `Access` mutably.
        unsafe { &*self.0.get() }
    }

    #[inline(always)]
    pub fn write<'a>(&'a self, _: &'a mut Access) -> &'a mut T {
        // SAFETY: any other reader or writer would have to borrow the `Access` too.
        unsafe { &mut *self.0.get() }
    }

    /// The value of a cell that nobody else can reach.
    #[inline(always)]
    pub fn get_mut(&mut self) -> &mut T {
        self.0.get_mut()
    }
}
