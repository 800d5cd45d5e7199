//! One-bit ribbon retrieval: a string of bits in which each key's window, masked by the key's
//! coefficients, has the parity that was asked for.
//!
//! Follows Dillinger and others, "Fast Succinct Retrieval and Approximate Membership using Ribbon",
//! as the thesis summarises it, but bumps no key to a second layer. A partition is small enough to
//! be solved again instead, and a query then reads one window and takes no branch.

use super::reset;
use crate::base::memory::OutOfMemory;
use core::ops::{BitAnd, BitXor, Shl, Shr};

/// The coefficients of an equation. Bit 0 belongs to the first column of its window.
pub trait Row:
    Copy
    + Default
    + Eq
    + From<bool>
    + BitAnd<Output = Self>
    + BitXor<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    fn parity(self) -> bool;
    fn first_column(self) -> u32;
}

macro_rules! rows {
    ($($word:ty),*) => {$(
        impl Row for $word {
            #[inline(always)]
            fn parity(self) -> bool {
                self.count_ones() & 1 == 1
            }

            #[inline(always)]
            fn first_column(self) -> u32 {
                self.trailing_zeros()
            }
        }
    )*};
}
rows!(u32, u64, u128);

/// A system of equations over bits, kept in echelon form.
#[derive(Default)]
pub struct Ribbon<R> {
    /// The equation whose first coefficient is in each column, or 0.
    rows: Vec<R>,
    /// Their right-hand sides, and in the end the solution.
    bits: Vec<bool>,
}

impl<R: Row> Ribbon<R> {
    /// Solves `equations`, each a first column, coefficients that stay inside `columns`, and a
    /// parity. Free columns are 0. `None` if the equations contradict each other.
    #[inline(always)]
    pub fn solve(
        &mut self,
        columns: usize,
        mut equations: impl Iterator<Item = (usize, R, bool)>,
    ) -> Result<Option<&[bool]>, OutOfMemory> {
        reset(&mut self.rows, columns, R::default())?;
        reset(&mut self.bits, columns, false)?;
        if !equations.all(|(column, row, parity)| self.add(column, row, parity)) {
            return Ok(None);
        }
        let mut window = R::default();
        for (&row, bit) in self.rows.iter().zip(&mut self.bits).rev() {
            window = window << 1;
            *bit ^= (window & row).parity();
            window = window ^ R::from(*bit);
        }
        Ok(Some(&self.bits))
    }

    #[inline(always)]
    fn add(&mut self, mut column: usize, mut row: R, mut parity: bool) -> bool {
        while row != R::default() {
            let skipped = row.first_column();
            column += skipped as usize;
            row = row >> skipped;
            if self.rows[column] == R::default() {
                (self.rows[column], self.bits[column]) = (row, parity);
                return true;
            }
            row = row ^ self.rows[column];
            parity ^= self.bits[column];
        }
        !parity
    }
}

/// Up to eight `bits` as a number, the first being the lowest.
#[inline(always)]
pub fn pack(bits: &[bool]) -> u8 {
    bits.iter().rev().fold(0, |byte, &bit| byte << 1 | u8::from(bit))
}
