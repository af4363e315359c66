//! JPEG with Huffman coding (ITU-T T.81): sequential, progressive and lossless.
//!
//! Ordinary files go to zune-jpeg, through the `image` crate. It is fast, and goldens hold its
//! values. But it garbles or panics on sequential files of several scans and on unusual sampling
//! factors, and cannot tell a file that is cut short from one that only lacks its end marker. The
//! one other decoder in Rust, jpeg-decoder, cannot tell that either. So the rest is decoded here:
//!
//! ```text
//! segments -> frame and scan headers -> entropy decoding -> inverse DCT -> upsampling -> RGB
//! ```

mod bits;
mod blocks;
mod frame;
mod pixels;
mod plane;
mod scans;
mod segments;

use image::{DynamicImage, GenericImageView, ImageFormat};

use self::frame::{ColorSpace, FrameHeader, Process};
use self::segments::{END_OF_IMAGE, START_OF_SCAN, Segment};
use super::{panics, truncated, undecodable};
use crate::error::{Error, ErrorKind, Result};

/// A file that has been split into its segments, but not decoded.
pub(super) struct Jpeg<'a> {
    bytes: &'a [u8],
    segments: Vec<Segment<'a>>,
    frame: FrameHeader,
}

impl<'a> Jpeg<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        let segments = segments::split(bytes);
        Ok(Self { bytes, frame: FrameHeader::find(&segments)?, segments })
    }

    /// Width and height, unless the scans are plainly too short for them.
    pub fn size(&self) -> Result<[u32; 2]> {
        /// Each block of 8x8 takes a bit at the least.
        const MOST_PIXELS_A_BYTE: u64 = 8 * 64;
        let size = self.frame.size.map(|side| side as u32);
        let has_room =
            crate::limits::texture_area(size)? / MOST_PIXELS_A_BYTE <= self.bytes.len() as u64;
        if has_room { Ok(size) } else { Err(truncated()) }
    }

    pub fn decode(&self, warn: impl FnOnce(Error)) -> Result<DynamicImage> {
        if self.segments.last().is_some_and(|last| last.marker == END_OF_IMAGE) {
            return self.decode_whole(self.bytes);
        }
        if !scans::decode(&self.frame, &self.segments)?.iter().all(|plane| plane.is_complete()) {
            return Err(truncated());
        }
        warn(Error::invalid("the JPEG has no end marker, though all of its pixels are there"));
        self.decode_whole(&[self.bytes, &[0xff, END_OF_IMAGE]].concat())
    }

    /// `bytes` is the file with its end marker.
    fn decode_whole(&self, bytes: &[u8]) -> Result<DynamicImage> {
        let zune = || {
            let decode = || Ok(image::load_from_memory_with_format(bytes, ImageFormat::Jpeg).ok());
            panics::contain(decode).ok().flatten()
        };
        let own = || pixels::image(&self.frame, scans::decode(&self.frame, &self.segments)?);
        if self.is_ordinary() {
            return zune().map_or_else(own, Ok);
        }
        // Whether zune-jpeg gets one of these right depends even on its content. Where it does,
        // its values are kept, since the two decoders round differently and goldens must not move.
        let own = own()?;
        let other = self.may_suit_zune().then(zune).flatten();
        Ok(other.filter(|other| self.agree(other, &own)).unwrap_or(own))
    }

    /// Whether zune-jpeg has any chance with the file. It panics on some of the others.
    fn may_suit_zune(&self) -> bool {
        self.frame.precision == 8
            && self.frame.process != Process::Lossless
            && (self.is_first_component_widest() || !self.has_sequential_scans())
    }

    /// Whether the file is of a kind that zune-jpeg is known to get right, as nearly all are.
    fn is_ordinary(&self) -> bool {
        let FrameHeader { color, hints_at_rgb, most_sampling, .. } = self.frame;
        self.may_suit_zune()
            && self.is_first_component_widest()
            && !self.has_sequential_scans()
            && most_sampling.iter().all(|&factor| factor <= 2)
            && (color == ColorSpace::Grey || (color == ColorSpace::YCbCr && !hints_at_rgb))
    }

    fn is_first_component_widest(&self) -> bool {
        self.frame.components[0].sampling[0] == self.frame.most_sampling[0]
    }

    /// Whether the file is sequential, and spreads its components over several scans.
    fn has_sequential_scans(&self) -> bool {
        let first = self.segments.iter().find(|segment| segment.marker == START_OF_SCAN);
        let in_first = first.and_then(|scan| scan.body.first()).copied().map(usize::from);
        self.frame.process == Process::Sequential && in_first != Some(self.frame.components.len())
    }

    /// Whether two decodings differ by no more than rounding.
    fn agree(&self, a: &DynamicImage, b: &DynamicImage) -> bool {
        const ROUNDING: u8 = 8;
        /// Decoders are free in how they upsample the last column and row.
        const AT_THE_EDGE: u8 = 48;
        let is_edge = |axis: usize, at: u32| {
            self.frame.most_sampling[axis] > 1 && at as usize + 1 == self.frame.size[axis]
        };
        a.dimensions() == b.dimensions()
            && a.pixels().zip(b.pixels()).all(|((x, y, a), (.., b))| {
                let most = if is_edge(0, x) || is_edge(1, y) { AT_THE_EDGE } else { ROUNDING };
                a.0.iter().zip(b.0).all(|(a, b)| a.abs_diff(b) <= most)
            })
    }
}

fn damaged(what: &str) -> Error {
    undecodable(ErrorKind::Invalid, format_args!("{what} of the JPEG is damaged"))
}
