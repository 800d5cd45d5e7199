//! Reading nodes.

use super::{Error, FromValue, Result};
use crate::config::{self, Fault, Item, Quoting, Refusal};
use crate::text::tree;
use std::ffi::OsStr;
use std::fmt::{self, Display};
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

/// What a [`Node`] was written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A table, object, mapping or section, or the mere start of other names.
    Table,
    /// An array or sequence.
    List,
    /// A string or date, or any value of a format that has no types, a variable or an override.
    String,
    /// A number of TOML, JSON or YAML.
    Number,
    /// A boolean of TOML, JSON or YAML.
    Bool,
    /// A name with no value.
    Flag,
}

/// A value and where it comes from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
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
    /// if the node is a list or a table.
    pub fn parse<T: FromValue<'a>>(self) -> Result<Option<T>> {
        let value = T::TYPE.read(self.0.into());
        Ok(value.map_err(|fault| refuse(self.0.into(), fault, &T::TYPE))?.and_then(T::from_value))
    }

    /// The items of a list, each as a `T`: the elements, or else the items of the value. That is a JSON
    /// array, or is cut at commas and line ends, outside quotes that start an item.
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
        let items = config::items(self.0);
        let refusal =
            items.as_ref().err().map(|&fault| Err(refuse(self.0.into(), fault, &"a list")));
        let convert = |item| {
            let value = T::TYPE.read_item(item).and_then(|it| T::from_value(it).ok_or(Fault::Text));
            value.map_err(|fault| refuse(item, fault, &T::TYPE))
        };
        refusal.into_iter().chain(items.into_iter().flatten().flatten().map(convert))
    }

    /// What it was written as.
    pub fn kind(self) -> Kind {
        match self.0.kind() {
            tree::Kind::List => Kind::List,
            tree::Kind::Bare => Kind::Flag,
            tree::Kind::String | tree::Kind::Line => Kind::String,
            tree::Kind::Number => Kind::Number,
            tree::Kind::Boolean => Kind::Bool,
            _ => Kind::Table,
        }
    }

    /// The children in the order in which the layers first name them. A key such as `"a.b"` is one
    /// child of its table, and `b` is among these for `a` too.
    pub fn children_in_order(self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.0.members().map(Node)
    }

    /// The children: first the elements of a list, which are called `#0`, `#1` and so on, and then the
    /// others by their bytes.
    pub fn children(self) -> impl ExactSizeIterator<Item = Node<'a>> + DoubleEndedIterator + Clone {
        self.0.children().map(Node)
    }

    /// The name by which its parent lists it: the last part, or all of a key such as `"api.example.com"`.
    pub fn name(self) -> &'a OsStr {
        OsStr::from_bytes(self.0.name())
    }

    /// The whole name.
    pub fn path(self) -> &'a OsStr {
        OsStr::from_bytes(self.0.path())
    }

    /// The value as it stands. That of an empty list is empty. A table or another list has none, and nor
    /// has a line that is only a name.
    #[inline]
    pub fn value(self) -> Option<&'a OsStr> {
        self.0.value().or_else(|| self.0.origin(0)?.value()).map(OsStr::from_bytes)
    }

    /// One line for a log, with the value and its origin. Control characters are escaped, and a long value
    /// is cut short. Rust knows of no secrets, so leave out the nodes that hold one.
    ///
    /// ```
    /// let mut config = hyks::Config::new('.')?;
    /// config.add_text("app.ini", "[server]\nport = 80", None)?;
    /// let snapshot = config.load()?;
    ///
    /// let port = snapshot.root().find("server.port").unwrap();
    /// assert_eq!(port.describe().to_string(), "server.port = 80 (app.ini:2)");
    /// # Ok::<(), hyks::Error>(())
    /// ```
    pub fn describe(self) -> impl Display {
        self.0.describe()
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

#[cold]
fn refuse(item: Item, fault: Fault, expected: &dyn Display) -> Error {
    // Text that fails for a stray byte is likely to be a string, which may be a secret.
    let is_text = str::from_utf8(item.text()).is_ok();
    let quoting = if is_text { Quoting::OneSetting } else { Quoting::Never };
    let refusal = Refusal { item, fault, expected, quoting };
    Error::with_message(config::Error::Value, format_args!("{}{refusal}", item.place()))
}

/// It shows no value, which may be a secret.
impl fmt::Debug for Origin<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = f.debug_struct("Origin");
        fields.field("source", &self.source).field("line", &self.line).finish_non_exhaustive()
    }
}

/// It shows no value, which may be a secret.
impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = f.debug_struct("Node");
        fields.field("path", &self.path()).field("kind", &self.kind()).finish_non_exhaustive()
    }
}
