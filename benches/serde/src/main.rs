//! From a TOML file and the environment to a struct, with hyks and with figment. Each load starts from
//! nothing, so that of hyks includes learning the struct's fields.
//!
//! Usage: serde EXAMPLE_FILE SCRATCH_FILE

use figment::Figment;
use figment::providers::{Env, Format, Toml};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::hint::black_box;
use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::{env, fs};
use support::timing::{median, nanoseconds};

const TURNS: usize = 15;

/// Durations and sizes are strings here, since figment has no units.
#[derive(Debug, Deserialize, PartialEq)]
struct Proxy {
    server: Server,
    admin: Admin,
    backend: Vec<Backend>,
    route: BTreeMap<String, Route>,
}

#[derive(Debug, Deserialize, PartialEq)]
struct Server {
    port: u16,
    timeout: String,
    max_body: String,
}

#[derive(Debug, Deserialize, PartialEq)]
struct Admin {
    token_file: PathBuf,
}

#[derive(Debug, Deserialize, PartialEq)]
struct Backend {
    name: String,
    host: IpAddr,
    port: Option<u16>,
}

#[derive(Debug, Deserialize, PartialEq)]
struct Route {
    backend: String,
    #[serde(default)]
    methods: Vec<String>,
}

/// With `copies_all`, the variables come from `vars_os`, as figment's do.
fn with_hyks(path: &Path, copies_all: bool) -> hyks::Result<hyks::Snapshot<Proxy>> {
    let mut config = hyks::Config::new('.')?;
    config.add_file(path, None)?;
    match copies_all {
        true => config.add_env("PROXY_", env::vars_os())?,
        false => config.add_process_env("PROXY_")?,
    }
    config.load_as()
}

fn with_figment(path: &Path) -> Proxy {
    let layers = Figment::from(Toml::file_exact(path)).merge(Env::prefixed("PROXY_").split("__"));
    layers.extract().expect("figment loads the file")
}

/// One more backend, and a route to it.
fn service(number: usize) -> String {
    let (host, port) = (number % 250 + 1, 1024 + number);
    format!(
        "[[backend]]\nname = \"service-{number}\"\nhost = \"192.0.2.{host}\"\nport = {port}\n\n\
         [route.\"/api/{number}\"]\nbackend = \"service-{number}\"\nmethods = [\"GET\", \"PUT\"]\n\n"
    )
}

/// The microseconds to load and drop the settings. A turn has several `loads`, since `malloc` sorts the
/// blocks that one side has freed only when the other asks for a large one.
fn time<T>(loads: u32, load: impl Fn() -> T) -> f64 {
    nanoseconds(|| (0..loads).for_each(|_| drop(black_box(load())))) / f64::from(loads) / 1e3
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, example, path] = &Vec::from_iter(env::args_os().map(PathBuf::from))[..] else {
        return Err("usage: serde EXAMPLE_FILE SCRATCH_FILE".into());
    };
    println!(
        "| Backends and routes | Bytes | figment, µs | figment / hyks with `vars_os` | With `add_process_env` |"
    );
    println!("|---|---|---|---|---|");
    for (added, loads) in [(0, 100), (98, 10), (9998, 1)] {
        let text = fs::read_to_string(example)? + &String::from_iter((0..added).map(service));
        fs::write(path, &text)?;
        let expected = with_figment(path);
        for copies_all in [true, false] {
            assert_eq!(*with_hyks(path, copies_all)?.settings(), expected);
        }

        let hyks = |copies_all| time(loads, || with_hyks(path, copies_all));
        let turn = |_| [hyks(true), time(loads, || with_figment(path)), hyks(false)];
        let turns = Vec::from_iter((0..TURNS).map(turn));
        let [copying, figment, direct] =
            [0, 1, 2].map(|side| median(turns.iter().map(|it| it[side])));
        let (count, bytes) = (expected.backend.len(), text.len());
        let [copying, direct] = [copying, direct].map(|hyks| figment / hyks);
        println!("| {count} | {bytes} | {figment:.0} | {copying:.2} | {direct:.2} |");
    }
    Ok(())
}
