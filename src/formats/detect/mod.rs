//! Which format a file is in, and what to say when it is in none that clipless reads.

pub(super) mod foreign;
pub(super) mod wrong_file;

use std::path::Path;

use super::files::{START, text, zip};
use super::format::InputFormat;
use crate::error::{Error, ErrorKind, Result};

/// The start of a file, as the table's rows look at it.
pub(super) struct Sniffed<'a> {
    pub start: &'a [u8],
    /// The length of the whole file.
    pub length: usize,
    /// The first line that is neither blank nor a `#` comment, trimmed and in lower case.
    pub first_line: String,
    /// In lower case, or empty if the name has none.
    extension: String,
}

/// A file's name without any `.gz`, which says nothing of what is inside.
fn inner_name(path: &Path) -> &Path {
    let is_gzip = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    if is_gzip { Path::new(path.file_stem().unwrap_or_default()) } else { path }
}

/// The extension before any `.gz`, in lower case. It is empty if the name has none.
pub(super) fn inner_extension(path: &Path) -> String {
    inner_name(path).extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// What an object with no name of its own is called, after its file.
pub(super) fn stem(path: &Path) -> String {
    inner_name(path).file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

impl<'a> Sniffed<'a> {
    /// `bytes` are the file's first [`START`] bytes, or more.
    pub fn new(path: &Path, bytes: &'a [u8], length: usize) -> Self {
        let start = &bytes[..bytes.len().min(START)];
        let text = text::decode(start);
        let line = text.lines().map(str::trim).find(|l| !l.is_empty() && !l.starts_with('#'));
        let extension = inner_extension(path);
        Self { start, length, first_line: line.unwrap_or_default().to_ascii_lowercase(), extension }
    }

    pub fn first_word(&self) -> &str {
        self.first_line.split_whitespace().next().unwrap_or_default()
    }

    /// Goes by a signature, then by the extension, and failing both by what the content resembles.
    pub fn format(&self) -> Result<&'static InputFormat> {
        if self.length == 0 {
            return Err(Error::new(ErrorKind::Truncated, "the file is empty"));
        }
        if let Some(format) = self.by_signature() {
            return Ok(format);
        }
        let found = wrong_file::refuse(self.start).and_then(|()| {
            let named = self.by_extension();
            let is_credible = |it: &&InputFormat| !it.is_marked || (it.resembles)(self);
            let alike = || self.by_resemblance().filter(|it| it.is_model() || named.is_none());
            named.filter(is_credible).or_else(alike).or(named).ok_or_else(unknown)
        });
        found.map_err(|error| self.foreign_error().unwrap_or(error))
    }

    /// Formats may share a signature, as those that are ZIP archives do. The extension then
    /// decides.
    fn by_signature(&self) -> Option<&'static InputFormat> {
        let mut formats = self.by_extension().into_iter().chain(InputFormat::recognised());
        formats.find(|format| (format.signature)(self.start))
    }

    fn by_extension(&self) -> Option<&'static InputFormat> {
        InputFormat::recognised().find(|format| format.extensions().contains(&&*self.extension))
    }

    fn by_resemblance(&self) -> Option<&'static InputFormat> {
        InputFormat::recognised().find(|format| (format.resembles)(self))
    }

    /// Whether its extension is that of another format, or it is in one that has no reader.
    pub fn is_claimed_by_other_than(&self, name: &str) -> bool {
        self.by_extension().map_or_else(|| self.foreign_error().is_some(), |it| it.name() != name)
    }

    /// The error for a file in a format that clipless knows of, but has no reader for.
    fn foreign_error(&self) -> Option<Error> {
        // Many formats are ZIP archives, so that signature rules none of them out.
        let may_be_foreign = self.by_signature().is_none() || zip::is_zip(self.start);
        may_be_foreign.then(|| foreign::error(self.start, &self.extension))?
    }

    /// The format that the content suggests, if that is not `format`.
    fn likelier_than(&self, format: &InputFormat) -> Option<&'static InputFormat> {
        let guess = self.by_signature().or_else(|| self.by_resemblance())?;
        // Any `=` resembles a scene file, and a binary STL's header often has one.
        let is_likely =
            guess.is_model() || memchr::memmem::find(self.start, b"[[object]]").is_some();
        (is_likely && !std::ptr::eq(guess, format)).then_some(guess)
    }
}

/// Calls `read` with the file's format. If that fails and the file seems to be in another, says so.
///
/// The reader always has its turn first, so a good file with a misleading name or header loads.
pub(super) fn read_as_detected<T>(
    path: &Path,
    bytes: Vec<u8>,
    read: impl FnOnce(&'static InputFormat, Vec<u8>) -> Result<T>,
) -> Result<T> {
    let file = Sniffed::new(path, &bytes, bytes.len());
    let format = file.format()?;
    let (foreign, likelier) = (file.foreign_error(), file.likelier_than(format));
    read(format, bytes).map_err(|error| match (foreign, likelier) {
        _ if error.path().is_some_and(|blamed| blamed != path) => error,
        (Some(foreign), _) if error.kind() != ErrorKind::Limit => foreign,
        (_, Some(other)) => {
            let (name, extension) = (other.name(), other.extensions()[0]);
            error.with_help(format!("this looks like {name}; if so, end its name in .{extension}"))
        }
        _ => error,
    })
}

fn unknown() -> Error {
    let models = InputFormat::model_extensions();
    Error::new(ErrorKind::Unsupported, "the file's format is not known")
        .with_help(format!("clipless reads scene files (.toml), and models as {models}"))
}
