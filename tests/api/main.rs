//! The Rust API, as another crate sees it.

mod allocation;
mod images;
mod includes;
mod layers;
mod reloading;
mod structs;
mod untyped;
mod values;

use hyks::{Config, Entries, Entry, Error, ErrorKind, Format, Image, Node, Origin, Size, Snapshot};
use serde::de::DeserializeOwned;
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

/// A config of these texts, each behind its label, and then of these variables.
fn config<T>(texts: &[(&str, &str)], variables: &[(&str, &str)]) -> Config<T> {
    let mut config = Config::new('.').unwrap();
    texts.iter().for_each(|(label, text)| config.add_text(label, text, None).unwrap());
    config.add_env("APP_", variables.iter().copied()).unwrap();
    config
}

/// The `T` that such a config loads with no warning, or its error.
fn load_as<T: DeserializeOwned + Clone>(
    texts: &[(&str, &str)],
    variables: &[(&str, &str)],
) -> Result<T, String> {
    let mut config = config(texts, variables);
    let snapshot = config.load_as::<T>().map_err(|error| error.to_string())?;
    assert_eq!(config.warnings().next(), None);
    Ok(snapshot.settings().clone())
}

/// The `T` of one text, or its error. A load and `Node::deserialize` have to agree.
fn read<T: DeserializeOwned + Clone + PartialEq + Debug>(
    label: &str,
    text: &str,
) -> Result<T, String> {
    let loaded = config(&[(label, text)], &[]).load_as::<T>().map(|it| it.settings().clone());
    assert_eq!(loaded.as_ref().ok(), load(label, text).root().deserialize().ok().as_ref());
    loaded.map_err(|error| error.to_string())
}

/// Declares types for those.
macro_rules! settings {
    ($($item:item)*) => {$(#[derive(Clone, Debug, PartialEq, serde::Deserialize)] $item)*};
}
use settings;

settings! {
    /// A table with one setting.
    struct One<T> { a: T }
}

/// The same for that setting.
fn read_a<T: DeserializeOwned + Clone + PartialEq + Debug>(
    label: &str,
    text: &str,
) -> Result<T, String> {
    read::<One<T>>(label, text).map(|it| it.a)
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
