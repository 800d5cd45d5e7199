//! A failed allocation is an error, and never ends the program.
#![allow(unsafe_code)]

#[path = "../support/starving.rs"]
mod starving;

use super::*;
use starving::starved;
use std::io::Write;

/// The outcomes of `work`, with each of its allocations failed in turn.
fn outcomes<T>(work: impl Fn() -> hyks::Result<T>) -> Vec<Result<T, ErrorKind>> {
    let shown = || {
        work().map_err(|error| {
            write!(&mut [0; 4096][..], "{error} {error:?}").unwrap();
            error.kind()
        })
    };
    let outcomes = Vec::from_iter((0..).map_while(|failing| starved(failing, shown)));
    assert!(!outcomes.is_empty());
    outcomes
}

#[test]
fn a_config_gives_the_answer_or_the_error() {
    let folder = Folder::new("starved-config");
    let file = folder.write("a.conf", "port = 1\nport = 2");
    let outcomes = outcomes(|| {
        let mut config = Config::new('.')?;
        config.add_file(&file, None)?;
        config.add_drop_ins([&folder.0], ".conf", None)?;
        config.add_text("b.toml", "ports = [3, 4]", None)?;
        config.add_env("APP_", [("APP_PORT", "5")])?;
        config.set("other", "6")?;
        #[cfg(not(portable))]
        config.watch()?;
        let snapshot = config.load_with(|root| root.get::<u16>("port"))?;
        Ok((*snapshot.settings(), config.warnings().count()))
    });
    for outcome in outcomes {
        assert!(matches!(outcome, Ok((Some(5), 2)) | Err(ErrorKind::OutOfMemory)), "{outcome:?}");
    }
}

/// These types allocate nothing themselves, and a flattened one would.
#[test]
fn a_struct_is_loaded_or_memory_was_short() {
    settings! {
        struct Settings { server: Server, pair: [u8; 2], #[serde(default)] unset: u8 }
        struct Server { #[serde(alias = "p")] port: u16, mode: Mode }
        enum Mode { Fast, Slow(u8) }
    }
    let outcomes = outcomes(|| {
        let mut config = Config::new('.')?;
        config.add_text("a.toml", "pair = '1, 2'\nunset = {}\nserver.p = 3", None)?;
        config.add_env("APP_", [("APP_SERVER_PORT", "4"), ("APP_SERVER_MODE", "fast")])?;
        Ok(config.load_as::<Settings>()?.settings().server.port)
    });
    assert!(outcomes.iter().all(|it| matches!(it, Ok(4) | Err(ErrorKind::OutOfMemory))));
}

#[test]
fn an_error_keeps_its_kind_without_its_message() {
    let snapshot = load("a.ini", "port = x");
    assert!(
        outcomes(|| snapshot.root().get::<u16>("port"))
            .iter()
            .all(|it| *it == Err(ErrorKind::Value))
    );

    let failed_load = outcomes(|| {
        let mut config = Config::new('.')?;
        config.add_text("a.json", "{", None)?;
        config.load()
    });
    assert!(
        failed_load.iter().all(|it| matches!(it, Err(ErrorKind::Syntax | ErrorKind::OutOfMemory)))
    );
}

#[test]
fn an_image_gives_the_answer_or_the_error() {
    let folder = Folder::new("starved-image");
    let (path, absent) = (folder.write("image", IMAGE), folder.0.join("absent"));
    // SAFETY: nothing writes to the file.
    let map = |path| unsafe { Image::map(path) };
    for outcome in [outcomes(|| Image::open(&path)), outcomes(|| map(&path))].iter().flatten() {
        assert!(matches!(outcome, Err(ErrorKind::OutOfMemory)));
    }
    for outcome in [outcomes(|| Image::open(&absent)), outcomes(|| map(&absent))].iter().flatten() {
        assert!(matches!(outcome, Err(ErrorKind::System | ErrorKind::OutOfMemory)));
    }
}
