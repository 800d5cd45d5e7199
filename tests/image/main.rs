//! Images, against KeySets and against a naive model.

mod building;
mod damage;
mod files;
mod keysets;
mod lookups;
mod sample;
mod specification;
#[path = "../support/mod.rs"]
mod support;

use hyks::internal::image::{Builder, Image, Options, Record, Value};
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fs, process};
use support::{PREFIXES, Random};

/// A directory that is removed with all in it. It is in memory where it can be, to spare the syncs.
struct Folder(PathBuf);

impl Folder {
    fn new() -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("hyks-test-{}-{}", process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let places = ["/dev/shm".into(), env::temp_dir()].map(|place: PathBuf| place.join(&name));
        Folder(places.into_iter().find(|path| fs::create_dir(path).is_ok()).unwrap())
    }

    fn image(&self) -> PathBuf {
        self.0.join("image")
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names =
            Vec::from_iter(entries.map(|it| it.unwrap().file_name().into_string().unwrap()));
        names.sort();
        names
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.0);
    }
}

/// The bytes of the image of what `add` adds.
fn build(options: Options, add: impl FnOnce(&mut Builder)) -> Vec<u8> {
    let folder = Folder::new();
    let mut builder = Builder::new(&folder.image(), options).unwrap();
    add(&mut builder);
    let sizes = builder.finish(&mut ()).unwrap();
    assert_eq!(folder.names(), ["image"]);
    let bytes = fs::read(folder.image()).unwrap();
    assert_eq!((Image::new(&bytes).unwrap().sizes(), bytes.len() as u64), (sizes, sizes.file));
    bytes
}

/// The image in which each of `names` has itself as its value.
fn build_named(options: Options, names: &[String]) -> Vec<u8> {
    build(options, |builder| {
        for name in names.iter().map(String::as_bytes) {
            builder.add(name, Value::Text(name), &[]).unwrap();
        }
    })
}

fn pairs<'a>(record: &Record<'a>) -> Vec<(&'a [u8], &'a [u8])> {
    record.meta().iter().map(Result::unwrap).map(|it| (it.name(), it.value().bytes())).collect()
}

/// A valid path from few parts, many of which are special or have two spellings.
fn random_path(random: &mut Random, depth: usize) -> String {
    const PARTS: [&str; 20] = [
        "a",
        "a",
        "b",
        "a.",
        "a-b",
        "a0",
        "é",
        "%",
        "\\%",
        "#1",
        "\\#1",
        "#10",
        "#_10",
        "\\#10",
        "a\\/b",
        "\\\\",
        ".",
        "..",
        "",
        "longer-than-two-words",
    ];
    let parts = Vec::from_iter((0..random.below(depth + 1)).map(|_| random.pick(&PARTS)));
    format!("/{}", parts.join("/"))
}

fn random_name(random: &mut Random, depth: usize) -> String {
    random.pick(&PREFIXES).to_owned() + &random_path(random, depth)
}
