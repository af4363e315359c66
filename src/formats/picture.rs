//! Image files to pixels, with their size known before any memory is spent on them.

use std::io::Cursor;
use std::path::Path;

use image::{ColorType, DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};

use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::texture::{Encoding, Pixels, Texture};

/// An image file whose header has been checked against the limits.
pub(crate) struct Picture<'a> {
    bytes: &'a [u8],
    format: ImageFormat,
    /// The number of pixels.
    pub area: u64,
}

impl<'a> Picture<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        crate::formats::detect::wrong_file::refuse(bytes)?;
        let format = format_of(bytes)?;
        let (width, height) = match format {
            // The decoder has a smaller limit of its own, and would refuse in its own words.
            ImageFormat::Png if bytes.get(12..16) == Some(b"IHDR") && bytes.len() >= 24 => {
                let words = bytes.as_chunks().0;
                (u32::from_be_bytes(words[4]), u32::from_be_bytes(words[5]))
            }
            _ => decoder(bytes, format)?.dimensions(),
        };
        let area = limits::texture_area([width, height])?;
        if area == 0 {
            return Err(Error::invalid("the image has no pixels"));
        }
        if format == ImageFormat::Jpeg && !jpeg_is_whole(bytes, area) {
            return Err(truncated());
        }
        Ok(Self { bytes, format, area })
    }

    /// [`Self::open`], for what came of reading the file at `path`.
    pub fn open_file(path: &Path, bytes: &'a Result<Vec<u8>>) -> Result<Self> {
        Self::open(bytes.as_ref().map_err(Error::clone)?).map_err(|error| error.in_file(path))
    }

    pub fn decode(&self) -> Result<DynamicImage> {
        let image =
            DynamicImage::from_decoder(decoder(self.bytes, self.format)?).map_err(explain)?;
        let may_be_padded = matches!(self.format, ImageFormat::Bmp | ImageFormat::Tga);
        Ok(if may_be_padded { without_padding(image) } else { image })
    }
}

/// Drops an alpha that is 0 everywhere: the fourth byte of a pixel is often only padding.
pub(crate) fn without_padding(image: DynamicImage) -> DynamicImage {
    let is_padded = image.as_rgba8().is_some_and(|rgba| rgba.pixels().all(|pixel| pixel[3] == 0));
    if is_padded { image.into_rgb8().into() } else { image }
}

/// The number of pixels in a picture, or why it could not be opened.
pub(crate) fn area(picture: &Result<Picture>) -> Result<u64> {
    picture.as_ref().map(|picture| picture.area).map_err(Error::clone)
}

/// Adds up areas. An image that is past a limit is an error; one with another fault has no pixels.
pub(crate) fn total_area(areas: impl Iterator<Item = Result<u64>>) -> Result<u64> {
    areas.filter(|area| !matches!(area, Err(fault) if fault.kind() != ErrorKind::Limit)).sum()
}

/// The texture of a decoded image, at the depth that the image has.
pub(crate) fn texture(image: DynamicImage, encoding: Encoding) -> Result<Texture> {
    let size = [image.width(), image.height()];
    match image.color() {
        ColorType::L8 | ColorType::Rgb8 => {
            Texture::new(size, Pixels::Rgb8(&image.into_rgb8()), encoding)
        }
        ColorType::La8 | ColorType::Rgba8 => {
            Texture::new(size, Pixels::Rgba8(&image.into_rgba8()), encoding)
        }
        _ => Texture::new(size, Pixels::Rgba16(&image.into_rgba16()), encoding),
    }
}

/// Goes by content, since a JPEG that is called `.png` is common.
fn format_of(bytes: &[u8]) -> Result<ImageFormat> {
    // TGA has no signature, only a colour-map flag and an image type. Its true-colour header
    // begins as a Windows cursor does.
    if let [_, 0 | 1, 1..=3 | 9..=11, ..] = bytes {
        return Ok(ImageFormat::Tga);
    }
    let message = match image::guess_format(bytes) {
        Ok(format) if format.reading_enabled() => return Ok(format),
        Ok(format) => format!("{} images are not supported", format!("{format:?}").to_uppercase()),
        Err(_) if bytes.is_empty() => return Err(truncated()),
        Err(_) => "the image's format is not known".to_owned(),
    };
    Err(Error::new(ErrorKind::Unsupported, message).with_help("use PNG, JPEG, WebP, TGA or BMP"))
}

fn decoder(bytes: &[u8], format: ImageFormat) -> Result<impl ImageDecoder> {
    ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(explain)
}

/// Whether the scans have room for `area` pixels, and the end marker follows them. The decoder would
/// fill the rest with grey.
fn jpeg_is_whole(bytes: &[u8], area: u64) -> bool {
    /// Each block of 8x8 takes a bit at the least.
    const MOST_PIXELS_A_BYTE: u64 = 8 * 64;
    // Walk the segments up to the first scan, since one of them may hold a whole thumbnail.
    let mut rest = bytes.get(2..).unwrap_or_default();
    while let [0xff, 0xc0..=0xcf | 0xdb..=0xfe, high, low, ..] = *rest {
        rest = rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or_default();
    }
    memchr::memmem::rfind(rest, b"\xff\xd9")
        .is_some_and(|end| end as u64 >= area / MOST_PIXELS_A_BYTE)
}

fn truncated() -> Error {
    Error::new(ErrorKind::Truncated, "the image is truncated")
}

fn explain(cause: ImageError) -> Error {
    let kind = match &cause {
        // The bytes are in memory, so reading fails only at their end.
        ImageError::IoError(cause) if cause.kind() == std::io::ErrorKind::UnexpectedEof => {
            return truncated();
        }
        ImageError::Unsupported(_) => ErrorKind::Unsupported,
        ImageError::Limits(_) => ErrorKind::Limit,
        _ => ErrorKind::Invalid,
    };
    Error::new(kind, format!("cannot decode the image: {}", cause.to_string().trim_end()))
}
