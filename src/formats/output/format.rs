//! The kinds of file that are written, and what each can hold.

use std::path::Path;

use crate::error::{Error, ErrorKind, Result};
use crate::limits;

/// A kind of file that a [`Pass`](super::Pass) can be written as.
///
/// PNG, JPEG, WebP and GIF hold the picture, or any other pass in false colour, to look at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputFormat {
    /// Lossless, with alpha.
    Png,
    /// OpenEXR, in 32-bit floats: `RGB` for normals, `Y` for depth and ids. Not for the picture.
    Exr,
    /// A NumPy array of the exact values, top row first. The picture is 8-bit RGBA.
    Npy,
    /// Lossy. It has no alpha, so the picture is laid over white.
    Jpeg {
        /// From 1 to 100, on libjpeg's scale. [`OutputFormat::of`] gives 90.
        quality: u8,
    },
    /// Lossless, with alpha. The whole picture is held in memory.
    WebP,
    /// Up to 255 colours, dithered. A pixel is clear if its alpha is under a half, and else solid.
    Gif,
    /// The depth alone, as a 16-bit grey PNG. As from a depth camera, 0 is nothing, or a depth that
    /// does not fit.
    DepthPng {
        /// What each depth is multiplied by before it is rounded: 1000 gives millimetres, if the
        /// scene is in metres. The file states it, in a text chunk called `Depth scale`.
        scale: u32,
    },
}

impl OutputFormat {
    /// The format that a path's extension names, in any letter case. With none it is PNG.
    ///
    /// # Errors
    ///
    /// If the extension names no format that clipless writes.
    pub fn of(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let Some(extension) = path.extension() else { return Ok(Self::Png) };
        match &*extension.to_string_lossy().to_ascii_lowercase() {
            "png" | "apng" => Ok(Self::Png),
            "jpg" | "jpeg" => Ok(Self::Jpeg { quality: 90 }),
            "webp" => Ok(Self::WebP),
            "gif" => Ok(Self::Gif),
            "exr" => Ok(Self::Exr),
            "npy" => Ok(Self::Npy),
            other => {
                let help = match other {
                    "mp4" | "webm" | "mkv" | "mov" | "avi" => {
                        "pipe an animated PNG to ffmpeg: `-o - | ffmpeg -f apng -i - video.mp4`"
                    }
                    _ => "pictures are .png, .jpg, .webp or .gif; passes are also .npy or .exr",
                };
                let error =
                    Error::new(ErrorKind::Unsupported, format!("cannot write .{other} files"));
                Err(error.in_file(path).with_help(help))
            }
        }
    }

    /// Refuses a picture that the format cannot hold.
    pub(super) fn check(self, [width, height]: [u32; 2]) -> Result<()> {
        let side = width.max(height).into();
        match self {
            _ if width == 0 || height == 0 => {
                Err(Error::invalid("an image needs at least one pixel"))
            }
            Self::Jpeg { quality: 1..=100 } => limits::JPEG_SIDE.check(side),
            Self::Jpeg { .. } => Err(Error::invalid("a JPEG's quality must be from 1 to 100")),
            Self::WebP => limits::WEBP_SIDE.check(side),
            Self::Gif => limits::GIF_SIDE.check(side),
            Self::DepthPng { scale: 0 } => Err(Error::invalid("a depth's scale must be 1 or more")),
            Self::Png | Self::Exr | Self::Npy | Self::DepthPng { .. } => Ok(()),
        }
    }
}
