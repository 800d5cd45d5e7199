//! From text to numbers, the same in every locale. Blanks around the text are ignored.

/// `true`, `yes`, `on` or `1`, or their opposites, in any case.
pub fn boolean(text: &[u8]) -> Option<bool> {
    const WORDS: [&str; 8] = ["false", "true", "no", "yes", "off", "on", "0", "1"];
    word(text, WORDS.map(str::as_bytes)).map(|position| position % 2 == 1)
}

/// The position of `text` among `words`, in any case.
pub fn word(text: &[u8], words: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Option<usize> {
    words.into_iter().position(|word| word.as_ref().eq_ignore_ascii_case(text.trim_ascii()))
}

/// A whole number that fits a `T`: decimal even after a 0, `0x1f` or `0o644`.
pub fn integer<T: TryFrom<i128>>(text: &[u8]) -> Option<T> {
    let (sign, text) = split_sign(text.trim_ascii());
    let magnitude = match text {
        [b'0', b'x' | b'X', rest @ ..] => digits(rest, 16),
        [b'0', b'o' | b'O', rest @ ..] => digits(rest, 8),
        _ => digits(text, 10),
    }?;
    T::try_from(sign * i128::from(magnitude)).ok()
}

/// A number in any of its forms. It is infinite only if it says so.
pub fn double(text: &[u8]) -> Option<f64> {
    let Ok(number) = str::from_utf8(text.trim_ascii()).ok()?.parse::<f64>() else {
        return integer::<i128>(text).map(|number| number as f64);
    };
    (number.is_finite() || !text.iter().any(u8::is_ascii_digit)).then_some(number)
}

/// The same, if it is within the range of an `f32`.
pub fn float(text: &[u8]) -> Option<f64> {
    double(text).filter(|&number| (number as f32).is_finite() == number.is_finite())
}

/// Bytes: `512`, `64K`, `1.5 MiB`, `2gb`. A fraction of a byte is dropped.
pub fn size(text: &[u8]) -> Option<u64> {
    integer(text).or_else(|| {
        let (number, unit) = Decimal::split(text.trim_ascii())?;
        let power = match unit.trim_ascii_start() {
            [] | [b'B' | b'b'] if number.is_whole() => 0,
            [letter, suffix @ ..] => {
                word(suffix, ["", "b", "i", "ib"]).filter(|_| !suffix.starts_with(b" "))?;
                1 + b"kmgtpe".iter().position(|&known| known == letter.to_ascii_lowercase())?
            }
            [] => return None,
        };
        number.times(1 << (10 * power))
    })
}

/// Nanoseconds: `250ms`, `1.5s`, `1h 30min`, or a bare number of seconds.
pub fn duration(text: &[u8]) -> Option<i64> {
    const SECOND: u64 = 1_000_000_000;
    let (sign, mut rest) = split_sign(text.trim_ascii());
    let (mut total, mut is_first) = (0_u64, true);
    while is_first || !rest.is_empty() {
        let (number, after) = Decimal::split(rest)?;
        rest = after.trim_ascii_start();
        let unit = match take_while(&mut rest, u8::is_ascii_alphabetic) {
            b"" if is_first && rest.is_empty() => SECOND,
            b"ns" => 1,
            b"us" => 1_000,
            b"ms" => 1_000_000,
            b"s" => SECOND,
            b"m" | b"min" => 60 * SECOND,
            b"h" => 60 * 60 * SECOND,
            b"d" => 24 * 60 * 60 * SECOND,
            b"w" => 7 * 24 * 60 * 60 * SECOND,
            _ => return None,
        };
        total = total.checked_add(number.times(unit)?)?;
        (rest, is_first) = (rest.trim_ascii_start(), false);
    }
    i64::try_from(sign * i128::from(total)).ok()
}

fn split_sign(text: &[u8]) -> (i128, &[u8]) {
    match text {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] | rest => (1, rest),
    }
}

/// The number that `text` spells, which has nothing but digits.
pub fn digits(text: &[u8], radix: u32) -> Option<u64> {
    text.first()?;
    text.iter().try_fold(0_u64, |number, &byte| {
        number.checked_mul(radix.into())?.checked_add(char::from(byte).to_digit(radix)?.into())
    })
}

fn take_while<'a>(text: &mut &'a [u8], wanted: impl Fn(&u8) -> bool) -> &'a [u8] {
    let taken;
    (taken, *text) = text.split_at(text.iter().take_while(|byte| wanted(byte)).count());
    taken
}

/// A number such as `1.5`, kept exact.
struct Decimal<'a> {
    whole: u64,
    fraction: &'a [u8],
}

impl<'a> Decimal<'a> {
    /// The number that `text` starts with, and the rest.
    fn split(mut text: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let (whole, mut fraction) = (take_while(&mut text, u8::is_ascii_digit), &[][..]);
        if let [b'.', b'0'..=b'9', ..] = text {
            text = &text[1..];
            fraction = take_while(&mut text, u8::is_ascii_digit);
        }
        let whole = if whole.is_empty() && !fraction.is_empty() { 0 } else { digits(whole, 10)? };
        Some((Decimal { whole, fraction }, text))
    }

    fn is_whole(&self) -> bool {
        self.fraction.iter().all(|&digit| digit == b'0')
    }

    /// The product, rounded down. `unit` is at most 2^60, so ten of them fit.
    fn times(&self, unit: u64) -> Option<u64> {
        let carry = |carry, digit: &u8| (u64::from(digit - b'0') * unit + carry) / 10;
        self.whole.checked_mul(unit)?.checked_add(self.fraction.iter().rfold(0, carry))
    }
}
