//! Trilinear filtering: the one kernel that reads texels.

use super::mipmaps::Mipmaps;
use super::texel::{Data, Opaque, Radiant, Texel, TexelFormat, Translucent};
use crate::simd::{F32, I32, LANES, Lanes, Rgba, Simd, prefetch_rows, unroll};

/// How many registers' addresses are found before any of their texels is read.
const AHEAD: usize = 8;

/// What lies past the edge of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wrap {
    /// The texture again.
    Repeat,
    /// The texture again, mirrored each time.
    Mirror,
    /// The colour of the edge.
    Clamp,
}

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
        TexelFormat::Radiant => filter::<S, Radiant>(mipmaps, overhang, taps, colors),
        TexelFormat::Translucent => filter::<S, Translucent>(mipmaps, overhang, taps, colors),
    }
}

/// A copy of the mipmaps' address and stride. Read through a reference, they would be loaded again
/// after every store, which the compiler cannot prove to have left them alone.
#[derive(Clone, Copy)]
struct Texels<'a> {
    words: &'a [i32],
    stride: usize,
}

/// Two rows of two texels, and where the tap lies among them.
#[derive(Clone, Copy, Default)]
struct Footprint<S: Simd> {
    first: Lanes<i32>,
    fractions: [F32<S>; 2],
}

/// A tap's footprints in two levels, and the share of the coarser.
#[derive(Clone, Copy, Default)]
struct Footprints<S: Simd> {
    levels: [Footprint<S>; 2],
    blend: F32<S>,
    blends: bool,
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
            // Finding addresses first lets their cache misses overlap.
            let mut footprints = [Footprints::default(); AHEAD];
            let texels = Texels { words: &mipmaps.words, stride: mipmaps.stride };
            for (taps, colors) in taps.chunks(AHEAD).zip(colors.chunks_mut(AHEAD)) {
                for (footprints, tap) in footprints.iter_mut().zip(taps) {
                    footprints.find::<T>(mipmaps, overhang, tap);
                    footprints.prefetch(texels);
                }
                for (footprints, color) in footprints[..taps.len()].iter().zip(colors) {
                    *color = footprints.read::<T>(texels);
                }
            }
        },
    );
}

impl<S: Simd> Footprints<S> {
    #[inline(always)]
    fn find<T: Texel>(&mut self, mipmaps: &Mipmaps, overhang: [f32; 2], tap: &Tap<S>) {
        let level = tap.level.clamp(0.0, (mipmaps.levels - 1) as f32);
        self.blend = level - level.floor();
        self.blends = self.blend.gt(0.0).any();
        let finer = level.to_int();
        let shared = Some(finer.lanes()[0]).filter(
            #[inline(always)]
            |&first| finer.eq(first).all(),
        );
        self.levels[0] = Footprint::new::<T>(mipmaps, overhang, tap, (finer, shared));
        if self.blends {
            let coarser = (finer + 1, shared.map(|level| level + 1));
            self.levels[1] = Footprint::new::<T>(mipmaps, overhang, tap, coarser);
        }
    }

    /// A register is mostly a square of pixels, so the texels of its corners and its middle are in
    /// most of the cache lines that it needs.
    #[inline(always)]
    fn prefetch(&self, texels: Texels<'_>) {
        let [finer, coarser] = &self.levels;
        let (below, above) = (texels.words, texels.words.get(texels.stride..).unwrap_or_default());
        prefetch_rows(below, &finer.first, [0, 3, 12, 15]);
        prefetch_rows(above, &finer.first, [3, 9, 12, 15]);
        if self.blends {
            prefetch_rows(below, &coarser.first, [3, 15]);
            prefetch_rows(above, &coarser.first, [3, 12]);
        }
    }

    #[inline(always)]
    fn read<T: Texel>(&self, texels: Texels<'_>) -> Rgba<S> {
        let mut sum = self.levels[0].bilinear::<T>(texels);
        if self.blends {
            let coarser = self.levels[1].bilinear::<T>(texels);
            sum = unroll!(i in 4 => sum[i].lerp(coarser[i], self.blend));
        }
        let [r, g, b, a] = unroll!(i in 4 => sum[i] * T::SCALE[i]);
        [r, g, b, if T::FORMAT == TexelFormat::Translucent { a } else { F32::splat(1.0) }]
    }
}

impl<S: Simd> Footprint<S> {
    /// Each lane has a `level`. If it is `shared` by all, looking it up takes no permutes.
    #[inline(always)]
    fn new<T: Texel>(
        mipmaps: &Mipmaps,
        overhang: [f32; 2],
        tap: &Tap<S>,
        (level, shared): (I32<S>, Option<i32>),
    ) -> Self {
        let Mipmaps { widths, heights, starts, .. } = mipmaps;
        let (size, start) = match shared {
            Some(level) => {
                let level = level as usize % LANES;
                ([widths[level].into(), heights[level].into()], starts[level].into())
            }
            None => (
                unroll!(axis in 2 => F32::lookup_16([widths, heights][axis], level)),
                I32::lookup_16(starts, level),
            ),
        };
        // Counted from the centre of the border's texel, so never negative.
        let [x, y] = unroll!(axis in 2 => {
            tap.st[axis].mul_add(size[axis], 0.5).clamp(1.0 - overhang[axis], size[axis] + overhang[axis])
        });
        let first = start + y.to_int() * mipmaps.stride as i32 + x.to_int() * T::WORDS as i32;
        Self { first: first.lanes(), fractions: [x - x.floor(), y - y.floor()] }
    }

    #[inline(always)]
    fn bilinear<T: Texel>(&self, texels: Texels<'_>) -> Rgba<S> {
        let rows = I32::gather_two_rows(texels.words, &self.first, texels.stride);
        let [below, above] = unroll!(row in 2 => {
            let words = rows[row];
            let (left, right) = (T::unpack(&words), T::unpack(&words[T::WORDS..]));
            unroll!(i in 4 => left[i].lerp(right[i], self.fractions[0]))
        });
        unroll!(i in 4 => below[i].lerp(above[i], self.fractions[1]))
    }
}
