//! The readers. `scripts/test-formats` compares them with other programs.

mod formats;
mod hyks_syntax;
mod limits;
mod writers;
mod yaml;

use hyks::internal::config::{Config, Detail, Error, Flags, diff};
use hyks::internal::text::Format;

/// The settings of the file `name`, as `NAME=VALUE` or `NAME`, or the error; and the messages.
fn read(name: &str, text: impl AsRef<[u8]>) -> (Result<Vec<String>, Error>, String) {
    let mut config = Config::new(b'.', Detail::Settings).unwrap();
    let format = (name == "directives").then_some(Format::Directives);
    config.add_text(name.as_bytes(), text.as_ref(), format, Flags::default()).unwrap();
    let settings = config.load().map(|_| {
        let (snapshot, mut settings) = (config.current().get().unwrap(), Vec::new());
        diff(None, Some(snapshot.root()), &mut |_, node| {
            let (path, value) = (node.unwrap().path(), node.unwrap().origin(0).unwrap().value());
            let setting = value.map_or(path.to_vec(), |value| [path, b"=", value].concat());
            settings.push(String::from_utf8_lossy(&setting).into_owned());
        });
        settings
    });
    (settings, config.message().to_str().unwrap().to_owned())
}
