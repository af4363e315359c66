//! Pictures and passes out, in bands, so that no image has to fit in memory.

mod deflate;
mod exr;
mod false_color;
mod file;
mod huffman;
mod image_file;
mod npy;
mod pass;
mod png;
mod publish;
mod spool;
mod stream;

pub use file::OutputFile;
pub use pass::Pass;
pub use stream::{AnimatedPng, OutputFormat};

use crate::error::{Error, ErrorKind};

/// What each file says made it. A time or a machine's name would make equal pictures differ.
pub(crate) const SOFTWARE: &str = concat!("clipless ", env!("CARGO_PKG_VERSION"));

pub(crate) fn write_error(cause: std::io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot write the file: {cause}"))
}
