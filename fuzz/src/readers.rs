//! The readers of all formats. Any bytes give a tree in which every node is found by its path, or an
//! error. Messages are harmless and name a line of the text. Neither the encoding nor the line ends
//! make a difference.

use hyks::internal::config::{Config, Detail, Error, Flags, Node, Primitive, Type, diff};
use hyks::internal::text::Format;

type Settings = Vec<(Vec<u8>, Option<Vec<u8>>, u32)>;

fn read(text: &[u8], format: Format, separator: u8) -> (Result<Settings, Error>, String) {
    let mut config = Config::new(separator, Detail::Settings).unwrap();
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
        for found in [root.find(child.path()), node.find(child.name())] {
            assert!(std::ptr::eq(found.unwrap(), child));
        }
        let read = |r#type: Type| r#type.read(child.into()).ok().flatten();
        if let Some(number) = read(Type::Uint { bits: 64 }) {
            assert_eq!(u64::of(number), read(Type::Size { bits: 64 }).and_then(u64::of));
        }
        let [seconds, nanoseconds] = [Type::Int { bits: 64 }, Type::Duration { signed: true }].map(|it| read(it).and_then(i64::of));
        if let (Some(seconds), Some(nanoseconds)) = (seconds, nanoseconds) {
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
    // The last bytes of NEL and of Unicode's separators, which end a line in YAML, are counted too.
    let lines = 1 + text.iter().filter(|byte| b"\r\n\x85\xa8\xa9".contains(byte)).count();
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
