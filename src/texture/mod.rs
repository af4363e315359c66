//! Images that are ready to be sampled.
//!
//! ```text
//! texel          how one texel is stored
//! mipmaps        every level of an image, in one array
//! dilation       a copy with colour spread under its transparent texels
//! filter         trilinear filtering, sixteen points at a time, for the renderer
//! sample         the same, a point at a time, for callers' shaders
//! checkerboard   the built-in texture
//! ```

mod checkerboard;
mod dilation;
pub(crate) mod filter;
pub(crate) mod mipmaps;
mod sample;
pub(crate) mod texel;

use std::fmt;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

pub use self::filter::Wrap;
use self::mipmaps::Mipmaps;
use self::texel::{Data, Opaque, TexelFormat, Translucent};
use crate::cache::distinct;
use crate::color::linear_from_srgb;
use crate::error::{Error, Result};
use crate::limits;
use crate::simd::unroll;

/// The pixels of an image, row by row from the top.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Pixels<'a> {
    /// Red, green and blue bytes.
    Rgb8(&'a [u8]),
    /// Red, green, blue and alpha bytes.
    Rgba8(&'a [u8]),
    /// Red, green, blue and alpha, at 16 bits each.
    Rgba16(&'a [u16]),
}

/// What the numbers in a texture's red, green and blue stand for. Alpha is always linear.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// Colours.
    Srgb,
    /// Data, such as normals or roughness.
    Linear,
}

/// An image with its mipmaps, ready to be sampled. Clones share their texels.
///
/// ```
/// use clipless::{Encoding, Pixels, Texture};
///
/// let red_and_blue = Texture::new([2, 1], Pixels::Rgb8(&[255, 0, 0, 0, 0, 255]), Encoding::Srgb)?;
/// assert_eq!(red_and_blue.size(), [2, 1]);
/// # Ok::<(), clipless::Error>(())
/// ```
#[derive(Clone)]
pub struct Texture(Arc<SharedTexture>);

struct SharedTexture {
    mipmaps: Mipmaps,
    /// What surfaces that alpha cuts out read instead, if they need anything else.
    dilated: OnceLock<Option<Mipmaps>>,
}

impl Texture {
    /// Builds a texture and its mipmaps.
    ///
    /// # Errors
    ///
    /// If the size is zero, past the limits, too large for memory, or not that of `pixels`.
    pub fn new(size: [u32; 2], pixels: Pixels<'_>, encoding: Encoding) -> Result<Self> {
        let ([width, height], area) = (size, limits::texture_area(size)?);
        let (values, channels) = match pixels {
            Pixels::Rgb8(values) => (values.len(), 3),
            Pixels::Rgba8(values) => (values.len(), 4),
            Pixels::Rgba16(values) => (values.len(), 4),
        };
        if area == 0 || values as u64 != area * channels {
            return Err(Error::invalid(format!(
                "{values} values do not make a {width}x{height} texture"
            )));
        }
        let mipmaps = match pixels {
            Pixels::Rgb8(values) => opaque::<u8, 3>(size, values, encoding),
            Pixels::Rgba8(values) => any(size, values, encoding),
            Pixels::Rgba16(values) => any(size, values, encoding),
        }?;
        Ok(Self(Arc::new(SharedTexture { mipmaps, dilated: OnceLock::new() })))
    }

    /// Width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.mipmaps().size().map(|side| side as u32)
    }

    /// Whether alpha is 1 everywhere.
    pub(crate) fn is_opaque(&self) -> bool {
        self.mipmaps().format != TexelFormat::Translucent
    }

    pub(crate) fn mipmaps(&self) -> &Mipmaps {
        &self.0.mipmaps
    }

    /// The mipmaps for a surface that alpha cuts out or blends, once they have been prepared.
    pub(crate) fn dilated(&self) -> &Mipmaps {
        self.0.dilated.get().and_then(Option::as_ref).unwrap_or(self.mipmaps())
    }

    pub(crate) fn prepare_dilated<'a>(textures: impl Iterator<Item = &'a Self>) -> Result<()> {
        let new = distinct(
            textures.map(|texture| &*texture.0).filter(|shared| shared.dilated.get().is_none()),
        );
        new.into_par_iter().try_for_each(|shared| {
            dilation::dilated(&shared.mipmaps).map(|mipmaps| _ = shared.dilated.set(mipmaps))
        })
    }

    /// Whether one is a clone of the other.
    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Texture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Texture({}x{})", self.size()[0], self.size()[1])
    }
}

/// One channel of one pixel.
trait Component: Copy + Sync + Into<usize> {
    const FULL: usize = (1 << (8 * size_of::<Self>())) - 1;

    /// `code(light)` for each value that the channel can have.
    fn codes(encoding: Encoding, code: impl Fn(f32) -> u32) -> Vec<u32> {
        let linear = |encoded| match encoding {
            Encoding::Srgb => linear_from_srgb(encoded),
            Encoding::Linear => encoded,
        };
        (0..=Self::FULL)
            .map(|value| code(linear(value as f64 / Self::FULL as f64) as f32))
            .collect()
    }
}

impl Component for u8 {}
impl Component for u16 {}

fn any<T: Component>(size: [u32; 2], values: &[T], encoding: Encoding) -> Result<Mipmaps> {
    let pixels = values.as_chunks::<4>().0;
    if pixels.iter().all(|pixel| pixel[3].into() == T::FULL) {
        return opaque::<T, 4>(size, values, encoding);
    }
    let [colors, alphas] =
        [encoding, Encoding::Linear].map(|encoding| T::codes(encoding, Translucent::code));
    Mipmaps::new(size, pixels, |&[r, g, b, a]| {
        Translucent::pack([colors[r.into()], colors[g.into()], colors[b.into()], alphas[a.into()]])
    })
}

fn opaque<T: Component, const N: usize>(
    size: [u32; 2],
    values: &[T],
    encoding: Encoding,
) -> Result<Mipmaps> {
    let pixels = values.as_chunks::<N>().0;
    let codes =
        T::codes(encoding, if encoding == Encoding::Srgb { Opaque::code } else { Data::code });
    let codes = |pixel: &[T; N]| {
        let codes = &codes[..T::FULL + 1]; // One check of the length, rather than three.
        unroll!(channel in 3 => codes[pixel[channel].into()])
    };
    match encoding {
        Encoding::Srgb => Mipmaps::new(size, pixels, |pixel| Opaque::pack(codes(pixel))),
        // A byte's code is four times itself, and with no table the loop can use lanes.
        Encoding::Linear if T::FULL == 255 => Mipmaps::new(size, pixels, |pixel| {
            Data::pack(unroll!(channel in 3 => 4 * pixel[channel].into() as u32))
        }),
        Encoding::Linear => Mipmaps::new(size, pixels, |pixel| Data::pack(codes(pixel))),
    }
}
