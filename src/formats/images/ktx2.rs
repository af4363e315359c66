//! The largest mipmap of the first image in a KTX2 file of Basis Universal data: ETC1S or UASTC.
//!
//! `basisu` expands the blocks. The header is read here too, because that crate reserves whatever
//! the file asks for, and does not say what is wrong with one that it refuses.

use image::DynamicImage;

use super::{damaged, truncated, undecodable};
use crate::error::{Error, ErrorKind, Result};

pub(super) const SIGNATURE: &[u8] = b"\xabKTX 20\xbb\r\n\x1a\n";

/// Where the header keeps each field, and the bytes that it takes.
type HeaderField = (usize, usize);
const VULKAN_FORMAT: HeaderField = (12, 4);
const WIDTH: HeaderField = (20, 4);
const HEIGHT: HeaderField = (24, 4);
const LAYERS: HeaderField = (32, 4);
const FACES: HeaderField = (36, 4);
const SUPERCOMPRESSION: HeaderField = (44, 4);
const DESCRIPTOR_START: HeaderField = (48, 4);
const LEVEL_START: HeaderField = (80, 8);
const LEVEL_BYTES: HeaderField = (88, 8);
const LEVEL_EXPANDED_BYTES: HeaderField = (96, 8);

/// Colour models of the data format descriptor.
const ETC1S: u64 = 163;
const UASTC: u64 = 166;
const ZSTANDARD: u64 = 2;
/// The largest window that Zstandard's own tools use, or decode, unless they are told to.
const USUAL_WINDOW: u64 = 1 << 27;

/// The size, if the image is of a kind that can be decoded.
pub(super) fn size(bytes: &[u8]) -> Result<[u32; 2]> {
    let descriptor = number(bytes, DESCRIPTOR_START)? as usize;
    let model = number(bytes, (descriptor.saturating_add(12), 1))?;
    if number(bytes, VULKAN_FORMAT)? != 0 || !matches!(model, ETC1S | UASTC) {
        let error = undecodable(ErrorKind::Unsupported, "its KTX2 data is neither ETC1S nor UASTC");
        return Err(error.with_help("encode it as one of those, or use PNG or JPEG"));
    }
    if cfg!(not(feature = "ktx2")) {
        return Err(lacks_ktx2());
    }
    Ok([number(bytes, WIDTH)? as u32, number(bytes, HEIGHT)? as u32])
}

/// The error of a build without the decoder.
pub(in crate::formats) fn lacks_ktx2() -> Error {
    Error::new(ErrorKind::Unsupported, "this build of clipless does not read KTX2 textures")
        .with_help("build it with the `ktx2` feature")
}

pub(super) fn decode(bytes: &[u8]) -> Result<DynamicImage> {
    let (size, start) = (size(bytes)?, number(bytes, LEVEL_START)?);
    if start.saturating_add(number(bytes, LEVEL_BYTES)?) > bytes.len() as u64 {
        return Err(truncated());
    }
    if number(bytes, SUPERCOMPRESSION)? == ZSTANDARD {
        check_expansion(bytes, size, &bytes[start as usize..])?;
    }
    transcode(bytes, size)
}

/// Checks that a level's Zstandard `frame` will take no more memory than its size accounts for.
fn check_expansion(bytes: &[u8], [width, height]: [u32; 2], frame: &[u8]) -> Result<()> {
    // Every layer and face is expanded, though only the first is wanted. A block is 16 bytes.
    let images = number(bytes, LAYERS)?.max(1) * number(bytes, FACES)?;
    let blocks = images.saturating_mul(u64::from(width.div_ceil(4) * height.div_ceil(4)));
    let expanded = number(bytes, LEVEL_EXPANDED_BYTES)?;
    crate::limits::KTX2_LEVEL_BYTES.check(expanded)?;
    if expanded != blocks.saturating_mul(16) || window(frame)? > expanded.max(USUAL_WINDOW) {
        return Err(damaged());
    }
    Ok(())
}

/// How many expanded bytes the decoder of a Zstandard frame holds back (RFC 8878, 3.1.1.1).
fn window(frame: &[u8]) -> Result<u64> {
    let flags = number(frame, (4, 1))? as usize;
    if flags & 0x20 == 0 {
        let descriptor = number(frame, (5, 1))?;
        return Ok((8 + (descriptor & 7)) << (7 + (descriptor >> 3)));
    }
    // A frame of one segment gives the size of its content instead, after its dictionary's number.
    number(frame, (5 + [0, 1, 2, 4][flags & 3], 1 << (flags >> 6)))
}

#[cfg(feature = "ktx2")]
fn transcode(bytes: &[u8], size @ [width, height]: [u32; 2]) -> Result<DynamicImage> {
    use basisu::{DecodeFlags, TargetFormat, Transcoder};

    let transcoder = Transcoder::new(bytes).map_err(|_| damaged())?;
    if transcoder.is_video() {
        return Err(undecodable(ErrorKind::Unsupported, "it is a KTX2 video"));
    }
    let mut pixels = crate::memory::zeroed::<[u8; 4]>(crate::memory::area(size))?.into_flattened();
    let done = transcoder.transcode_into(0, TargetFormat::Rgba32, DecodeFlags::NONE, &mut pixels);
    let image = done.ok().and_then(|()| image::RgbaImage::from_raw(width, height, pixels));
    let image = DynamicImage::from(image.ok_or_else(damaged)?);
    // The descriptor decides whether there is alpha, whatever the blocks hold.
    Ok(if transcoder.has_alpha() { image } else { image.into_rgb8().into() })
}

#[cfg(not(feature = "ktx2"))]
fn transcode(_: &[u8], _: [u32; 2]) -> Result<DynamicImage> {
    Err(lacks_ktx2())
}

/// A little-endian number.
fn number(bytes: &[u8], (start, length): HeaderField) -> Result<u64> {
    let digits = bytes.get(start..).and_then(|rest| rest.get(..length)).ok_or_else(truncated)?;
    Ok(digits.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte)))
}
