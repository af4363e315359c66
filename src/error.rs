//! Errors and warnings: what went wrong, where, and what to do about it.

use std::fmt::{self, Display, Write};
use std::path::{Path, PathBuf};

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The broad cause of an [`Error`], for programs that react to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system refused to read or write a file.
    Io,
    /// A file or an argument makes no sense.
    Invalid,
    /// A file ends before its content does.
    Truncated,
    /// The input is sound, but needs something that clipless or this CPU lacks.
    Unsupported,
    /// The input is past one of the documented limits, or too large for memory.
    Limit,
}

/// Why something could not be loaded, drawn or saved.
///
/// It displays as a compiler's message does, with no control codes whatever the input held:
///
/// ```text
/// no material named "galze"
///   --> scenes/vase.toml:14:12
///    |
/// 14 | material = "galze"
///    |            ^
///    = help: did you mean "glaze"?
/// ```
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    path: Option<PathBuf>,
    place: Option<Place>,
    help: Option<String>,
    files: Vec<PathBuf>,
}

#[derive(Clone, Debug)]
enum Place {
    /// `line` and `column` count from 1; `caret` counts the characters of `excerpt` before it.
    Text { line: usize, column: usize, excerpt: String, caret: usize },
    /// A place in a file that has no lines, such as `byte 84` or `meshes[2]`.
    Named(String),
}

/// How many characters of a long line are shown on each side of the fault.
const EXCERPT_REACH: usize = 60;

impl Error {
    /// An error with no place yet.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            path: None,
            place: None,
            help: None,
            files: Vec::new(),
        }))
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    /// `action` completes "cannot ... the file".
    pub(crate) fn io(action: &str, path: &Path, cause: &std::io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot {action} the file: {cause}")).in_file(path)
    }

    /// `action` completes "cannot ... the folder".
    pub(crate) fn folder_io(action: &str, path: &Path, cause: &std::io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot {action} the folder: {cause}")).in_file(path)
    }

    /// Names the file at fault, unless the error names one already.
    #[must_use]
    pub fn in_file(mut self, path: impl AsRef<Path>) -> Self {
        self.0.path.get_or_insert_with(|| path.as_ref().to_owned());
        self
    }

    /// Adds advice on what to do.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Points at byte `offset` of `text`, unless the error has a place or a file already.
    pub(crate) fn at_offset(self, text: &[u8], offset: usize) -> Self {
        let (before, after) = text.split_at(offset.min(text.len()));
        let line = memchr::memchr_iter(b'\n', before).count() + 1;
        let before = &before[memchr::memrchr(b'\n', before).map_or(0, |end| end + 1)..];
        let after = &after[..memchr::memchr2(b'\n', b'\r', after).unwrap_or(after.len())];
        let (before, after) = (String::from_utf8_lossy(before), String::from_utf8_lossy(after));
        let length = before.chars().count();
        let caret = length.min(EXCERPT_REACH);
        let excerpt = before.chars().skip(length - caret).chain(after.chars().take(EXCERPT_REACH));
        self.placed(Place::Text { line, column: length + 1, excerpt: excerpt.collect(), caret })
    }

    /// Names a place in a file that has no lines, unless the error has a place or a file already.
    pub(crate) fn at(self, place: impl Into<String>) -> Self {
        self.placed(Place::Named(place.into()))
    }

    fn placed(mut self, place: Place) -> Self {
        if self.0.path.is_none() {
            self.0.place.get_or_insert(place);
        }
        self
    }

    pub(crate) fn with_files(mut self, files: Vec<PathBuf>) -> Self {
        self.0.files = files;
        self
    }

    /// Every file that a failed load read or looked for: a change to any of them may mend it.
    pub fn files(&self) -> &[PathBuf] {
        &self.0.files
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause alone, without its place. Names in it are as the file spelt them.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file at fault, if there is one.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The line at fault, counted from 1, if the file has lines.
    pub fn line(&self) -> Option<usize> {
        match self.0.place {
            Some(Place::Text { line, .. }) => Some(line),
            _ => None,
        }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { message, path, place, help, .. } = &*self.0;
        write!(f, "{}", Printable(message))?;
        if let Some(path) = path {
            write!(f, "\n  --> {}", Printable(&path.to_string_lossy()))?;
        }
        match place {
            Some(Place::Text { line, column, excerpt, caret }) => {
                let lead = if path.is_some() { ":" } else { "\n  --> " };
                let number = format!("{line:>2}");
                let gutter = " ".repeat(number.len());
                write!(f, "{lead}{line}:{column}\n{gutter} |\n{number} | {}", Printable(excerpt))?;
                write!(f, "\n{gutter} | {}^", " ".repeat(*caret))?;
            }
            Some(Place::Named(name)) => {
                write!(f, "{}{}", if path.is_some() { ", " } else { "\n  --> " }, Printable(name))?;
            }
            None => {}
        }
        help.iter().try_for_each(|help| write!(f, "\n   = help: {}", Printable(help)))
    }
}

impl std::error::Error for Error {}

/// A fault that did not stop the work, such as a missing texture. It displays as an [`Error`] does.
#[derive(Clone, Debug)]
pub struct Warning(pub(crate) Error);

impl Warning {
    /// The cause alone, without its place.
    pub fn message(&self) -> &str {
        self.0.message()
    }

    /// Names the file at fault, unless the warning names one already.
    #[must_use]
    pub fn in_file(self, path: impl AsRef<Path>) -> Self {
        Self(self.0.in_file(path))
    }
}

impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Text from a file, with each character that could command a terminal replaced by one that cannot.
pub(crate) struct Printable<'a>(pub &'a str);

impl Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| {
            let reorders = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            f.write_char(match character {
                '\t' => ' ',
                _ if character.is_control() || reorders => char::REPLACEMENT_CHARACTER,
                _ => character,
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_shows_its_line_and_column() {
        let error =
            Error::invalid("bad").at_offset(b"a\nb = c\n", 6).in_file("x.toml").with_help("fix");
        let expected = "bad\n  --> x.toml:2:5\n   |\n 2 | b = c\n   |     ^\n   = help: fix";
        assert_eq!(error.to_string(), expected);
    }

    #[test]
    fn the_innermost_file_keeps_the_blame() {
        let error = Error::invalid("bad").in_file("a.obj").at_offset(b"file", 0).in_file("b.toml");
        assert_eq!(error.to_string(), "bad\n  --> a.obj");
    }

    #[test]
    fn control_codes_never_reach_the_terminal() {
        let error = Error::invalid("\x1b[2J").at("\x07").in_file("\u{9b}").with_help("\r");
        assert!(!error.to_string().chars().any(|c| c.is_control() && c != '\n'));
    }
}
