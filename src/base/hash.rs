//! The hash of a name, and what the engines derive from it. No file stores this hash.
//!
//! A name is read in steps of 32 bytes, the last overlapping the one before. Each half of a step is
//! XORed into a lane of two words, which are then replaced by their 128-bit product. That is three
//! instructions for 16 bytes where XXH3 has seven, and a lookup's speed is mostly its instructions.
//! A name of 8 to 32 bytes is one step of four overlapping words, with no branch on its length.
//!
//! As with XXH3, names can be crafted to collide. They cost time, never an answer.
//!
//! The loads are unchecked, which saves a lookup 2% of its instructions, or 4% for a long name.
#![allow(unsafe_code)]

/// An odd number with no pattern in its bits: 2^64 divided by the golden ratio.
pub const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// The bytes in a step. The vector scans take the same steps, so that the processor has to guess a
/// name's length only once.
pub const STEP: usize = 32;

type Pair = [u64; 2];

#[derive(Clone, Copy)]
struct Lanes([Pair; 2]);

impl Lanes {
    const START: Lanes = Lanes([[seed(0), seed(1)], [seed(2), seed(3)]]);

    #[inline(always)]
    const fn absorb(&mut self, lane: usize, [a, b]: Pair) {
        let [low, high] = self.0[lane];
        let product = (low ^ a) as u128 * (high ^ b) as u128;
        self.0[lane] = [product as u64, (product >> 64) as u64];
    }

    #[inline(always)]
    const fn absorb_step(&mut self, [a, b, c, d]: [u64; 4]) {
        self.absorb(0, [a, b]);
        self.absorb(1, [c, d]);
    }

    #[inline(always)]
    fn step(&mut self, bytes: &[u8; STEP], map: impl FnMut(u64) -> u64) {
        self.absorb_step(short_words(bytes).map(map));
    }

    #[inline(always)]
    const fn finish(self, len: usize) -> u64 {
        let [[a, b], [c, d]] = self.0;
        fold(a ^ d, (b ^ c).wrapping_add(len as u64))
    }
}

/// The hash of `bytes`.
#[inline(always)]
pub fn hash(bytes: &[u8]) -> u64 {
    hash_mapped(bytes, |word| word)
}

/// [`hash`] as a call, which saves the caller some hundred bytes of code.
#[inline(never)]
pub fn hash_out_of_line(bytes: &[u8]) -> u64 {
    hash(bytes)
}

/// A hash of `bytes` as `map` changes them, eight at a time. It must treat each of the eight alike.
#[inline(always)]
pub fn hash_mapped(bytes: &[u8], mut map: impl FnMut(u64) -> u64) -> u64 {
    let (mut lanes, len) = (Lanes::START, bytes.len());
    if len <= STEP {
        lanes.absorb_step(short_words(bytes).map(map));
        return lanes.finish(len);
    }
    // SAFETY: each use below leaves a step of `bytes` from `at` on.
    let step = |at: usize| unsafe { &*bytes.as_ptr().add(at).cast() };
    lanes.step(step(0), &mut map);
    let mut at = STEP;
    while at + STEP < len {
        lanes.step(step(at), &mut map);
        at += STEP;
    }
    lanes.step(step(len - STEP), map);
    lanes.finish(len)
}

/// Four words that hold each of up to [`STEP`] bytes at least once. Two strings of one length have
/// each offset in the same place.
#[inline(always)]
pub const fn short_words(bytes: &[u8]) -> [u64; 4] {
    if let Some(last) = bytes.len().checked_sub(8) {
        let (start, second) = (bytes.as_ptr(), if last < 8 { last } else { 8 });
        // SAFETY: no offset is beyond `last`, from where there is a word.
        let [a, b, c, d]: [[u8; 8]; 4] = unsafe {
            [
                *start.cast(),
                *start.add(second).cast(),
                *start.add(last - second).cast(),
                *start.add(last).cast(),
            ]
        };
        [u64::from_le_bytes(a), u64::from_le_bytes(b), u64::from_le_bytes(c), u64::from_le_bytes(d)]
    } else if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        [u32::from_le_bytes(first) as u64, u32::from_le_bytes(last) as u64, 0, 0]
    } else if let [first, .., last] | [first @ last] = *bytes {
        [u32::from_le_bytes([first, bytes[bytes.len() / 2], last, 0]) as u64, 0, 0, 0]
    } else {
        [0; 4]
    }
}

/// [`hash`] at compile time, of up to [`STEP`] bytes.
pub const fn const_hash(bytes: &[u8]) -> u64 {
    assert!(bytes.len() <= STEP);
    let mut lanes = Lanes::START;
    lanes.absorb_step(short_words(bytes));
    lanes.finish(bytes.len())
}

/// [`hash`] of bytes that come one by one, without allocating.
pub fn hash_stream(bytes: impl Iterator<Item = u8>) -> u64 {
    let (mut lanes, mut window, mut len) = (Lanes::START, [0; STEP], 0);
    for byte in bytes {
        if len > 0 && len % STEP == 0 {
            lanes.step(&window, |word| word);
        }
        window[len % STEP] = byte;
        len += 1;
    }
    if let Some(all) = window.get(..len) {
        return hash_out_of_line(all);
    }
    window.rotate_left(len % STEP);
    lanes.step(&window, |word| word);
    lanes.finish(len)
}

/// The `number`th of a fixed sequence of unrelated words (SplitMix64).
pub const fn seed(number: u64) -> u64 {
    let mut word = number.wrapping_add(1).wrapping_mul(GOLDEN);
    word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

/// Both halves of the product, XORed. Stored images depend on it.
#[inline(always)]
pub const fn fold(a: u64, b: u64) -> u64 {
    let product = a as u128 * b as u128;
    product as u64 ^ (product >> 64) as u64
}

/// Scales a uniform `word` to `0..range`. The result is below `range` unless that is 0.
#[inline(always)]
pub fn reduce(word: u32, range: u32) -> u32 {
    ((u64::from(word) * u64::from(range)) >> 32) as u32
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;

    #[test]
    fn the_forms_agree() {
        let text: Vec<u8> = (0..300).map(|i| seed(i) as u8).collect();
        for bytes in (0..text.len()).map(|len| &text[..len]) {
            assert_eq!(hash_stream(bytes.iter().copied()), hash(bytes));
            assert!(bytes.len() > STEP || const_hash(bytes) == hash(bytes));
        }
    }

    #[test]
    #[cfg_attr(miri, ignore = "long, and safe code")]
    fn each_bit_of_a_name_flips_each_bit_of_its_hash_half_of_the_time() {
        const SAMPLES: u64 = 256;
        for len in [3, 7, 8, 16, 17, 32, 33, 64, 65, 97, 129, 200] {
            let letter = |number: u64| b'a' + (seed(number) % 26) as u8;
            let name = |sample: u64| Vec::from_iter((0..len).map(|i| letter(sample << 8 | i)));
            let mut names = Vec::from_iter((0..SAMPLES).map(name));
            for bit in 0..8 * len as usize {
                let mut flips = [0; 64];
                for name in &mut names {
                    let before = hash(name);
                    name[bit / 8] ^= 1 << (bit % 8);
                    let change = before ^ hash(name);
                    name[bit / 8] ^= 1 << (bit % 8);
                    (0..64).for_each(|at| flips[at] += change >> at & 1);
                }
                // Six standard deviations.
                assert!(flips.iter().all(|n| n.abs_diff(SAMPLES / 2) < 48), "{len} {bit}");
            }
        }
    }

    /// Even 44 bits of a random function would hardly collide on these.
    #[test]
    #[cfg_attr(miri, ignore = "long, and safe code")]
    fn names_that_differ_in_their_length_or_in_two_bytes_do_not_collide() {
        let mut names = HashSet::<Vec<u8>>::from_iter((0..300).map(|len| vec![b'a'; len]));
        for len in [2, 5, 12, 24, 40, 72, 136] {
            for (i, j) in (0..len).flat_map(|i| (0..i).map(move |j| (i, j))) {
                for pair in [b"bb", b"bc", b"cb", b"`b", b"b`", b"A0"] {
                    let mut name = vec![b'a'; len];
                    [name[i], name[j]] = *pair;
                    names.insert(name);
                }
            }
        }
        for shift in [0, 20] {
            let part = |name: &Vec<u8>| hash(name) << shift >> 20;
            assert_eq!(HashSet::<u64>::from_iter(names.iter().map(part)).len(), names.len());
        }
    }
}
