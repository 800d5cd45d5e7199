//! From text to numbers and lists, the same in every locale. Blanks around the text are ignored.

/// In nanoseconds.
pub const SECOND: u64 = 1_000_000_000;
const DAY: u64 = 24 * 60 * 60 * SECOND;

/// The units of `systemd.time(7)` and of Go, in nanoseconds. A year has 365.25 days, and twelve months.
pub const UNITS: [(&[&str], u64); 10] = [
    (&["s", "sec", "second", "seconds"], SECOND),
    (&["ms", "msec"], 1_000_000),
    (&["m", "min", "minute", "minutes"], 60 * SECOND),
    (&["h", "hr", "hour", "hours"], 60 * 60 * SECOND),
    (&["d", "day", "days"], DAY),
    (&["w", "week", "weeks"], 7 * DAY),
    (&["M", "month", "months"], 1461 * DAY / 48),
    (&["y", "year", "years"], 1461 * DAY / 4),
    // The micro sign, and the Greek letter that looks the same.
    (&["us", "usec", "\u{b5}s", "\u{3bc}s"], 1_000),
    (&["ns", "nsec"], 1),
];

/// Each word for false, and then its opposite.
pub const BOOLEANS: [&str; 8] = ["false", "true", "no", "yes", "off", "on", "0", "1"];

/// `true`, `yes`, `on` or `1`, or their opposites, in any case.
pub fn boolean(text: &[u8]) -> Option<bool> {
    word(text, BOOLEANS.map(str::as_bytes)).map(|position| position % 2 == 1)
}

/// The position of `text` among `words`, in any case.
pub fn word(text: &[u8], words: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Option<usize> {
    words.into_iter().position(|word| word.as_ref().eq_ignore_ascii_case(text.trim_ascii()))
}

/// A whole number that fits a `T`: `12`, `1_000`, `1e6`, `30.0`, `0x1f`, `0o644` or `0b11`.
pub fn integer<T: TryFrom<i128>>(text: &[u8]) -> Option<T> {
    let (sign, text) = split_sign(text.trim_ascii());
    let magnitude = match text {
        [b'0', b'x' | b'X', rest @ ..] => digits(rest, 16),
        [b'0', b'o' | b'O', rest @ ..] => digits(rest, 8),
        [b'0', b'b', rest @ ..] => digits(rest, 2),
        _ => digits(text, 10).or_else(|| match Decimal::split(text)? {
            (number, []) if number.is_whole() => number.times(1),
            _ => None,
        }),
    }?;
    T::try_from(sign * i128::from(magnitude)).ok()
}

/// Permission bits: `640`, `0640` and `0o640` are all octal.
pub fn mode(text: &[u8]) -> Option<u64> {
    let text = text.trim_ascii();
    digits(text.strip_prefix(b"0o").unwrap_or(text), 8).filter(|&bits| bits <= 0o7777)
}

/// Whether `text` starts with a zero, and is another number in octal than in decimal.
pub fn may_be_octal(text: &[u8]) -> bool {
    let (_, text) = split_sign(text.trim_ascii());
    text.starts_with(b"0") && digits(text, 8).is_some_and(|octal| octal >= 8)
}

/// The sign of such a number, and its digits from the first that counts.
pub fn without_leading_zeros(text: &[u8]) -> (&[u8], &[u8]) {
    let mut rest = text.trim_ascii();
    let sign = take_while(&mut rest, |byte| b"+-".contains(byte));
    take_while(&mut rest, |byte| b"0_".contains(byte));
    (sign, rest)
}

/// A number in any of its forms. It is infinite only if it says so.
pub fn double(text: &[u8]) -> Option<f64> {
    let mut buffer = [0; 64];
    let number = match text.trim_ascii() {
        // YAML's spellings.
        [sign @ .., b'.', a, b, c] if sign.len() < 2 && a.is_ascii_alphabetic() => {
            copy_to(&mut buffer, sign.iter().chain([a, b, c]))?
        }
        text if text.contains(&b'_')
            && matches!(Decimal::split(split_sign(text).1), Some((_, []))) =>
        {
            copy_to(&mut buffer, text.iter().filter(|&&byte| byte != b'_'))?
        }
        text => text,
    };
    let Ok(number) = str::from_utf8(number).ok()?.parse::<f64>() else {
        return integer::<i128>(text).map(|number| number as f64);
    };
    (number.is_finite() || !text.iter().any(u8::is_ascii_digit)).then_some(number)
}

fn copy_to<'a>(buffer: &mut [u8], bytes: impl Iterator<Item = &'a u8>) -> Option<&[u8]> {
    let mut len = 0;
    for &byte in bytes {
        (*buffer.get_mut(len)?, len) = (byte, len + 1);
    }
    Some(&buffer[..len])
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
            [b'B' | b'b'] if number.is_whole() => 0,
            [letter, suffix @ ..] => {
                word(suffix, ["", "b", "i", "ib"]).filter(|_| !suffix.starts_with(b" "))?;
                1 + b"kmgtpe".iter().position(|&known| known == letter.to_ascii_lowercase())?
            }
            [] => return None,
        };
        number.times(1 << (10 * power))
    })
}

/// Nanoseconds: `250ms`, `1.5s`, `1h 30min`, `2 days`, or a bare number of seconds. `infinity` is the
/// highest number.
pub fn duration(text: &[u8]) -> Option<i64> {
    if word(text, ["infinity"]).is_some() {
        return Some(i64::MAX);
    }
    let (sign, mut rest) = split_sign(text.trim_ascii());
    let (mut total, mut is_first) = (0_u64, true);
    while is_first || !rest.is_empty() {
        let (number, after) = Decimal::split(rest)?;
        rest = after.trim_ascii_start();
        let unit = match take_while(&mut rest, |byte| byte.is_ascii_alphabetic() || *byte > 127) {
            b"" if is_first && rest.is_empty() => SECOND,
            word => UNITS.iter().find(|(words, _)| words.iter().any(|it| it.as_bytes() == word))?.1,
        };
        total = total.checked_add(number.times(unit)?)?;
        (rest, is_first) = (rest.trim_ascii_start(), false);
    }
    i64::try_from(sign * i128::from(total)).ok()
}

/// The items of a list that is written as one value. It is cut at commas and line ends, but not between
/// quotes that start an item. Those are dropped if they enclose all of it, and so are empty items.
pub fn pieces(mut text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    let next = move || {
        take_while(&mut text, |byte| byte.is_ascii_whitespace() || *byte == b',');
        let (first, rest) = text.split_first()?;
        let closing = b"\"'".contains(first).then(|| memchr::memchr(*first, rest)).flatten();
        let protected = closing.map_or(0, |at| at + 2);
        let end = memchr::memchr2(b',', b'\n', &text[protected..]).map(|at| protected + at);
        let piece = text.split_off(..end.unwrap_or(text.len()))?.trim_ascii_end();
        Some(if piece.len() == protected { &piece[1..protected - 1] } else { piece })
    };
    std::iter::from_fn(next).filter(|piece| !piece.is_empty())
}

fn split_sign(text: &[u8]) -> (i128, &[u8]) {
    match text {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] | rest => (1, rest),
    }
}

/// The number that `text` spells, which has nothing but digits and single `_` between them.
pub fn digits(text: &[u8], radix: u32) -> Option<u64> {
    let (mut number, mut needs_digit) = (0_u64, true);
    for &byte in text {
        if byte != b'_' || needs_digit {
            let digit = char::from(byte).to_digit(radix)?;
            number = number.checked_mul(radix.into())?.checked_add(digit.into())?;
        }
        needs_digit = byte == b'_';
    }
    (!needs_digit).then_some(number)
}

fn take_while<'a>(text: &mut &'a [u8], wanted: impl Fn(&u8) -> bool) -> &'a [u8] {
    let taken;
    (taken, *text) = text.split_at(text.iter().take_while(|byte| wanted(byte)).count());
    taken
}

/// A number such as `1.5` or `2e3`, kept exact.
struct Decimal<'a> {
    /// Its digits, with any `.` and `_` among them.
    text: &'a [u8],
    /// How many digits lie before the point, once the exponent has moved that.
    point: i64,
}

impl<'a> Decimal<'a> {
    /// The number that `text` starts with, and the rest.
    fn split(text: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let mut rest = text;
        let mut point = Decimal::take_digits(&mut rest);
        if let [b'.', b'0'..=b'9', ..] = rest {
            rest = &rest[1..];
            Decimal::take_digits(&mut rest);
        }
        let text = Some(&text[..text.len() - rest.len()]).filter(|it| !it.is_empty())?;
        if let [b'e' | b'E', exponent @ ..] = rest
            && let (sign, mut after @ [b'0'..=b'9', ..]) = split_sign(exponent)
        {
            let places = digits(take_while(&mut after, u8::is_ascii_digit), 10);
            point += sign as i64 * places.filter(|&places| places < 1000)? as i64;
            rest = after;
        }
        Some((Decimal { text, point }, rest))
    }

    /// Skips digits and single `_` between them, and counts the digits.
    fn take_digits(text: &mut &[u8]) -> i64 {
        let mut count = take_while(text, u8::is_ascii_digit).len();
        while let (1.., [b'_', b'0'..=b'9', ..]) = (count, *text) {
            *text = &text[1..];
            count += take_while(text, u8::is_ascii_digit).len();
        }
        count as i64
    }

    fn digits(&self) -> impl DoubleEndedIterator<Item = u64> {
        self.text.iter().filter(|byte| byte.is_ascii_digit()).map(|byte| u64::from(byte - b'0'))
    }

    /// The digits behind the point, from the last.
    fn fraction(&self) -> impl Iterator<Item = u64> {
        let count = self.digits().count() as i64 - self.point;
        self.digits().rev().chain(std::iter::repeat(0)).take(count.max(0) as usize)
    }

    fn is_whole(&self) -> bool {
        self.fraction().all(|digit| digit == 0)
    }

    /// The product, rounded down. `unit` is at most 2^60, so ten of them fit.
    fn times(&self, unit: u64) -> Option<u64> {
        let mut whole = self.digits().chain(std::iter::repeat(0)).take(self.point.max(0) as usize);
        let whole = whole.try_fold(0_u64, |sum, digit| sum.checked_mul(10)?.checked_add(digit))?;
        let fraction = self.fraction().fold(0, |carry, digit| (digit * unit + carry) / 10);
        whole.checked_mul(unit)?.checked_add(fraction)
    }
}
