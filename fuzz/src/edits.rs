//! Editing a file. A refused edit leaves its bytes as they were. After any other, a file that loaded
//! still does, and setting the same value again changes nothing.

use hyks::internal::config::{Config, Detail, Flags, edit_file};
use hyks::internal::text::Format;
use std::os::unix::ffi::OsStrExt;
use std::{env, fs, process};

fn loads(text: &[u8], format: Format) -> bool {
    let mut config = Config::new(b'.', Detail::Settings).unwrap();
    config.add_text(b"text", text, Some(format), Flags::default()).unwrap();
    config.load().is_ok()
}

/// The first byte chooses the format. The text follows, and then each change behind a `~`: `NAME^VALUE`,
/// or `NAME` to remove it.
pub fn check(data: &[u8]) {
    let Some((&choice, rest)) = data.split_first() else { return };
    let format = Format::ALL[usize::from(choice) % Format::ALL.len()];
    let mut pieces = rest.split(|&byte| byte == b'~');
    let mut old = pieces.next().unwrap().to_vec();
    let path = env::temp_dir().join(format!("hyks-fuzz-edit-{}", process::id()));
    fs::write(&path, &old).unwrap();

    for change in pieces.take(4) {
        let mut parts = change.splitn(2, |&byte| byte == b'^');
        let (name, value) = (parts.next().unwrap(), parts.next());
        let edit = || {
            let outcome = edit_file(path.as_os_str().as_bytes(), (format, b'.'), (name, value));
            (outcome, fs::read(&path).unwrap())
        };
        let (outcome, new) = edit();
        if let Err(message) = outcome {
            assert!(!message.is_empty() && !message.contains(char::is_control), "{message:?}");
            assert_eq!(new, old);
            continue;
        }
        if !crate::readers::may_include(&old) && !crate::readers::may_include(&new) {
            assert!(loads(&new, format) || !loads(&old, format));
        }
        if value.is_some() {
            assert_eq!(edit().1, new);
        }
        old = new;
    }
    fs::remove_file(path).unwrap();
}
