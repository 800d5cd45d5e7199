//! The reader of the text that `hyks freeze` takes. Any bytes give entries or a fault. An entry
//! that is written is read back as it was. Neither the encoding nor the places where the input is
//! cut into pieces make a difference.

use hyks::internal::text::hyks::{Entry, Reader, write_entry};
use std::io::Read;

/// How much the reader takes at a time.
const PIECE: usize = 64 << 10;

#[derive(Default)]
struct Reading {
    entries: Vec<Entry>,
    /// The doubts and then any fault, each with its line.
    remarks: Vec<(u32, String)>,
}

impl Reading {
    fn of(input: impl Read) -> Reading {
        let Reading { mut entries, mut remarks } = Reading::default();
        let mut reader = Reader::new(input, |line, doubt| remarks.push((line, doubt.to_string())));
        let fault = loop {
            match reader.read() {
                Ok(Some(entry)) => entries.push(entry.clone()),
                end => break end.err(),
            }
        };
        remarks.extend(fault.map(|fault| (fault.line, fault.cause.to_string())));
        Reading { entries, remarks }
    }

    fn assert_same(&self, other: &Reading) {
        assert_eq!(self.remarks, other.remarks);
        assert_eq!(self.entries.len(), other.entries.len());
        for (a, b) in self.entries.iter().zip(&other.entries) {
            assert_eq!((a.line(), a.name(), a.value()), (b.line(), b.name(), b.value()));
            assert!(a.meta().eq(b.meta()));
        }
    }
}

fn metadata(entry: &Entry) -> Vec<(&[u8], &[u8])> {
    let relative = |name| <[u8]>::strip_prefix(name, b"meta:/").unwrap_or(name);
    entry.meta().map(|(name, value)| (relative(name), value)).collect()
}

fn write_and_read_back(entries: &[Entry]) {
    let mut text = Vec::new();
    for entry in entries {
        write_entry(&mut text, entry.name(), entry.value(), &Vec::from_iter(entry.meta())).unwrap();
    }
    assert!(str::from_utf8(&text).is_ok());
    let again = Reading::of(&text[..]);
    assert_eq!((again.remarks, again.entries.len()), (Vec::new(), entries.len()));
    for (a, b) in entries.iter().zip(&again.entries) {
        assert_eq!((a.name(), a.value(), metadata(a)), (b.name(), b.value(), metadata(b)));
    }
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect()
}

pub fn check(data: &[u8]) {
    let Some((&[choice, cut], text)) = data.split_first_chunk() else { return };
    let reading = Reading::of(text);
    let lines = 1 + text.iter().filter(|byte| b"\r\n".contains(byte)).count() as u32;
    let numbers = Vec::from_iter(reading.entries.iter().map(Entry::line));
    assert!(numbers.is_sorted_by(|a, b| a < b));
    assert!(reading.remarks.iter().map(|it| it.0).chain(numbers).all(|n| (1..=lines).contains(&n)));
    write_and_read_back(&reading.entries);

    // A comment in front fixes the encoding, and a long one moves the end of a piece into the text.
    let behind_comment = |length: usize| [&vec![b'#'; length], &b"\n"[..], text].concat();
    let other = match (choice % 32, String::from_utf8(behind_comment(2))) {
        (0, _) => behind_comment(PIECE - usize::from(cut)),
        (1, Ok(text)) => {
            let comment = "#".repeat(PIECE / 2 - usize::from(cut));
            utf16(&(comment + &text), u16::to_le_bytes)
        }
        (2..5, Ok(text)) => utf16(&text, u16::to_le_bytes),
        (5..8, Ok(text)) => utf16(&text, u16::to_be_bytes),
        _ => return,
    };
    Reading::of(&other[..]).assert_same(&Reading::of(&behind_comment(2)[..]));
}
