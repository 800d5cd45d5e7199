//! Layers, loading and watching.

use super::{Error, Format, Node, Result, Snapshot};
use crate::base::memory::try_from_fn;
use crate::base::{environment, system};
use crate::config::{self, Flags};
use std::ffi::OsStr;
use std::fmt;
use std::os::fd::BorrowedFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::time::Duration;

/// A stack of layers, from which [`Snapshot`]s are loaded. Each snapshot carries a `T`, which
/// [`load_with`](Config::load_with) makes, or `load_as` with the feature `serde`.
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
pub struct Config<T = ()> {
    pub(super) inner: config::Config<T>,
    /// Those of the next layer.
    flags: Flags,
}

type Finish<'a, T> = dyn FnMut(&config::Node, &mut config::Checks) -> config::Result<T> + 'a;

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
            .map(|inner| Config { inner, flags: Flags::default() })
            .map_err(Error::new)
    }

    /// Adds a file. A relative path is made absolute now, and links are followed at each load.
    ///
    /// # Errors
    /// The path may not be empty or have a NUL. If the file is missing, it is the load that fails.
    pub fn add_file(&mut self, path: impl AsRef<Path>, format: Option<Format>) -> Result<()> {
        self.add_path(path.as_ref(), format, self.flags)
    }

    /// As [`add_file`](Config::add_file), but a missing file is an empty layer. An unreadable one still
    /// fails the load.
    pub fn add_optional_file(
        &mut self,
        path: impl AsRef<Path>,
        format: Option<Format>,
    ) -> Result<()> {
        self.add_path(path.as_ref(), format, Flags { optional: true, ..self.flags })
    }

    fn add_path(&mut self, path: &Path, format: Option<Format>, flags: Flags) -> Result<()> {
        let path = path.as_os_str().as_bytes();
        let added = self.inner.add_file(path, format, flags);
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
        let added = self.inner.add_drop_ins(directories, suffix.as_bytes(), format, self.flags);
        added.map_err(Error::new)
    }

    /// Adds `name`, such as `shop/shop.toml`, from where the UAPI Configuration Files Specification looks
    /// for it.
    ///
    /// The file is taken from the last of `/usr/lib`, `/usr/local/lib`, `/run` and `/etc` that has it, so an
    /// administrator's replaces the vendor's, and an empty one masks it. Then come the files with its suffix
    /// in `name`.d, from all those directories, as for [`add_drop_ins`](Config::add_drop_ins).
    ///
    /// # Errors
    /// The name has to be relative, and may not have a NUL.
    ///
    /// ```
    /// let mut places = hyks::Places::default();
    /// (places.user, places.optional) = (true, true);
    ///
    /// let mut config = hyks::Config::new('.')?;
    /// config.add_standard("shop/shop.toml", None, places)?;
    /// config.load()?;
    /// # Ok::<(), hyks::Error>(())
    /// ```
    pub fn add_standard(
        &mut self,
        name: impl AsRef<Path>,
        format: Option<Format>,
        places: Places,
    ) -> Result<()> {
        let [name, root] = [name.as_ref(), places.root].map(|path| path.as_os_str().as_bytes());
        let flags = Flags { optional: places.optional, ..self.flags };
        let added = self.inner.add_standard((root, places.user), name, format, flags);
        added.map_err(|error| Error::about(name, error))
    }

    /// Makes the setting with the whole name `name`, in every file and text, list files or patterns that are
    /// read in its place. A further call adds another name.
    ///
    /// A relative path is taken from the directory of the file that has it, and the matches of a pattern
    /// apply in the order of their names. A missing file fails the load, but a pattern may find nothing.
    /// [`Format::Directives`] and [`Format::Ini`] have includes of their own, which need no call.
    ///
    /// # Errors
    /// The name may not be empty or have a NUL, and has the limits of [`set`](Config::set).
    pub fn include(&mut self, name: impl AsRef<OsStr>) -> Result<()> {
        let name = name.as_ref().as_bytes();
        self.inner.include(name).map_err(|error| Error::about(name, error))
    }

    /// Says whether the layers that are added from now on expand `${NAME}` and `${NAME:-text}` in their
    /// values, from the process's environment as it is then. At first none does, but for [`Format::Env`].
    ///
    /// `$${` is a plain `${`. A variable that is not set and has no default fails the load. What is inserted
    /// is never expanded again, and no message quotes it.
    ///
    /// ```
    /// let mut config = hyks::Config::new('.')?;
    /// config.expand(true);
    /// config.add_text("app.toml", "url = 'http://${SHOP_HOST:-localhost}/$${id}'", None)?;
    /// assert_eq!(config.load()?.root().get("url")?, Some("http://localhost/${id}"));
    /// # Ok::<(), hyks::Error>(())
    /// ```
    pub fn expand(&mut self, expand: bool) {
        self.flags.expand = expand;
    }

    /// Adds text in memory, such as built-in defaults. `label` stands for the path, for its includes too.
    ///
    /// # Errors
    /// The text may have up to 256 MiB. It is the load that parses it.
    pub fn add_text(
        &mut self,
        label: impl AsRef<OsStr>,
        text: impl AsRef<[u8]>,
        format: Option<Format>,
    ) -> Result<()> {
        let label = label.as_ref().as_bytes();
        let added = self.inner.add_text(label, text.as_ref(), format, self.flags);
        added.map_err(|error| Error::about(label, error))
    }

    /// Adds those of `variables` that start with `prefix`. For the process's own there is
    /// [`add_process_env`](Config::add_process_env).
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
        self.inner.add_env(variables, prefix.as_ref().as_bytes(), self.flags).map_err(Error::new)
    }

    /// As [`add_env`](Config::add_env) with [`std::env::vars_os`], but it copies only the variables that have
    /// the prefix. It reads them as C's `getenv` does, so no other thread may be in [`std::env::set_var`].
    pub fn add_process_env(&mut self, prefix: impl AsRef<OsStr>) -> Result<()> {
        let prefix = prefix.as_ref().as_bytes();
        environment::with_all(|all| self.inner.add_env(all, prefix, self.flags)).map_err(Error::new)
    }

    /// Sets an override above all layers, as from a command line, from the next load on.
    ///
    /// # Errors
    /// The name may have up to 4,096 bytes and 255 parts.
    pub fn set(&mut self, name: impl AsRef<OsStr>, value: impl AsRef<OsStr>) -> Result<()> {
        let (name, value) = (name.as_ref().as_bytes(), value.as_ref().as_bytes());
        self.inner.set(name, Some(value)).map_err(|error| Error::about(name, error))
    }

    /// Takes back the override of `name`, if there is one, from the next load on.
    pub fn unset(&mut self, name: impl AsRef<OsStr>) {
        // It fails only for a name that cannot have been set.
        _ = self.inner.set(name.as_ref().as_bytes(), None);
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
        self.run(make, |config, finish| config.load_with(finish))
    }

    /// As [`save`](Config::save), but `make` gets the settings first, as in [`load_with`](Config::load_with). If
    /// it refuses them, the file stays as it is.
    ///
    /// # Errors
    /// Those of `save` and of `make`.
    pub fn save_with<S: AsRef<OsStr>, E: From<Error>>(
        &mut self,
        path: impl AsRef<Path>,
        changes: &[(S, Option<S>)],
        make: impl FnOnce(Node<'_>) -> Result<T, E>,
    ) -> Result<Snapshot<T>, E> {
        let bytes = |at: usize| {
            let (name, value) = &changes[at];
            (name.as_ref().as_bytes(), value.as_ref().map(|value| value.as_ref().as_bytes()))
        };
        let changes = try_from_fn(changes.len(), bytes).map_err(Error::new)?;
        let path = path.as_ref().as_os_str().as_bytes();
        self.run(make, |config, finish| config.save_with(path, &changes, finish))
    }

    /// Gives `load` a way to call `make`, which it takes at most once.
    fn run<E: From<Error>>(
        &mut self,
        make: impl FnOnce(Node<'_>) -> Result<T, E>,
        load: impl FnOnce(&mut config::Config<T>, &mut Finish<T>) -> config::Result<bool>,
    ) -> Result<Snapshot<T>, E> {
        let (mut make, mut refusal) = (Some(make), None);
        let loaded = load(&mut self.inner, &mut |root, _| {
            make.take().expect("a load finishes once")(Node(root)).map_err(|error| {
                refusal = Some(error);
                config::Error::Value
            })
        });
        match (loaded, refusal) {
            (_, Some(refusal)) => Err(refusal),
            (loaded, None) => Ok(self.outcome(loaded)?),
        }
    }

    /// The current snapshot after a load, or that load's errors.
    pub(super) fn outcome(&self, loaded: config::Result<bool>) -> Result<Snapshot<T>> {
        let (errors, _) = self.inner.errors_and_warnings();
        loaded.map_err(|cause| Error::with_message(cause, format_args!("{errors}")))?;
        Ok(Snapshot::of(self.inner.current()))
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
        self.inner.errors_and_warnings().1.lines()
    }

    /// A descriptor that turns readable when a load may give something new. A load clears it, so poll it
    /// and do not read it. Every call gives the same one, and
    /// [`try_clone_to_owned`](BorrowedFd::try_clone_to_owned) gives an event loop its own.
    ///
    /// Load as soon as it wakes. It sees a file that is written, renamed over, created or deleted, a
    /// directory that appears later, a symbolic link on the path that is swapped, and what has happened
    /// since the last load. It wakes again after a load that was put off, or has failed for a temporary
    /// reason. Where inotify is unusable, as on a network file system, it wakes every three seconds, and
    /// that load only compares the files' sizes and times.
    ///
    /// A child of `fork` gets one of its own under the same number. It has to clone that, or add it to
    /// its event loop, anew.
    ///
    /// # Errors
    /// [`ErrorKind::System`](super::ErrorKind::System) if no descriptor is to be had, as on any system but
    /// Linux. Loading still works.
    pub fn watch(&mut self) -> Result<BorrowedFd<'_>> {
        self.inner.watch().map_err(Error::new)
    }

    /// Blocks until a load may give something new, and returns true, or until `timeout` has passed. With
    /// `None` there is no limit. It waits on the descriptor of [`watch`](Config::watch), so it keeps
    /// returning true until you load. A signal does not end the wait.
    ///
    /// # Errors
    /// As for `watch`.
    ///
    /// ```no_run
    /// let mut config = hyks::Config::new('.')?;
    /// config.add_file("/etc/app.toml", None)?;
    /// config.load()?;
    /// while config.wait(None)? {
    ///     println!("{:?}", config.load());
    /// }
    /// # Ok::<(), hyks::Error>(())
    /// ```
    pub fn wait(&mut self, timeout: impl Into<Option<Duration>>) -> Result<bool> {
        let timeout = timeout.into().unwrap_or(Duration::MAX);
        system::wait_for_input_within(self.watch()?, timeout).map_err(Error::new)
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

    /// Gives names their values in the file `path`, one after the other, and returns the current snapshot. `None`
    /// removes a name, and all below it. Comments and all other bytes stay.
    ///
    /// One of the layers has to read the file, which is created if it is missing. All layers are first loaded as
    /// they would be after the edit, and only then is the file replaced, atomically. There is a
    /// [warning](Config::warnings) if a later layer hides a new value.
    ///
    /// # Errors
    /// Those of [`load`](Config::load), and [`ErrorKind::Value`](super::ErrorKind::Value) if the format cannot
    /// hold a change. The current snapshot then stays, and so does the file, unless only the last sync has failed.
    ///
    /// ```
    /// # let path = std::env::temp_dir().join(format!("hyks-{}.toml", std::process::id()));
    /// std::fs::write(&path, "port = 80 # plain\ndebug = true\n")?;
    /// let mut config = hyks::Config::new('.')?;
    /// config.add_file(&path, None)?;
    ///
    /// let snapshot = config.save(&path, &[("port", Some("8080")), ("debug", None)])?;
    /// assert_eq!(snapshot.root().get("port")?, Some(8080));
    /// assert_eq!(std::fs::read_to_string(&path)?, "port = 8080 # plain\n");
    /// # std::fs::remove_file(path)?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save<S: AsRef<OsStr>>(
        &mut self,
        path: impl AsRef<Path>,
        changes: &[(S, Option<S>)],
    ) -> Result<Snapshot> {
        self.save_with(path, changes, |_| Ok(()))
    }
}

impl<T> fmt::Debug for Config<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Config").finish_non_exhaustive()
    }
}

/// Where [`Config::add_standard`] looks.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Places<'a> {
    /// What goes before the system's directories. The default is `/`.
    pub root: &'a Path,
    /// Whether `$XDG_CONFIG_HOME`, or else `$HOME/.config`, follows them. The default is false.
    pub user: bool,
    /// Whether a load may find neither the file nor a drop-in. The default is false.
    pub optional: bool,
}

impl Default for Places<'_> {
    fn default() -> Self {
        Places { root: Path::new("/"), user: false, optional: false }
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
