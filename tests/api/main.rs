//! The Rust API, as another crate sees it.

mod allocation;
mod images;
mod includes;
mod layers;
mod reloading;
mod values;

use hyks::{Config, Entries, Entry, Error, ErrorKind, Format, Image, Node, Origin, Size, Snapshot};
use std::fmt::Debug;
use std::path::PathBuf;
use std::{env, fs, process};

/// A directory that is removed with all in it.
struct Folder(PathBuf);

impl Folder {
    fn new(test: &str) -> Self {
        let path = env::temp_dir().join(format!("hyks-api-{}-{test}", process::id()));
        fs::create_dir(&path).unwrap();
        Folder(path)
    }

    /// Puts a file in place by renaming, and returns its path.
    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let (path, temporary) = (self.0.join(name), self.0.join(".new"));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&temporary, bytes).unwrap();
        fs::rename(temporary, &path).unwrap();
        path
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.0);
    }
}

fn load(label: &str, text: impl AsRef<[u8]>) -> Snapshot {
    let mut config = Config::new('.').unwrap();
    config.add_text(label, text, None).unwrap();
    config.load().unwrap()
}

const IMAGE: &[u8] = include_bytes!("../image/samples/v1-fast.hyks");

/// The traits that are promised. It is enough that this compiles.
const _: () = {
    const fn is_shareable<T: Send + Sync + Debug>() {}
    const fn is_error<T: std::error::Error + Send + Sync + 'static>() {}
    is_shareable::<(Config, Snapshot, Node, Origin, Format, Size)>();
    is_shareable::<(Image, Entries, Entry, ErrorKind)>();
    is_error::<Error>();
};
