//! The formats, their names, and the files that have them.

use super::{Reader, directives, env, ini, json, properties, systemd, toml, yaml};

const INI_SUFFIXES: [&str; 5] = ["ini", "conf", "cfg", "cnf", "desktop"];

#[rustfmt::skip]
const UNIT_SUFFIXES: [&str; 15] = [
    "service", "socket", "timer", "target", "path", "mount", "automount", "swap", "slice", "scope",
    "device", "network", "netdev", "link", "nspawn",
];

/// The format of a layer. Where it is `None`, the file's name decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Sections and `name = value`. It is the format of a file whose name suggests no other.
    Ini,
    /// `NAME=value`, as in `.env`.
    Env,
    /// Java's `.properties`.
    Properties,
    /// systemd's units, such as `.service`.
    Systemd,
    /// `.toml`.
    Toml,
    /// `.json` and `.jsonc`, with comments and trailing commas.
    Json,
    /// What `hyks dump` prints. Each path has its cascading answer.
    Hyks,
    /// An [`Image`](crate::Image), which is also known by its first bytes. Each path has its cascading
    /// answer.
    Image,
    /// `.yaml` and `.yml`. A load refuses it unless the crate has the feature `yaml` or `system-yaml`.
    Yaml,
    /// Lines of `name value`, as sshd and redis have them. No file's name suggests it.
    Directives,
}

impl Format {
    /// Every format. A later release may have more.
    pub const ALL: &[Format] = {
        use Format::*;
        &[Ini, Env, Properties, Systemd, Directives, Toml, Json, Yaml, Hyks, Image]
    };

    /// The word by which a user asks for it, such as `toml`. [`str::parse`] is the reverse.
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
    pub(crate) fn named(name: &[u8]) -> Option<Format> {
        Format::ALL.iter().copied().find(|format| format.name().as_bytes() == name)
    }

    /// The format of a file for which none is asked for.
    pub(crate) fn of_file(path: &[u8]) -> Format {
        Format::suggested_by(path).unwrap_or(Format::Ini)
    }

    /// The format that a file's name suggests, if it suggests any.
    pub(crate) fn suggested_by(path: &[u8]) -> Option<Format> {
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

    /// Whether it has tables and lists, as TOML, JSON and YAML do, and not lines.
    pub fn is_nested(self) -> bool {
        matches!(self, Format::Toml | Format::Json | Format::Yaml)
    }

    /// The reader. The two formats without one hold Keys.
    pub(crate) fn reader(self) -> Option<Reader> {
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
