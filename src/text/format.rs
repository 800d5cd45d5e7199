//! The formats, their names, and the files that have them.

use super::{Reader, directives, env, ini, json, properties, systemd, toml, yaml};

const INI_SUFFIXES: [&str; 5] = ["ini", "conf", "cfg", "cnf", "desktop"];

#[rustfmt::skip]
const UNIT_SUFFIXES: [&str; 15] = [
    "service", "socket", "timer", "target", "path", "mount", "automount", "swap", "slice", "scope",
    "device", "network", "netdev", "link", "nspawn",
];

/// The format of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Format {
    Ini,
    Env,
    Properties,
    Systemd,
    Directives,
    Toml,
    Json,
    Yaml,
    Hyks,
    Image,
}

impl Format {
    /// Every format.
    pub const ALL: [Format; 10] = {
        use Format::*;
        [Ini, Env, Properties, Systemd, Directives, Toml, Json, Yaml, Hyks, Image]
    };

    /// The word by which it is asked for.
    pub fn name(self) -> &'static str {
        match self {
            Format::Ini => "ini",
            Format::Env => "env",
            Format::Properties => "properties",
            Format::Systemd => "systemd",
            Format::Directives => "directives",
            Format::Toml => "toml",
            Format::Json => "json",
            Format::Yaml => "yaml",
            Format::Hyks => "hyks",
            Format::Image => "image",
        }
    }

    /// The format that is called `name`.
    pub fn named(name: &[u8]) -> Option<Format> {
        Format::ALL.into_iter().find(|format| format.name().as_bytes() == name)
    }

    /// The format of a file for which none is asked for.
    pub fn of_path(path: &[u8]) -> Format {
        Format::suggested_by(path).unwrap_or(Format::Ini)
    }

    /// The format that a file's name suggests, if it suggests any.
    pub fn suggested_by(path: &[u8]) -> Option<Format> {
        let name = path.rsplit(|&byte| byte == b'/').next().unwrap_or(path);
        let suffix = memchr::memrchr(b'.', name).map_or(&[][..], |dot| &name[dot + 1..]);
        let is = |known: &str| known.as_bytes().eq_ignore_ascii_case(suffix);
        Some(match () {
            _ if is("toml") => Format::Toml,
            _ if is("json") || is("jsonc") => Format::Json,
            _ if is("yaml") || is("yml") => Format::Yaml,
            _ if is("env") || name.starts_with(b".env.") => Format::Env,
            _ if is("properties") => Format::Properties,
            _ if UNIT_SUFFIXES.into_iter().any(is) => Format::Systemd,
            _ if INI_SUFFIXES.into_iter().any(is) => Format::Ini,
            _ => return None,
        })
    }

    /// Whether it has tables and lists, and not lines.
    pub fn is_nested(self) -> bool {
        matches!(self, Format::Toml | Format::Json | Format::Yaml)
    }

    /// The reader. The two formats without one hold Keys.
    pub fn reader(self) -> Option<Reader> {
        Some(match self {
            Format::Ini => ini::read,
            Format::Env => env::read,
            Format::Properties => properties::read,
            Format::Systemd => systemd::read,
            Format::Directives => directives::read,
            Format::Toml => toml::read,
            Format::Json => json::read,
            Format::Yaml => yaml::read,
            Format::Hyks | Format::Image => return None,
        })
    }
}
