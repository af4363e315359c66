//! Pictures and passes out. They are written in bands of rows, so that few have to fit in memory.

mod animation;
mod band;
mod deflate;
mod depth_png;
mod encoder;
mod exr;
mod false_color;
mod file;
mod format;
mod gif;
mod huffman;
mod image_file;
mod jpeg;
mod npy;
mod pass;
mod png;
mod publish;
mod spool;
mod stream;
mod webp;

pub use animation::{AnimatedImage, AnimatedPng};
pub use file::OutputFile;
pub use format::OutputFormat;
pub use pass::Pass;
pub use stream::Destination;

use crate::error::{Error, ErrorKind};

/// The program that each file names as its maker. A time or a machine's name would make equal pictures differ.
pub(crate) const SOFTWARE: &str = concat!("clipless ", env!("CARGO_PKG_VERSION"));

/// Names the maker in a format that has only free text for it.
fn comment() -> String {
    format!("Software: {SOFTWARE}")
}

pub(crate) fn write_error(cause: std::io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot write the file: {cause}"))
}
