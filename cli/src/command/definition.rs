//! The subcommands, their options and their help. The man pages and completions are made from this.

use clap::{Arg, ArgAction, Command, ValueHint, value_parser};
use hyks::{Format, ImageOptions, Size};
use std::ffi::OsString;
use std::num::NonZero;
use std::path::PathBuf;

const STATUS: &str = "Exit status: 0 on success, 1 if `get` finds no such name or `diff` finds a \
                      difference, 2 on any error.";

const EDITING: &str = "Comments, layout, line ends and encoding stay. The result is read back first, and the \
                       file is then replaced atomically, with its mode and owner. After an error it is as it was.";

const SYNTAX: &str = r#"Each input is read as `show` reads it. Where its name does not tell its format, pass --format.
A new image is no more readable than its inputs. After an error, IMAGE is as it was.

The output of `dump` and a list of complete names need no --format, whatever their file is called.
They are in the format hyks, which can spell any key. With --format hyks it may also have these lines:

  # A comment; so is a line that starts with `;`
  [editor/font]         goes before the names below it
  size = 14             /editor/font/size; the value is kept as it is
  monospace             a name with no value
  user:/theme = dark    a name with a namespace ignores the section

Directives carry what a line cannot. Strings know \\ \" \n \r \t and \xHH:

  @name "/a=b"          starts a key with any name
  @value "two\nlines"   the text of the key above
  @binary "\x00\xff"    or its bytes
  @meta "type" "long"   and its metadata

Read the output of `dconf dump` with --format ini --separator /, which drops the quotes around its
strings."#;

pub fn command() -> Command {
    let prefix =
        || text("PREFIX").default_value("/").help("Print only this name and those below it");
    let reading =
        |verb, about| Command::new(verb).about(about).arg(path("IMAGE").help("The image to read"));
    Command::new("hyks")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_help(STATUS)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands([
            get(),
            editing("set", "Change or add a setting, and keep all else in the file").arg(
                text("VALUE")
                    .required(true)
                    .allow_hyphen_values(true)
                    .help("Its value, without the format's quotes"),
            ),
            editing("unset", "Remove a setting, or a section with all in it"),
            check(),
            show(),
            diff(),
            freeze(),
            reading("ls", "Print the names of an image in order").arg(prefix()),
            reading("dump", "Print an image as text that `freeze` reads back").arg(prefix()),
        ])
}

fn get() -> Command {
    Command::new("get")
        .about("Print the value of a setting, or a list's items")
        .after_help(STATUS)
        .args([
            path("FILE").help("A file, directory or image, or - for standard input"),
            text("NAME")
                .required(true)
                .help("The name that `show` prints, or that of a Key in an image"),
            format(),
            separator(),
            include(),
            expand(),
            text("default")
                .long("default")
                .value_name("TEXT")
                .allow_hyphen_values(true)
                .help("Print this if the name is not set"),
            option("type", "TYPE").value_parser(["bool", "int", "size", "duration"]).help(
                "Check the value, and print true or false, a decimal number, bytes or seconds",
            ),
        ])
}

fn editing(verb: &'static str, about: &'static str) -> Command {
    Command::new(verb).about(about).after_help(EDITING).args([
        path("FILE").help("The file to edit"),
        text("NAME").required(true).help("The name that `show` prints"),
        format(),
        separator(),
    ])
}

fn check() -> Command {
    Command::new("check").about("Check that files can be read, and verify images").args([
        path("FILE").num_args(1..).help("Files, directories or images, or - for standard input"),
        format(),
        separator(),
        include(),
        expand(),
        flag("deny-warnings").help("Fail if there is any warning"),
    ])
}

fn freeze() -> Command {
    Command::new("freeze").about("Write an image from files").after_help(SYNTAX).args([
        path("INPUT")
            .num_args(1..)
            .help("Files or images, or - for standard input; later ones win"),
        path("IMAGE").short('o').long("output").help("The image to write or replace"),
        format(),
        separator(),
        include(),
        expand(),
        text("root")
            .long("root")
            .value_name("NAME")
            .default_value("/")
            .help("Goes before all names that have no namespace, as in user:/app"),
        option("memory", "SIZE").value_parser(memory).help(format!(
            "The memory to build in, with K, M or G; the rest spills to disk [default: {}M]",
            ImageOptions::default().memory >> 20
        )),
        option("threads", "N")
            .value_parser(threads)
            .help("The most threads to build on [default: one per processor]"),
        option("preset", "PRESET")
            .value_parser(["fast", "compact"])
            .default_value("fast")
            .help("Quicker lookups, or a smaller hash function"),
    ])
}

fn show() -> Command {
    Command::new("show").about("Print the settings that a program would get from files").args([
        path("FILE").num_args(1..).help(
            "Files, directories of drop-ins or images, or - for standard input; later ones win",
        ),
        format(),
        separator(),
        include(),
        expand(),
        path("standard")
            .long("standard")
            .value_name("ROOT")
            .required(false)
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("/")
            .help("Take each FILE, with its drop-ins, from /usr/lib, /run or /etc, below any ROOT"),
        flag("user").requires("standard").help("Look in $XDG_CONFIG_HOME too"),
        repeated("env", "PREFIX").help("Put the variables that start with PREFIX above the files"),
        repeated("set", "NAME=VALUE").help("Put this setting above all others"),
        flag("origin").help("Add each value's file and line, and the values that it hides"),
        flag("json").conflicts_with("origin").help("Print one flat JSON object"),
        option("output", "FORMAT")
            .value_parser(["json", "toml", "yaml", "ini", "sh"])
            .conflicts_with_all(["origin", "json"])
            .help("Print a file of that format, or assignments for a shell's eval"),
        text("prefix")
            .long("prefix")
            .value_name("TEXT")
            .help("Goes before each variable of --output sh, as APP_ does"),
    ])
}

fn diff() -> Command {
    Command::new("diff")
        .about("Compare two files or images by their settings")
        .after_help(STATUS)
        .args([
            path("A").help("The old file or image, or - for standard input"),
            path("B").help("The new one"),
            format(),
            separator(),
            include(),
            expand(),
        ])
}

fn path(name: &'static str) -> Arg {
    Arg::new(name).value_name(name).required(true).value_parser(value_parser!(PathBuf))
}

fn text(name: &'static str) -> Arg {
    Arg::new(name).value_parser(value_parser!(OsString)).value_hint(ValueHint::Other)
}

fn option(name: &'static str, value: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).value_hint(ValueHint::Other)
}

fn flag(name: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue)
}

fn repeated(name: &'static str, value: &'static str) -> Arg {
    text(name).long(name).value_name(value).action(ArgAction::Append)
}

fn include() -> Arg {
    repeated("include", "NAME").help("Read the files that the setting NAME lists in its place")
}

fn expand() -> Arg {
    flag("expand").help("Take ${NAME} in the files' values from the environment")
}

fn format() -> Arg {
    let names = ["auto"].into_iter().chain(Format::ALL.iter().map(|format| format.name()));
    option("format", "FORMAT").value_parser(Vec::from_iter(names)).default_value("auto").help(
        "The format of the files; auto goes by each one's name. An image or a dump needs none",
    )
}

fn separator() -> Arg {
    let parse = |text: &str| match text.parse() {
        Ok(separator) if hyks::Config::<()>::new(separator).is_ok() => Ok(separator),
        _ => Err("expected one ASCII character, other than `#` or a digit"),
    };
    option("separator", "CHARACTER")
        .value_parser(parse)
        .default_value(".")
        .help("What divides a name into parts")
}

fn threads(text: &str) -> Result<usize, &'static str> {
    text.parse().map(NonZero::get).map_err(|_| "expected a whole number, 1 or more")
}

fn memory(text: &str) -> Result<usize, String> {
    let Size(bytes) = text.parse().map_err(|_| "expected a size such as 64M or 2G")?;
    match bytes.try_into().unwrap_or(usize::MAX) {
        ..ImageOptions::MIN_MEMORY => {
            Err(format!("the least is {}M", ImageOptions::MIN_MEMORY >> 20))
        }
        bytes => Ok(bytes),
    }
}
