//! Image files to pixels, with their size known before any memory is spent on them.

use std::io::{Cursor, Read};
use std::path::Path;

use image::codecs::hdr::HdrDecoder;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};

use super::jpeg::Jpeg;
use super::{dds, ktx2, panics, tiff, truncated, undecodable, without_padding};
use crate::error::{Error, ErrorKind, Result};
use crate::limits;

/// An image file whose header has been checked against the limits.
pub(crate) struct ImageFile<'a> {
    pub(super) bytes: &'a [u8],
    /// `None` for KTX2, which the `image` crate has no name for.
    pub(super) format: Option<ImageFormat>,
    /// The number of pixels.
    pub area: u64,
}

impl<'a> ImageFile<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        crate::formats::detect::wrong_file::refuse(bytes)?;
        let format = (!bytes.starts_with(ktx2::SIGNATURE)).then(|| format_of(bytes)).transpose()?;
        let area = limits::texture_area(panics::contain(|| size(bytes, format))?)?;
        if area == 0 {
            return Err(Error::invalid("the image has no pixels"));
        }
        Ok(Self { bytes, format, area })
    }

    /// [`Self::open`], given the result of reading the file at `path`.
    pub fn open_file(path: &Path, bytes: &'a Result<Vec<u8>>) -> Result<Self> {
        Self::open(bytes.as_ref().map_err(Error::clone)?).map_err(|error| error.in_file(path))
    }

    /// The pixels, or those of the first frame or page. `warn` is told of a fault that cost none.
    pub fn decode(&self, warn: impl FnOnce(Error)) -> Result<DynamicImage> {
        let bytes = self.bytes;
        let Some(format) = self.format else { return panics::contain(|| ktx2::decode(bytes)) };
        let image = panics::contain(|| match format {
            ImageFormat::Jpeg => Jpeg::parse(bytes)?.decode(warn),
            ImageFormat::Tiff => tiff::decode(bytes),
            ImageFormat::Dds => dds::decode(bytes),
            _ => DynamicImage::from_decoder(decoder(bytes, format)?).map_err(explain),
        })?;
        let may_be_padded = matches!(format, ImageFormat::Bmp | ImageFormat::Tga);
        Ok(if may_be_padded { without_padding(image) } else { image })
    }
}

/// The number of pixels in an image, or why it could not be opened.
pub(crate) fn area(file: &Result<ImageFile>) -> Result<u64> {
    file.as_ref().map(|file| file.area).map_err(Error::clone)
}

/// Adds up areas. An image that is past a limit is an error; one with another fault has no pixels.
pub(crate) fn total_area(areas: impl Iterator<Item = Result<u64>>) -> Result<u64> {
    areas.filter(|area| !matches!(area, Err(fault) if fault.kind() != ErrorKind::Limit)).sum()
}

/// Tells the format from the content, since a JPEG that is called `.png` is common.
fn format_of(bytes: &[u8]) -> Result<ImageFormat> {
    let guess = match bytes {
        [] => return Err(truncated()),
        // TGA has no signature, only a colour-map flag and an image type. Its true-colour header
        // begins as a Windows cursor does.
        [_, 0 | 1, 1..=3 | 9..=11, ..] => Ok(ImageFormat::Tga),
        // The name of the program that wrote the file follows: `RADIANCE`, `RGBE` or any other.
        [b'#', b'?', ..] => Ok(ImageFormat::Hdr),
        // BigTIFF, in either byte order.
        [b'I', b'I', 43, 0, ..] | [b'M', b'M', 0, 43, ..] => Ok(ImageFormat::Tiff),
        _ => image::guess_format(bytes),
    };
    let message = match guess {
        Ok(format @ (ImageFormat::Tiff | ImageFormat::Dds)) => return Ok(format),
        Ok(format) if format.reading_enabled() => return Ok(format),
        Ok(format) => format!("{} images are not supported", format!("{format:?}").to_uppercase()),
        Err(_) => "the image's format is not known".to_owned(),
    };
    let help = "use PNG, JPEG, WebP, TGA, BMP, TIFF, GIF, DDS or KTX2";
    Err(Error::new(ErrorKind::Unsupported, message).with_help(help))
}

fn size(bytes: &[u8], format: Option<ImageFormat>) -> Result<[u32; 2]> {
    let Some(format) = format else { return ktx2::size(bytes) };
    match format {
        // The decoder has a smaller limit of its own, and would refuse in its own words.
        ImageFormat::Png if bytes.get(12..16) == Some(b"IHDR") && bytes.len() >= 24 => {
            let words = bytes.as_chunks().0;
            Ok([words[4], words[5]].map(u32::from_be_bytes))
        }
        ImageFormat::Jpeg => Jpeg::parse(bytes)?.size(),
        ImageFormat::Tiff => tiff::size(bytes),
        ImageFormat::Dds => dds::size(bytes),
        _ => Ok(decoder(bytes, format)?.dimensions().into()),
    }
}

fn decoder(bytes: &[u8], format: ImageFormat) -> Result<Box<dyn ImageDecoder + '_>> {
    if format == ImageFormat::Hdr {
        // The decoder insists on this signature, and then skips the rest of the first line.
        let signed = b"#?RADIANCE".chain(bytes);
        return Ok(Box::new(HdrDecoder::new(signed).map_err(explain)?));
    }
    let reader = ImageReader::with_format(Cursor::new(bytes), format);
    Ok(Box::new(reader.into_decoder().map_err(explain)?))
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
    undecodable(kind, cause)
}
