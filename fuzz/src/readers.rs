//! The readers of all formats. Any bytes give a tree in which every node is found by its path, or an
//! error. Messages are harmless and name a line of the text. Neither the encoding nor the line ends
//! make a difference. Includes stay in a directory of the fuzzer's own.

use hyks::internal::config::{Config, Detail, Error, Flags, Node, Primitive, Type, diff};
use hyks::internal::text::Format;
use std::os::unix::ffi::OsStrExt;
use std::{env, fs, process};

type Settings = Vec<(Vec<u8>, Option<Vec<u8>>, u32)>;

fn load(mut config: Config) -> (Result<Settings, Error>, String) {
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
        let [seconds, nanoseconds] = [Type::Int { bits: 64 }, Type::Duration { signed: true }]
            .map(|it| read(it).and_then(i64::of));
        if let (Some(seconds), Some(nanoseconds)) = (seconds, nanoseconds) {
            assert_eq!(seconds.checked_mul(1_000_000_000), Some(nanoseconds));
        }
        check_below(root, child);
    }
}

/// Whether a load of `text` might read other files.
pub fn may_include(text: &[u8]) -> bool {
    // Without its NULs, UTF-16 shows the word too.
    let letters = Vec::from_iter(text.iter().filter(|&&it| it != 0).map(u8::to_ascii_lowercase));
    letters.windows(7).any(|word| word == b"include")
}

pub fn check(data: &[u8]) {
    let Some((&choice, text)) = data.split_first() else { return };
    let format = Format::ALL[usize::from(choice) % Format::ALL.len()];
    let flags = Flags { expand: choice & 64 != 0, ..Flags::default() };
    let config = || Config::new(if choice < 128 { b'.' } else { b'/' }, Detail::Settings).unwrap();
    if may_include(text) {
        return check_includes(config(), text, format, flags);
    }
    let read = |text: &[u8]| {
        let mut config = config();
        config.add_text(b"text", text, Some(format), flags).unwrap();
        load(config)
    };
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

/// Divides `text` at `|` into the files `a`, `b` and `c`, and loads the first.
fn check_includes(mut config: Config, text: &[u8], format: Format, flags: Flags) {
    if cfg!(miri) {
        return;
    }
    // With no slash, escape or variable, a path can lead no further than to `..`.
    let is_kept = |byte: &&u8| byte.is_ascii() && !br"/\$".contains(byte);
    let text = Vec::from_iter(text.iter().filter(is_kept).copied());
    let outer = env::temp_dir().join(format!("hyks-fuzz-{}", process::id()));
    let inner = outer.join("files");
    fs::create_dir_all(&inner).unwrap();
    for (name, text) in ["a", "b", "c"].into_iter().zip(text.splitn(3, |&byte| byte == b'|')) {
        fs::write(inner.join(name), text).unwrap();
    }
    config.add_file(inner.join("a").as_os_str().as_bytes(), Some(format), flags).unwrap();
    config.include(b"include").and_then(|()| config.include(b"s.include")).unwrap();
    let (settings, message) = load(config);
    fs::remove_dir_all(outer).unwrap();

    assert!(settings.is_ok() || !message.is_empty());
    for message in message.lines().filter(|line| !line.starts_with("... and ")) {
        assert!(message.starts_with(inner.to_str().unwrap()), "{message:?}");
        assert!(!message.contains(char::is_control), "{message:?}");
    }
}
