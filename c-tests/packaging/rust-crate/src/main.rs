//! Prints the settings of examples/proxy.toml, and again whenever they may have changed.
#![expect(dead_code, reason = "the settings are only printed")]

use serde::Deserialize;
use std::{collections::BTreeMap, env, net::IpAddr, path::PathBuf, time::Duration};

#[derive(Debug, Deserialize)]
struct Proxy {
    server: Server,
    admin: Option<Admin>,
    backend: Vec<Backend>,
    route: BTreeMap<String, Route>,
}

#[derive(Debug, Deserialize)]
struct Server {
    port: u16,
    timeout: Duration,
    max_body: hyks::Size,
}

#[derive(Debug, Deserialize)]
struct Admin {
    token_file: PathBuf,
}

#[derive(Debug, Deserialize)]
struct Backend {
    name: String,
    host: IpAddr,
    port: Option<u16>,
}

#[derive(Debug, Deserialize)]
struct Route {
    backend: String,
    #[serde(default)]
    methods: Vec<Method>,
}

#[derive(Debug, Deserialize)]
enum Method {
    Get,
    Post,
}

fn main() -> hyks::Result<()> {
    let mut config = hyks::Config::new('.')?;
    config.add_file(env::args_os().nth(1).unwrap_or("proxy.toml".into()), None)?;
    config.add_env("PROXY_", env::vars_os())?;
    loop {
        println!("{:?}", config.load_as::<Proxy>().as_ref().map(hyks::Snapshot::settings));
        config.warnings().for_each(|warning| eprintln!("{warning}"));
        config.wait(None)?;
    }
}
