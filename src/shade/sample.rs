//! Trilinear filtering: the one kernel that reads texels.

use super::Rgba;
use crate::scene::Wrap;
use crate::scene::mipmaps::Mipmaps;
use crate::scene::texel::{Data, Opaque, Texel, TexelFormat, Translucent};
use crate::simd::{F32, I32, Simd, unroll};

/// Where to read.
#[derive(Clone, Copy, Default)]
pub struct Tap<S: Simd> {
    /// Already wrapped into 0 to 1.
    pub st: [F32<S>; 2],
    /// The mipmap level, with its fraction. It may be anything.
    pub level: F32<S>,
}

/// Brings a coordinate into 0 to 1.
#[inline(always)]
pub fn wrap<S: Simd>(coordinate: F32<S>, wrap: Wrap) -> F32<S> {
    match wrap {
        Wrap::Repeat => coordinate - coordinate.floor(),
        Wrap::Mirror => coordinate.mul_add(0.5, 0.5).floor().mul_add(-2.0, coordinate).abs(),
        Wrap::Clamp => coordinate.clamp(0.0, 1.0),
    }
}

pub fn trilinear<S: Simd>(
    mipmaps: &Mipmaps,
    wrap: [Wrap; 2],
    taps: &[Tap<S>],
    colors: &mut [Rgba<S>],
) {
    // Only a repeating texture may blend with the border.
    let overhang = wrap.map(|wrap| if wrap == Wrap::Repeat { 0.5 } else { 0.0 });
    match mipmaps.format {
        TexelFormat::Opaque => filter::<S, Opaque>(mipmaps, overhang, taps, colors),
        TexelFormat::Data => filter::<S, Data>(mipmaps, overhang, taps, colors),
        TexelFormat::Translucent => filter::<S, Translucent>(mipmaps, overhang, taps, colors),
    }
}

/// Two rows of two texels, and where the tap lies among them.
#[derive(Clone, Copy, Default)]
struct Footprint<S: Simd> {
    rows: [I32<S>; 2],
    fractions: [F32<S>; 2],
}

fn filter<S: Simd, T: Texel>(
    mipmaps: &Mipmaps,
    overhang: [f32; 2],
    taps: &[Tap<S>],
    colors: &mut [Rgba<S>],
) {
    S::vectorize(
        #[inline(always)]
        move || {
            let last = (mipmaps.levels - 1) as f32;
            for (tap, color) in taps.iter().zip(colors) {
                let level = tap.level.clamp(0.0, last);
                let (finer, blend) = (level.to_int(), level - level.floor());
                let mut sum =
                    bilinear::<S, T>(mipmaps, footprint::<S, T>(mipmaps, overhang, tap, finer));
                if blend.gt(0.0).any() {
                    let coarser = bilinear::<S, T>(
                        mipmaps,
                        footprint::<S, T>(mipmaps, overhang, tap, finer + 1),
                    );
                    sum = unroll!(i in 4 => sum[i].lerp(coarser[i], blend));
                }
                let [r, g, b, a] = unroll!(i in 4 => sum[i] * T::SCALE[i]);
                *color = [
                    r,
                    g,
                    b,
                    if T::FORMAT == TexelFormat::Translucent { a } else { F32::splat(1.0) },
                ];
            }
        },
    );
}

#[inline(always)]
fn footprint<S: Simd, T: Texel>(
    mipmaps: &Mipmaps,
    overhang: [f32; 2],
    tap: &Tap<S>,
    level: I32<S>,
) -> Footprint<S> {
    // Counted from the centre of the border's texel, so never negative.
    let [x, y] = unroll!(axis in 2 => {
        let size = F32::lookup_16([&mipmaps.widths, &mipmaps.heights][axis], level);
        tap.st[axis].mul_add(size, 0.5).clamp(1.0 - overhang[axis], size + overhang[axis])
    });
    let stride = I32::lookup_16(&mipmaps.strides, level);
    let first =
        I32::lookup_16(&mipmaps.starts, level) + y.to_int() * stride + x.to_int() * T::WORDS as i32;
    Footprint { rows: [first, first + stride], fractions: [x - x.floor(), y - y.floor()] }
}

#[inline(always)]
fn bilinear<S: Simd, T: Texel>(
    mipmaps: &Mipmaps,
    Footprint { rows, fractions }: Footprint<S>,
) -> Rgba<S> {
    let [below, above] = unroll!(row in 2 => {
        let words = I32::gather(&mipmaps.words, rows[row]);
        let (left, right) = (T::unpack(&words), T::unpack(&words[T::WORDS..]));
        unroll!(i in 4 => left[i].lerp(right[i], fractions[0]))
    });
    unroll!(i in 4 => below[i].lerp(above[i], fractions[1]))
}
