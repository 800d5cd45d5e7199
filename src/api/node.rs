//! Reading nodes.

use super::{Error, FromValue, Result};
use crate::config::{self, Found, List, Shown, place};
use std::ffi::OsStr;
use std::fmt::{self, Arguments};
use std::os::unix::ffi::OsStrExt;

/// A name in a [`Snapshot`](super::Snapshot). Every prefix of a setting's name is a node, with or without
/// a value. Reading one never locks, and allocates only the message of an error.
///
/// ```
/// let mut config = hyks::Config::new('.')?;
/// config.add_text("app.toml", "[servers]\na = { port = 81 }\nb = { host = 'far' }", None)?;
/// let snapshot = config.load()?;
///
/// let mut lines = Vec::new();
/// for server in snapshot.root().find("servers").unwrap().children() {
///     let host = server.get("host")?.unwrap_or("localhost");
///     let port: u16 = server.get("port")?.unwrap_or(80);
///     lines.push(format!("{}: {host}:{port}", server.name().display()));
/// }
/// assert_eq!(lines, ["a: localhost:81", "b: far:80"]);
/// # Ok::<(), hyks::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Node<'a>(pub(super) &'a config::Node);

/// A value and where it comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Origin<'a> {
    /// A path, a label, a variable's name, or `override`.
    pub source: &'a OsStr,
    /// From 1, or `None` where there are no lines.
    pub line: Option<u32>,
    /// `None` for a name with no value.
    pub value: Option<&'a OsStr>,
}

impl<'a> Node<'a> {
    /// The node called `name` below this one. The name may have many parts, as `server.port` has.
    #[inline]
    pub fn find(self, name: impl AsRef<OsStr>) -> Option<Node<'a>> {
        self.0.find(name.as_ref().as_bytes()).map(Node)
    }

    /// The setting called `name` below this node, as a `T`, or `None` if there is no such setting.
    ///
    /// # Errors
    /// As for [`parse`](Node::parse).
    #[inline]
    pub fn get<T: FromValue<'a>>(self, name: impl AsRef<OsStr>) -> Result<Option<T>> {
        self.find(name).map_or(Ok(None), Node::parse)
    }

    /// This node's own setting as a `T`, or `None` if it is a mere prefix of other names.
    ///
    /// # Errors
    /// [`ErrorKind::Value`](super::ErrorKind::Value), with the file and line, if the value is no `T`, or
    /// if the setting is a list.
    pub fn parse<T: FromValue<'a>>(self) -> Result<Option<T>> {
        if let Some(element) = self.0.start_of_list() {
            return Err(self.error(element, format_args!("a list is not {}", T::expected())));
        }
        self.0.is_set().then(|| self.convert(self.0.value())).transpose()
    }

    /// The items of a list, each as a `T`: the elements, or else the value cut at commas.
    ///
    /// ```
    /// let mut config = hyks::Config::new('.')?;
    /// config.add_text("app.toml", "ports = [80, 443]\nhosts = 'a, b'", None)?;
    /// let snapshot = config.load()?;
    ///
    /// let (ports, hosts) = (snapshot.root().find("ports"), snapshot.root().find("hosts"));
    /// assert_eq!(ports.unwrap().items().collect::<hyks::Result<Vec<u16>>>()?, [80, 443]);
    /// assert_eq!(hosts.unwrap().items().collect::<hyks::Result<Vec<&str>>>()?, ["a", "b"]);
    /// # Ok::<(), hyks::Error>(())
    /// ```
    pub fn items<T: FromValue<'a>>(self) -> impl Iterator<Item = Result<T>> {
        let elements = self.0.elements().iter().map(Node).map(|element| {
            let table = || element.error(element.0, format_args!("is not a single value"));
            element.parse()?.ok_or_else(table)
        });
        elements.chain(List(self.0).pieces().map(move |piece| self.convert(Some(piece))))
    }

    fn convert<T: FromValue<'a>>(self, value: Option<&'a [u8]>) -> Result<T> {
        let found = Found { value, secret: T::MAY_BE_SECRET };
        let error = || self.error(self.0, format_args!("{found} {}", T::expected()));
        T::from_value(value).ok_or_else(error)
    }

    /// An error about this node, at the line of `setting`.
    #[cold]
    fn error(self, setting: &config::Node, fault: Arguments) -> Error {
        let (place, name) = (place(setting), Shown::name(self.0.path()));
        Error::with_message(config::Error::Value, format_args!("{place}{name}: {fault}"))
    }

    /// The children: first the elements of a list, which are called `#0`, `#1` and so on, and then the
    /// others by their bytes.
    pub fn children(self) -> impl ExactSizeIterator<Item = Node<'a>> + DoubleEndedIterator + Clone {
        self.0.children().iter().map(Node)
    }

    /// The last part of the name.
    pub fn name(self) -> &'a OsStr {
        OsStr::from_bytes(self.0.name())
    }

    /// The whole name.
    pub fn path(self) -> &'a OsStr {
        OsStr::from_bytes(self.0.path())
    }

    /// The value as it stands. A mere prefix has none, and nor has a line that is only a name.
    #[inline]
    pub fn value(self) -> Option<&'a OsStr> {
        self.0.value().map(OsStr::from_bytes)
    }

    /// Where the value comes from, and then each value that it hides. A mere prefix has no origin.
    ///
    /// ```
    /// let mut config = hyks::Config::new('.')?;
    /// config.add_text("app.ini", "\nport = 80", None)?;
    /// config.set("port", "81")?;
    /// let snapshot = config.load()?;
    ///
    /// let origins = Vec::from_iter(snapshot.root().find("port").unwrap().origins());
    /// assert_eq!(origins[0].source, "override");
    /// assert_eq!((origins[1].source.to_str(), origins[1].line), (Some("app.ini"), Some(2)));
    /// # Ok::<(), hyks::Error>(())
    /// ```
    pub fn origins(self) -> impl Iterator<Item = Origin<'a>> + Clone {
        (0..).map_while(|depth| self.0.origin(depth)).map(|origin| Origin {
            source: OsStr::from_bytes(origin.source.to_bytes()),
            line: Some(origin.line).filter(|&line| line > 0),
            value: origin.value().map(OsStr::from_bytes),
        })
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = f.debug_struct("Node");
        fields.field("path", &self.path()).field("value", &self.value()).finish_non_exhaustive()
    }
}
