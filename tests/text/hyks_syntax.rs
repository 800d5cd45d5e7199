//! The reader and the writer, without the command.

use hyks::internal::image::Value;
use hyks::internal::seed;
use hyks::internal::text::Error;
use hyks::internal::text::hyks::{Doubt, Entry, MAX_LINE, Names, Reader, write_entry};
use std::io::{self, Read};

type Doubts = Vec<(u32, Doubt)>;

fn read(input: impl Read) -> Result<(Vec<Entry>, Doubts), Error> {
    let (mut entries, mut doubts) = (Vec::new(), Vec::new());
    let mut reader = Reader::new(input, |line, doubt| doubts.push((line, doubt)));
    while let Some(entry) = reader.read()? {
        entries.push(entry.clone());
    }
    Ok((entries, doubts))
}

/// Each entry as `NAME`, `NAME=TEXT` or `NAME<BYTES>`, and then `{NAME=VALUE}` for its metadata.
fn keys(text: impl AsRef<[u8]>) -> Vec<String> {
    let show = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let describe = |entry: &Entry| {
        let value = match entry.value() {
            Value::Null => String::new(),
            Value::Text(text) => format!("={}", show(text)),
            Value::Binary(bytes) => format!("<{}>", show(bytes)),
        };
        let meta = entry.meta().map(|(n, v)| format!("{{{}={}}}", show(n), show(v)));
        show(entry.name()) + &value + &String::from_iter(meta)
    };
    read(text.as_ref()).unwrap().0.iter().map(describe).collect()
}

/// The fault as `LINE CAUSE`.
fn fault(input: impl Read) -> String {
    read(input).map(drop).map_err(|fault| format!("{} {}", fault.line, fault.cause)).unwrap_err()
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn lines_mean_what_the_manual_says() {
    for (text, expected) in [
        ("", &[][..]),
        ("\n \t\n# a = 1\n  ; b = 2", &[]),
        ("a=1\n \tb c\t = \t2  3 \t\nd =\ne", &["/a=1", "/b c=2  3", "/d=", "/e"]),
        (
            "a.b/c = 1\n/d = 2\nuser:/e = 3\nusr:/f = 4",
            &["/a.b/c=1", "/d=2", "user:/e=3", "/usr:/f=4"],
        ),
        (r#"a = "x\n" # y ; z = \"#, &[r#"/a="x\n" # y ; z = \"#]),
        ("[s/t]\na=1\n/#0=2\nuser:/b=3\n[/]\nc=4", &["/s/t/a=1", "/s/t/#0=2", "user:/b=3", "/c=4"]),
        ("[ s ] ; see [t]\na\n[]\nb\n[/u/]\nc", &["/s/a", "/b", "/u/c"]),
        ("[user:/]\na\n[system:]\nb\n[dir:/x]\nc", &["user:/a", "system:/b", "dir:/x/c"]),
        ("[remote \"a\"]\nName[de]=x\n[b][c]\nd", &["/remote \"a\"/Name[de]=x", "/b][c/d"]),
        ("[a\\/]\nb", &["/a\\//b"]),
        ("@name = \"x\"\n@as", &["/@name=\"x\"", "/@as"]),
        ("[s]\n@name \"a=b\\n\" # c\n@value \" \\\\\\\"\\r\\t\\x4A\"", &["/s/a=b\n= \\\"\r\tJ"]),
        ("a\n@binary \"\\x00\"\nb\n@binary \"\"", &["/a<\0>", "/b<>"]),
        ("a = 1\n\n# c\n @meta \"m\" \"2\"\n@meta\"n\"\"\"\nb", &["/a=1{m=2}{n=}", "/b"]),
        ("a\n@value \"b \\\n    # c\\\r\n\"\nd", &["/a=b # c", "/d"]),
    ] {
        assert_eq!(keys(text), expected, "{text}");
    }
}

#[test]
fn faults_name_their_line_and_cause() {
    for (text, expected) in [
        (&b"a\n = 1"[..], "2 the name is missing"),
        (b"@name \"\"", "1 the name is missing"),
        (b"a\r\n\r\n[s\r\n", "3 the section has no closing"),
        (b"[s] a = 1", "1 only a comment may follow a section's"),
        (b"[s\\]\na", "1 invalid name"),
        (b"a\n@meta \"\\\\q\" \"\"", "2 invalid name"),
        (b"a: 1", "1 `:` does not"),
        (b"a : 1", "1 `:` does not"),
        (b"ab\rc = \0", "2 the line has a NUL"),
        (b"a\x1b = 1", "1 the name has a control"),
        (b"a\n@type \"x\"", "2 unknown directive"),
        (b"a\n[s]\n@value \"x\"", "3 the directive needs a key"),
        (b"a =\n@value \"x\"", "2 the key has a value"),
        (b"a\n@meta \"x\"", "2 expected a string"),
        (b"a\n@value \"x\nb\"", "2 the string has no closing"),
        (b"a\n@value \"x\\\n", "2 the string has no closing"),
        (b"a\n@value \"x\" y", "2 only a comment may follow the directive"),
        (b"a\n@value \"\\q\"", "2 unknown escape"),
        (b"a\n@value \"\\x4\"", "2 unknown escape"),
        (b"\xff\xfea\0\n\0b", "2 the UTF-16 text has half"),
        (b"\xff\xfea\0\n\0\x00\xd8", "2 the UTF-16 text has half"),
        (b"\xff\xfe\x00\xdca\0\n\0", "1 the UTF-16 text has half"),
        (b"a\0=\x001\0", "1 the line has a NUL"),
        (b"\xff\xfe\0\0a\0\0\0", "1 the text starts with a NUL"),
    ] {
        assert!(fault(text).starts_with(expected), "{}: {}", text.escape_ascii(), fault(text));
    }
}

#[test]
fn lines_of_another_syntax_raise_doubts() {
    let text = b"Port 22\na:1\nurl: /?q=1\n/a=b/c = d\n# \xe9\ne = \xe9\nf = \xe9\n// note";
    let (entries, doubts) = read(&text[..]).unwrap();
    use Doubt::*;
    let expected =
        [(1, AllName), (2, AllName), (3, Colon), (4, EarlyEquals), (6, NotUtf8), (8, AllName)];
    assert_eq!(doubts, expected);
    assert_eq!(entries[4].value(), Value::Text(b"\xe9"));

    let pasted = "[s\u{a0}]\n\u{a0}a = 1\nb\u{3000}= 1\nc =\u{a0}1\nd = 1\u{a0}m";
    assert_eq!(read(pasted.as_bytes()).unwrap().1, [1, 2, 3, 4].map(|line| (line, InvisibleEdge)));

    let comments = "a = 1 # c\nb=\t; c\nc = 'x' ; c";
    assert_eq!(read(comments.as_bytes()).unwrap().1, [1, 2, 3].map(|line| (line, Comment)));
    let no_comments = "a = #1 SMP\nb = x; y;\nc = 'x \\' # y'\nd = see #2\n/e = 1 # c";
    assert_eq!(read(no_comments.as_bytes()).unwrap().1, []);

    let list = "/name\n".repeat(100) + "/find?q=1\n/a = 1";
    assert_eq!(read(list.as_bytes()).unwrap().1, [(101, EarlyEquals)]);

    let clear = "/My Files: old\nmy key = a: b\n/a='b = c'\n/b = c = d\nc=d = e\né = è";
    assert_eq!(read(clear.as_bytes()).unwrap().1, []);
}

#[test]
fn the_names_tell_a_dump_from_other_text() {
    for (text, expected) in [
        ("# a\n", Names::None),
        ("/a = 1\nuser:/b\n@name \"//c\"", Names::Complete),
        ("[system:/a]\nb = 1", Names::Complete),
        ("/a\n@value \"open", Names::Complete),
        ("/a = 1\nb = 2\n/c = 3", Names::Relative),
        ("[/a]\n/b = 1", Names::Relative),
        ("// a comment", Names::Relative),
        ("user: name", Names::Relative),
        ("[\n1]", Names::Relative),
    ] {
        let mut reader = Reader::new(text.as_bytes(), |_, _| {});
        while let Ok(Some(_)) = reader.read() {}
        assert_eq!(reader.names(), expected, "{text}");
    }
}

/// Two entries, with characters of every size.
const UNICODE: &str = "[é]\n𝄞 = 語\n\nb";

fn assert_reads_as_unicode(bytes: &[u8]) {
    let (entries, doubts) = read(bytes).unwrap();
    let found = entries.iter().map(|e| (e.line(), e.name(), e.value().bytes()));
    let expected = [(3, "/é/𝄞".as_bytes(), "語".as_bytes()), (5, "/é/b".as_bytes(), b"")];
    assert_eq!((Vec::from_iter(found), doubts), (expected.to_vec(), vec![]));
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    for end in ["\n", "\r\n", "\r"] {
        for (mark, last) in [("", ""), ("", "\n"), ("\u{feff}", ""), ("\u{feff}", "\n")] {
            let text = format!("{mark}#\n{UNICODE}{last}").replace('\n', end);
            assert_reads_as_unicode(text.as_bytes());
            let text = format!("\u{feff}{text}");
            assert_reads_as_unicode(&utf16(&text, u16::to_le_bytes));
            assert_reads_as_unicode(&utf16(&text, u16::to_be_bytes));
        }
    }
    assert_eq!(keys("\u{feff}a\n\u{feff}[s]\nb"), ["/a", "/s/b"]);
}

/// The reader takes 64 KiB at a time.
#[test]
fn a_piece_of_input_may_end_anywhere() {
    let padded =
        |padding| format!("\u{feff}{}\n{UNICODE}", "#".repeat(padding)).replace('\n', "\r\n");
    for short in 0..28 {
        assert_reads_as_unicode(padded((64 << 10) - short).as_bytes());
        assert_reads_as_unicode(&utf16(&padded((32 << 10) - short), u16::to_le_bytes));
    }
}

#[test]
fn a_line_has_a_limit_and_a_value_may_be_longer() {
    let line = |len: usize| b"b\na=".chain(io::repeat(b'x').take(len as u64 - 2));
    assert_eq!(read(line(MAX_LINE)).unwrap().0[1].value().bytes().len(), MAX_LINE - 2);
    assert_eq!(fault(line(MAX_LINE + 1)), "2 the line is longer than 16 MiB");
    assert_eq!(fault(io::repeat(b'x')), "1 the line is longer than 16 MiB");
    for len in [MAX_LINE - 5, MAX_LINE - 4] {
        assert_round_trip(b"/a", Value::Text(&vec![b'x'; len]), &[]);
    }
}

/// A line, again and again.
struct Endless(io::Cursor<String>);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.set_position(self.0.position() % self.0.get_ref().len() as u64);
        self.0.read(buffer)
    }
}

#[test]
#[cfg_attr(any(miri, target_pointer_width = "32"), ignore = "it takes more than 1 GiB")]
fn a_key_without_end_is_refused_at_the_limit_for_values() {
    let mebibyte = "x".repeat(1 << 20);
    let endless = |line| Endless(io::Cursor::new(line));
    let value = b"a\n@value \"\\\n".chain(endless(format!("{mebibyte}\\\n")));
    assert_eq!(fault(value), "1027 the string is longer than 1 GiB");
    let metadata = b"a\n".chain(endless(format!("@meta \"m\" \"{mebibyte}\"\n")));
    assert_eq!(fault(metadata), "1025 the key has more than 1 GiB of metadata");
}

#[test]
fn a_failed_read_is_no_end_of_input() {
    let directory = std::fs::File::open(".").unwrap();
    assert!(fault(b"a = 1\n".chain(directory)).starts_with("1 Is a directory"));
}

fn assert_round_trip(name: &[u8], value: Value, meta: &[(&[u8], &[u8])]) {
    let mut text = Vec::new();
    write_entry(&mut text, name, value, meta).unwrap();
    assert!(str::from_utf8(&text).is_ok());
    let (entries, doubts) = read(&text[..]).unwrap();
    let same =
        |e: &Entry| (e.name(), e.value(), &Vec::from_iter(e.meta())[..]) == (name, value, meta);
    assert!(matches!(&entries[..], [entry] if same(entry)), "{}", text.escape_ascii());
    assert_eq!(doubts, []);
}

/// Up to `most` pieces, most of which mean something to the reader.
fn awkward(number: u64, most: u64) -> Vec<u8> {
    let pieces = Vec::from_iter(
        b"a,b c, ,\t,\n,\r,\x0c,\0,=, = ,#,;,[,],:,/,\\,\",\\x4,@name \",@value \",@meta \",\xff,\
          \xc3\xa9,\xc2\x85,\xc2\xa0,\xef\xbb\xbf"
            .split(|&byte| byte == b','),
    );
    let piece = |i| pieces[seed(number << 16 | i) as usize % pieces.len()];
    (0..seed(!number) % (most + 1)).flat_map(piece).copied().collect()
}

#[test]
fn whatever_is_written_is_read_back() {
    for round in 0..3000 {
        let most = [2, 5, 100][round as usize % 3];
        let [path, bytes, note] = [0, 1, 2].map(|i| awkward(3 * round + i, most));
        let name = [["/", "user:/"][round as usize % 2].as_bytes(), &path].concat();
        for value in [Value::Null, Value::Text(&bytes), Value::Binary(&bytes)] {
            assert_round_trip(&name, value, &[(&b"note"[..], &note[..])][..round as usize % 4 / 2]);
        }
    }
}

#[test]
fn any_bytes_give_entries_or_a_fault() {
    let read_well = (0..20_000).filter(|&round| read(&awkward(round, 12)[..]).is_ok()).count();
    assert!((1000..19_000).contains(&read_well), "{read_well}");
}
