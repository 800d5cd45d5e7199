//! The readers of all formats. Any bytes give a tree in which every node is found by its path, or an
//! error. Messages are harmless and name a line of the text. Neither the encoding nor the line ends
//! make a difference.

use hyks::internal::config::{Config, Error, Flags, Node, diff};
use hyks::internal::text::Format;

type Settings = Vec<(Vec<u8>, Option<Vec<u8>>, u32)>;

fn read(text: &[u8], format: Format, separator: u8) -> (Result<Settings, Error>, String) {
    let mut config = Config::new(separator).unwrap();
    config.add_text(b"text", text, Some(format), Flags::default()).unwrap();
    let settings = config.load().map(|_| {
        let (snapshot, mut settings) = (config.current().get().unwrap(), Vec::new());
        check_below(snapshot.root(), snapshot.root());
        diff(None, Some(snapshot.root()), &mut |_, node| {
            let (path, origin) = (node.unwrap().path(), node.unwrap().origin(0).unwrap());
            settings.push((path.into(), origin.value().map(Vec::from), origin.line));
        });
        assert_eq!(config.load(), Ok(false));
        settings
    });
    (settings, config.message().to_str().unwrap().into())
}

fn check_below(root: &Node, node: &Node) {
    for child in node.children() {
        assert!(child.is_set() || !child.children().is_empty());
        for found in [root.find(child.path()), node.find(child.name())] {
            assert!(std::ptr::eq(found.unwrap(), child));
        }
        if let (Ok(number), Ok(size)) = (child.to_uint(), child.to_size()) {
            assert_eq!(number, size);
        }
        if let (Ok(Some(seconds)), Ok(Some(nanoseconds))) = (child.to_int(), child.to_duration()) {
            assert_eq!(seconds.checked_mul(1_000_000_000), Some(nanoseconds));
        }
        check_below(root, child);
    }
}

pub fn check(data: &[u8]) {
    let Some((&choice, text)) = data.split_first() else { return };
    let format = Format::ALL[usize::from(choice) % Format::ALL.len()];
    let read = |text: &[u8]| read(text, format, if choice < 128 { b'.' } else { b'/' });
    let reading = read(text);
    let (settings, message) = &reading;
    assert!(settings.is_ok() || !message.is_empty());
    let lines = 1 + text.iter().filter(|byte| b"\r\n".contains(byte)).count();
    for message in message.lines().filter(|line| !line.starts_with("... and ")) {
        assert!(!message.contains(char::is_control), "{message:?}");
        let line = message.strip_prefix("text:").unwrap().split(':').next().unwrap();
        assert!(line.parse().map_or(true, |line| (1..=lines).contains(&line)), "{message}");
    }

    let Ok(text) = str::from_utf8(text) else { return };
    if format == Format::Image || text.contains(['\0', '\r', '\u{feff}']) {
        return;
    }
    let marked = format!("\u{feff}{text}");
    assert_eq!(read(marked.as_bytes()), reading);
    assert_eq!(read(&Vec::from_iter(marked.encode_utf16().flat_map(u16::to_be_bytes))), reading);
    assert_eq!(read(text.replace('\n', "\r\n").as_bytes()).0, reading.0);
}
