//! Layers, loading and watching.

use super::{Error, Format, Node, Result, Snapshot};
use crate::config::{self, Flags};
use std::ffi::OsStr;
use std::fmt;
use std::os::fd::BorrowedFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// A stack of layers, from which [`Snapshot`]s are loaded. Each snapshot carries a `T`, which
/// [`load_with`](Config::load_with) makes.
///
/// The `add_` methods put a layer on top. They copy their arguments, and only a load reads a file.
/// Later layers win, name by name, but a list is replaced as a whole.
///
/// ```
/// let mut config = hyks::Config::new('.')?;
/// config.add_text("defaults.ini", "[server]\nhost = localhost\nmax-conns = 10", None)?;
/// config.add_drop_ins(["/usr/lib/app.conf.d", "/etc/app.conf.d"], ".conf", None)?;
/// config.add_env("APP_", [("APP_SERVER_MAX_CONNS", "500")])?;
///
/// let snapshot = config.load()?;
/// assert_eq!(snapshot.root().get("server.host")?, Some("localhost"));
/// assert_eq!(snapshot.root().get("server.max-conns")?, Some(500));
/// # Ok::<(), hyks::Error>(())
/// ```
pub struct Config<T = ()>(config::Config<T>);

impl<T> Config<T> {
    /// A config with no layers, whose names are divided at `separator`, which is mostly `.` or `/`.
    ///
    /// # Errors
    /// The separator has to be ASCII, and may not be NUL, `#` or a digit.
    pub fn new(separator: char) -> Result<Self> {
        if !separator.is_ascii() {
            return Err(Error::new(config::Error::Argument("the separator is not ASCII")));
        }
        config::Config::new(separator as u8, config::Detail::Everything)
            .map(Config)
            .map_err(Error::new)
    }

    /// Adds a file. A relative path is made absolute now, and links are followed at each load.
    ///
    /// # Errors
    /// The path may not be empty or have a NUL. If the file is missing, it is the load that fails.
    pub fn add_file(&mut self, path: impl AsRef<Path>, format: Option<Format>) -> Result<()> {
        self.add_path(path.as_ref(), format, Flags::default())
    }

    /// As [`add_file`](Config::add_file), but a missing file is an empty layer. An unreadable one still
    /// fails the load.
    pub fn add_optional_file(
        &mut self,
        path: impl AsRef<Path>,
        format: Option<Format>,
    ) -> Result<()> {
        self.add_path(path.as_ref(), format, Flags { optional: true, ..Flags::default() })
    }

    fn add_path(&mut self, path: &Path, format: Option<Format>, flags: Flags) -> Result<()> {
        let path = path.as_os_str().as_bytes();
        let added = self.0.add_file(path, format.map(Format::internal), flags);
        added.map_err(|error| Error::about(path, error))
    }

    /// Adds the files that end in `suffix` in `directories`, each as a layer.
    ///
    /// They apply in the order of their names, whatever their directory. Of equal names only the one in
    /// the last directory counts, so an empty file or a link to `/dev/null` masks the others. Missing
    /// directories, subdirectories and hidden files are skipped.
    ///
    /// # Errors
    /// As for [`add_file`](Config::add_file).
    pub fn add_drop_ins(
        &mut self,
        directories: impl IntoIterator<Item = impl AsRef<Path>>,
        suffix: impl AsRef<OsStr>,
        format: Option<Format>,
    ) -> Result<()> {
        let (directories, suffix) = (directories.into_iter().map(PathBytes), suffix.as_ref());
        let format = format.map(Format::internal);
        let added = self.0.add_drop_ins(directories, suffix.as_bytes(), format, Flags::default());
        added.map_err(Error::new)
    }

    /// Adds text in memory, such as built-in defaults. `label` stands for the path.
    ///
    /// # Errors
    /// The text may have up to 256 MiB. It is the load that parses it.
    pub fn add_text(
        &mut self,
        label: impl AsRef<OsStr>,
        text: impl AsRef<[u8]>,
        format: Option<Format>,
    ) -> Result<()> {
        let (label, format) = (label.as_ref().as_bytes(), format.map(Format::internal));
        let added = self.0.add_text(label, text.as_ref(), format, Flags::default());
        added.map_err(|error| Error::about(label, error))
    }

    /// Adds those of `variables` that start with `prefix`. [`std::env::vars_os`] gives the process's own.
    ///
    /// The rest of a variable's name stands for the name in an earlier layer that it equals if case is
    /// ignored and all of `_`, `-` and the separator count as one: `APP_SERVER_MAX_CONNS` sets
    /// `server.max-conns`. Two such names fail the load. With none, it is put in lower case and each `__`
    /// becomes the separator.
    pub fn add_env(
        &mut self,
        prefix: impl AsRef<OsStr>,
        variables: impl IntoIterator<Item = (impl AsRef<OsStr>, impl AsRef<OsStr>)>,
    ) -> Result<()> {
        let variables = variables.into_iter().map(|(name, value)| (OsBytes(name), OsBytes(value)));
        self.0.add_env(variables, prefix.as_ref().as_bytes(), Flags::default()).map_err(Error::new)
    }

    /// Sets an override above all layers, as from a command line, from the next load on.
    ///
    /// # Errors
    /// The name may have up to 4,096 bytes and 255 parts.
    pub fn set(&mut self, name: impl AsRef<OsStr>, value: impl AsRef<OsStr>) -> Result<()> {
        let (name, value) = (name.as_ref().as_bytes(), value.as_ref().as_bytes());
        self.0.set(name, Some(value)).map_err(|error| Error::about(name, error))
    }

    /// Takes back the override of `name`, if there is one, from the next load on.
    pub fn unset(&mut self, name: impl AsRef<OsStr>) {
        // It fails only for a name that cannot have been set.
        _ = self.0.set(name.as_ref().as_bytes(), None);
    }

    /// As [`load`](Config::load), but `make` first checks the settings and turns them into the snapshot's
    /// [`settings`](Snapshot::settings). So no thread ever sees a snapshot that it has refused. It is not
    /// called if the current snapshot has the same names and values.
    ///
    /// # Errors
    /// Those of `load` and of `make`. The current snapshot then stays.
    ///
    /// ```
    /// fn port(root: hyks::Node) -> hyks::Result<u16> {
    ///     Ok(root.get("port")?.unwrap_or(80))
    /// }
    ///
    /// let mut config = hyks::Config::new('.')?;
    /// let mut snapshot = config.load_with(port)?;
    /// config.set("port", "70000")?;
    /// assert!(config.load_with(port).is_err());
    /// assert!(!snapshot.refresh());
    /// assert_eq!(*snapshot.settings(), 80);
    /// # Ok::<(), hyks::Error>(())
    /// ```
    pub fn load_with<E: From<Error>>(
        &mut self,
        make: impl FnOnce(Node<'_>) -> Result<T, E>,
    ) -> Result<Snapshot<T>, E> {
        let mut refusal = None;
        let loaded = self.0.load_with(|root, _| {
            make(Node(root)).map_err(|error| {
                refusal = Some(error);
                config::Error::Value
            })
        });
        match (loaded, refusal) {
            (_, Some(refusal)) => Err(refusal),
            (Err(cause), None) => {
                let (errors, _) = self.0.errors_and_warnings();
                Err(Error::with_message(cause, format_args!("{errors}")).into())
            }
            (Ok(_), None) => Ok(Snapshot::of(self.0.current())),
        }
    }

    /// The warnings of the last load, whether it failed or not. They are as safe to log as an [`Error`].
    ///
    /// ```
    /// let mut config = hyks::Config::new('.')?;
    /// config.add_text("app.env", "PORT=1\nPORT=2", None)?;
    /// config.load()?;
    /// let expected = "app.env:2: warning: PORT: is also set in line 1; the last value counts";
    /// assert!(config.warnings().eq([expected]));
    /// # Ok::<(), hyks::Error>(())
    /// ```
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.0.errors_and_warnings().1.lines()
    }

    /// A descriptor that turns readable when a load may give something new. A load clears it, so poll it
    /// and do not read it. Every call gives the same one, and
    /// [`try_clone_to_owned`](BorrowedFd::try_clone_to_owned) gives an event loop its own.
    ///
    /// Load as soon as it wakes. It sees a file that is written, renamed over, created or deleted, a
    /// directory that appears later, a symbolic link on the path that is swapped, and what has happened
    /// since the last load. It wakes again after a load that was put off, or has failed for a passing
    /// reason. Where inotify cannot serve, it wakes every three seconds, for a load that only compares
    /// file stamps.
    ///
    /// A child of `fork` gets one of its own under the same number. It has to clone that, or add it to
    /// its event loop, anew.
    ///
    /// # Errors
    /// [`ErrorKind::System`](super::ErrorKind::System) if no descriptor is to be had. Loading still works.
    pub fn watch(&mut self) -> Result<BorrowedFd<'_>> {
        self.0.watch().map_err(Error::new)
    }
}

impl Config {
    /// Reads all layers, and returns the current snapshot.
    ///
    /// The first time, and whenever a name or a value differs from before, that is a new one, which
    /// [`Snapshot::refresh`] then gives to the holders of the earlier ones.
    ///
    /// A [watched](Config::watch) config puts a load off while a file is being written, and for a second
    /// when one that gave settings has gone. The snapshot is then the one from before, and the descriptor
    /// wakes again.
    ///
    /// # Errors
    /// The error lists every layer that cannot be read, which includes a file that gave settings and has
    /// turned to zero bytes. The current snapshot then stays.
    pub fn load(&mut self) -> Result<Snapshot> {
        self.load_with(|_| Ok(()))
    }
}

impl<T> fmt::Debug for Config<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Config").finish_non_exhaustive()
    }
}

/// Lends the bytes of a path that an iterator gave away.
struct PathBytes<P>(P);

impl<P: AsRef<Path>> AsRef<[u8]> for PathBytes<P> {
    fn as_ref(&self) -> &[u8] {
        self.0.as_ref().as_os_str().as_bytes()
    }
}

/// The same for a string.
struct OsBytes<S>(S);

impl<S: AsRef<OsStr>> AsRef<[u8]> for OsBytes<S> {
    fn as_ref(&self) -> &[u8] {
        self.0.as_ref().as_bytes()
    }
}
