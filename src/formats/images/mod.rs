//! Image files in: textures, panoramas, and the images that `diff` compares.
//!
//! Every one is read through [`ImageFile`], which checks its size before it decodes, and turns a
//! decoder's panic into an error.

mod convert;
mod dds;
mod file;
mod jpeg;
mod ktx2;
mod metadata;
pub(super) mod panics;
mod panorama;
mod tiff;

pub(crate) use convert::{texture, without_padding};
pub(crate) use file::{ImageFile, area, total_area};
pub(super) use ktx2::lacks_ktx2;

use crate::error::{Error, ErrorKind};

fn truncated() -> Error {
    Error::new(ErrorKind::Truncated, "the image is truncated")
}

fn damaged() -> Error {
    undecodable(ErrorKind::Invalid, "it is damaged")
}

fn undecodable(kind: ErrorKind, cause: impl std::fmt::Display) -> Error {
    Error::new(kind, format!("cannot decode the image: {}", cause.to_string().trim_end()))
}
