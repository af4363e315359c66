//! The first page of a TIFF file.
//!
//! The `tiff` crate unpacks the samples. They become colours here, because the `image` crate
//! refuses palettes, grey with alpha and YCbCr, and takes premultiplied alpha for straight.

use std::io::Cursor;

use image::DynamicImage;
use image::metadata::Orientation;
use tiff::decoder::{Decoder, Limits};
use tiff::tags::{SampleFormat, Tag};
use tiff::{ColorType, TiffError};

use super::convert::{BitDepth, rgb_from_ycbcr};
use super::{truncated, undecodable};
use crate::error::{Error, ErrorKind, Result};
use crate::memory;

/// Values of the tag `PhotometricInterpretation`.
const BLACK_IS_ZERO: u16 = 1;
const PALETTE: u16 = 3;
/// Values of the tag `ExtraSamples`.
const PREMULTIPLIED_ALPHA: u16 = 1;
const STRAIGHT_ALPHA: u16 = 2;

type TiffPage<'a> = Decoder<Cursor<&'a [u8]>>;

pub(super) fn size(bytes: &[u8]) -> Result<[u32; 2]> {
    Ok(open(bytes)?.dimensions().map_err(explain)?.into())
}

pub(super) fn decode(bytes: &[u8]) -> Result<DynamicImage> {
    let mut page = open(bytes)?;
    let mut tag = |tag| page.find_tag_unsigned_vec::<u16>(tag).ok().flatten().unwrap_or_default();
    let (orientation, palette) = (tag(Tag::Orientation), tag(Tag::ColorMap));
    let extra = tag(Tag::ExtraSamples).first().copied();
    let mut image = if tag(Tag::PhotometricInterpretation) == [PALETTE] {
        let grey = relabel_as_grey(bytes).ok_or_else(truncated)?;
        Unpacked::read(open(&grey)?)?.paletted(&palette, extra)?
    } else {
        Unpacked::read(page)?.direct(extra)?
    };
    let orientation = orientation.first().and_then(|&code| Orientation::from_exif(code as u8));
    image.apply_orientation(orientation.unwrap_or(Orientation::NoTransforms));
    Ok(image)
}

fn open(bytes: &[u8]) -> Result<TiffPage<'_>> {
    // A strip may be as long as the file.
    let mut limits = Limits::default();
    limits.intermediate_buffer_size = limits.intermediate_buffer_size.max(bytes.len());
    Ok(Decoder::new(Cursor::new(bytes)).map_err(explain)?.with_limits(limits))
}

/// A copy of a paletted file that claims to be grey, which makes the crate hand over its indices.
fn relabel_as_grey(bytes: &[u8]) -> Option<Vec<u8>> {
    let short = if bytes[0] == b'I' { u16::to_le_bytes } else { u16::to_be_bytes };
    // The bytes of the directory's count and of an entry, and where in an entry its value is.
    let (count, entry, value) = if bytes[2..4] == short(43) { (8, 20, 12) } else { (2, 12, 8) };
    let directory = usize::try_from(open(bytes).ok()?.ifd_pointer()?.0).ok()?;
    let mut copy = bytes.to_vec();
    let tag = short(Tag::PhotometricInterpretation.to_u16());
    let mut entries = copy.get_mut(directory + count..)?.chunks_exact_mut(entry);
    entries.find(|entry| entry[..2] == tag)?[value..][..2].copy_from_slice(&short(BLACK_IS_ZERO));
    Some(copy)
}

/// A page's samples after decompression, in this machine's byte order.
struct Unpacked {
    bytes: Vec<u8>,
    size: [u32; 2],
    color: ColorType,
    is_float: bool,
    row_bytes: usize,
    /// The bytes of each channel, if the channels are stored one after another.
    plane_bytes: Option<usize>,
}

impl Unpacked {
    fn read(mut page: TiffPage) -> Result<Self> {
        let color = page.colortype().map_err(explain)?;
        let layout = page.image_buffer_layout().map_err(explain)?;
        let is_float = match (layout.sample_format, color.bit_depth(), color.num_samples()) {
            (SampleFormat::Uint, 1 | 2 | 4 | 8 | 16, ..=5) => false,
            (SampleFormat::IEEEFP, 16 | 32, ..=5) => true,
            (format, ..) => return Err(unsupported(format_args!("{color:?} in {format:?}"))),
        };
        let mut bytes = memory::zeroed(layout.complete_len)?;
        page.read_image_bytes(&mut bytes).map_err(explain)?;
        Ok(Self {
            bytes,
            size: page.dimensions().map_err(explain)?.into(),
            color,
            is_float,
            row_bytes: layout.row_stride.map_or(0, usize::from),
            plane_bytes: layout.plane_stride.map(usize::from).filter(|_| layout.planes > 1),
        })
    }

    /// The bits of one sample.
    fn code(&self, x: usize, y: usize, channel: usize) -> u32 {
        let (plane, index) = match self.plane_bytes {
            Some(plane_bytes) => (channel * plane_bytes, x),
            None => (0, x * usize::from(self.color.num_samples()) + channel),
        };
        let bits = usize::from(self.color.bit_depth());
        let bytes = &self.bytes[plane + y * self.row_bytes + index * bits / 8..];
        match bits {
            32 => u32::from_ne_bytes(bytes.as_chunks().0[0]),
            16 => u16::from_ne_bytes(bytes.as_chunks().0[0]).into(),
            _ => u32::from(bytes[0] << (index * bits % 8) >> (8 - bits)),
        }
    }

    /// One sample, where 1 is full.
    fn level(&self, x: usize, y: usize, channel: usize) -> f32 {
        let code = self.code(x, y, channel);
        match (self.is_float, self.color.bit_depth()) {
            (true, 16) => exr::prelude::f16::from_bits(code as u16).to_f32(),
            (true, _) => f32::from_bits(code),
            (false, bits) => code as f32 / ((1 << bits) - 1) as f32,
        }
    }

    fn depth(&self) -> BitDepth {
        if self.is_float {
            BitDepth::Float
        } else {
            BitDepth::holding(self.color.bit_depth().into())
        }
    }

    /// `palette` has all the reds, then the greens, then the blues.
    fn paletted(&self, palette: &[u16], extra: Option<u16>) -> Result<DynamicImage> {
        let colors = palette.len() / 3;
        if (colors as u64) < 1 << self.color.bit_depth() {
            return Err(undecodable(ErrorKind::Invalid, "its palette is too short"));
        }
        // Entries have 16 bits, of which some programs fill only the low 8 and some the high 8.
        let shift = if palette.iter().all(|&level| level < 256) { 0 } else { 8 };
        self.image(1, extra, |x, y| {
            let index = self.code(x, y, 0) as usize;
            [0, 1, 2].map(|channel| f32::from(palette[channel * colors + index] >> shift) / 255.0)
        })
    }

    fn direct(&self, extra: Option<u16>) -> Result<DynamicImage> {
        let three = |x, y| [0, 1, 2].map(|channel| self.level(x, y, channel));
        match self.color {
            ColorType::Gray(_) | ColorType::GrayA(_) | ColorType::Multiband { .. } => {
                self.image(1, extra, |x, y| [self.level(x, y, 0); 3])
            }
            // Old programs write a fourth channel without saying that it is alpha.
            ColorType::RGB(_) | ColorType::RGBA(_) => {
                self.image(3, extra.or(Some(STRAIGHT_ALPHA)), three)
            }
            ColorType::CMYK(_) | ColorType::CMYKA(_) => self.image(4, extra, |x, y| {
                three(x, y).map(|ink| (1.0 - ink) * (1.0 - self.level(x, y, 3)))
            }),
            ColorType::YCbCr(8) => self.image(3, extra, |x, y| {
                let [luma, blue, red] = three(x, y);
                rgb_from_ycbcr(luma, blue - 128.0 / 255.0, red - 128.0 / 255.0)
            }),
            other => Err(unsupported(format_args!("{other:?}"))),
        }
    }

    /// Adds alpha to `color`, if `extra` says that it follows the colour's `channels`.
    fn image(
        &self,
        channels: usize,
        extra: Option<u16>,
        color: impl Fn(usize, usize) -> [f32; 3],
    ) -> Result<DynamicImage> {
        let extra = extra.filter(|_| usize::from(self.color.num_samples()) > channels);
        let has_alpha = matches!(extra, Some(PREMULTIPLIED_ALPHA | STRAIGHT_ALPHA));
        self.depth().image(self.size, |x, y| {
            let alpha = if has_alpha { self.level(x, y, channels) } else { 1.0 };
            let scale = if extra == Some(PREMULTIPLIED_ALPHA) && alpha > 0.0 { alpha } else { 1.0 };
            let [r, g, b] = color(x, y).map(|level| level / scale);
            [r, g, b, alpha]
        })
    }
}

fn unsupported(samples: std::fmt::Arguments) -> Error {
    undecodable(ErrorKind::Unsupported, format_args!("TIFF samples of {samples} are not supported"))
}

fn explain(cause: TiffError) -> Error {
    match &cause {
        TiffError::IoError(cause) if cause.kind() == std::io::ErrorKind::UnexpectedEof => {
            truncated()
        }
        TiffError::UnsupportedError(_) => undecodable(ErrorKind::Unsupported, cause),
        _ => undecodable(ErrorKind::Invalid, cause),
    }
}
