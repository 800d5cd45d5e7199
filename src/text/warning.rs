//! Lines that are read by their format's rules, but may have been meant otherwise.

use super::Format;
use super::hyks::Doubt;
use std::fmt;

/// What is doubtful about a line. The messages describe the kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Warning {
    NotUtf8,
    NoValues,
    LooksLike(Format),
    NotASection,
    BlankAroundSection,
    IndentedSetting,
    HashInValue,
    HashInDirective,
    CutList,
    FinalBackslash,
    OpenQuote,
    NoAssignment,
    NoSection,
    /// An object or array has taken the place of what that line gave, or the reverse.
    Replaces(u32),
    Hyks(Doubt),
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Warning::NotUtf8 => "the text is not UTF-8; its bytes are kept as they are",
            Warning::NoValues => {
                "no line has a value; for lines like `name value`, ask for the format `directives`"
            }
            Warning::LooksLike(format) => {
                let name = format.name();
                return write!(
                    f,
                    "the line looks like {name}; if it is, ask for the format `{name}`"
                );
            }
            Warning::NotASection => "the line is no section, since text follows its `]`",
            Warning::BlankAroundSection => "the blanks inside the brackets are part of the name",
            Warning::IndentedSetting => {
                "the line is indented, so it continues the value above and is no setting of its own"
            }
            Warning::HashInValue => {
                "the `#` and what follows are kept in the value; they are a comment after `;`, or \
                 in the formats `env` and `toml`"
            }
            Warning::HashInDirective => {
                "the `#` and what follows are kept in the value; a comment needs a line of its own"
            }
            Warning::CutList => {
                "a `;` after a blank starts a comment, so the list ends there; quotes would keep it"
            }
            Warning::FinalBackslash => {
                "the final backslash is kept in the value; it joins lines in the formats `systemd` \
                 and `properties`"
            }
            Warning::OpenQuote => {
                "the quote is not closed, and is kept in the value; quotes span lines in the \
                 formats `env` and `toml`"
            }
            Warning::NoAssignment => "the line is skipped, since it is not `name=value`",
            Warning::NoSection => "the setting is in no section; systemd itself would skip it",
            Warning::Replaces(line) => {
                return write!(f, "the key is repeated; all that it had in line {line} is dropped");
            }
            Warning::Hyks(doubt) => return doubt.fmt(f),
        })
    }
}
