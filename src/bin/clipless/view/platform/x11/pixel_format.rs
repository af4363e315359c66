//! The window's 8-bit colours, as the pixels of a display of 15, 16, 24 or 30 bits.

use std::borrow::Cow;

use clipless::{Error, ErrorKind, Result};
use x11rb::errors::ParseError;
use x11rb::image::{BitsPerPixel, Image, ImageOrder, ScanlinePad};
use x11rb::protocol::xproto::{self, VisualClass};

use crate::view::screen::Screen;

/// The bits of red, green and blue in a pixel of a [`Screen`], and of nearly every display.
const USUAL_MASKS: [u32; 3] = [0xff_0000, 0xff00, 0xff];
/// With fewer bits a pixel than this, colours are not even roughly true.
const LEAST_DEPTH: u8 = 15;

pub struct PixelFormat {
    depth: u8,
    /// The bits of a pixel that hold red, green and blue.
    masks: [u32; 3],
}

impl PixelFormat {
    /// The format of the screen's default visual, which the window inherits.
    pub fn of(screen: &xproto::Screen) -> Result<Self> {
        let depth = screen.root_depth;
        let mut visuals = screen.allowed_depths.iter().flat_map(|depth| &depth.visuals);
        match visuals.find(|visual| visual.visual_id == screen.root_visual) {
            Some(visual) if visual.class == VisualClass::TRUE_COLOR && depth >= LEAST_DEPTH => {
                Ok(Self { depth, masks: [visual.red_mask, visual.green_mask, visual.blue_mask] })
            }
            _ => {
                let message = format!(
                    "this {depth}-bit display cannot show true colours: the window needs a \
                     TrueColor visual of {LEAST_DEPTH} bits or more"
                );
                let help = "start the X server with a depth of 24, or use `clipless render`";
                Err(Error::new(ErrorKind::Unsupported, message).with_help(help))
            }
        }
    }

    /// The screen's pixels, laid out as most servers take them. x11rb converts them for the rest.
    pub fn encode<'a>(&self, screen: &'a Screen) -> Result<Image<'a>, ParseError> {
        let is_usual = (self.depth, self.masks) == (24, USUAL_MASKS);
        let (bits, bytes) = if is_usual && cfg!(target_endian = "little") {
            (BitsPerPixel::B32, Cow::Borrowed(bytemuck::cast_slice(&screen.pixels)))
        } else if self.depth <= 16 {
            (BitsPerPixel::B16, self.convert::<2>(screen).into())
        } else {
            (BitsPerPixel::B32, self.convert::<4>(screen).into())
        };
        let [width, height] = screen.size.map(|side| side as u16);
        Image::new(width, height, ScanlinePad::Pad32, self.depth, bits, ImageOrder::LsbFirst, bytes)
    }

    /// Little-endian pixels of `BYTES` each, in rows that are padded to a multiple of four bytes.
    fn convert<const BYTES: usize>(&self, screen: &Screen) -> Vec<u8> {
        let [reds, greens, blues] = self.masks.map(nearest_levels);
        // At a depth of 32, the bits that hold no colour are alpha.
        let opaque = if self.depth == 32 { !self.masks.iter().sum::<u32>() } else { 0 };
        let [width, height] = screen.size;
        let stride = (width * BYTES).next_multiple_of(4);
        let mut bytes = vec![0; stride * height];
        for (row, pixels) in bytes.chunks_mut(stride).zip(screen.pixels.chunks(width)) {
            for (to, from) in row.as_chunks_mut::<BYTES>().0.iter_mut().zip(pixels) {
                let [blue, green, red, _] = from.to_le_bytes().map(usize::from);
                let pixel = reds[red] | greens[green] | blues[blue] | opaque;
                to.copy_from_slice(&pixel.to_le_bytes()[..BYTES]);
            }
        }
        bytes
    }
}

/// For each 8-bit level, the nearest level of the channel that has these bits, shifted into place.
fn nearest_levels(mask: u32) -> [u32; 256] {
    let shift = mask.trailing_zeros();
    let brightest = u64::from(mask) >> shift;
    std::array::from_fn(|level| (((level as u64 * brightest + 127) / 255) << shift) as u32)
}
