//! From the samples of a patch to fragments, grouped by draw.
//!
//! The samples of a pixel that see the same triangle make one fragment, which is shaded once.

use super::stamps::{Patch, STAMPS, Stamp, StampLayout, by_sample};
use super::visible::SpanShader;
use crate::raster::{BlockSamples, NO_DRAW, Pattern, StrokeTriangle, Visibility};
use crate::render::draws::{BinnedDraws, DrawItem};
use crate::shade::{Lighting, Output};
use crate::simd::{F32, I32, LANES, Rgba, Simd, push_reserved, unroll};
use crate::tiles::{FragmentWork, Fragments, shade_in_spans};

/// A set of fragments with a lane for each pixel of a stamp. Where an edge crosses a pixel, that
/// has several fragments, and its stamp needs as many sets.
#[derive(Clone, Copy, Default)]
struct StampFragments<S: Simd> {
    triangle: I32<S>,
    /// A bit for each sample that the fragment stands for, or 0 where the pixel has no fragment.
    samples: I32<S>,
}

/// Those lanes of one [`StampFragments`] that show one draw. The draw is in the top bits, so sorting
/// pieces groups them by draw.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Piece(u64);

impl Piece {
    #[inline(always)]
    fn new(draw: i32, set: usize, stamp: usize, lanes: u16) -> Self {
        Self((draw as u64) << 32 | (set as u64) << 22 | (stamp as u64) << 16 | u64::from(lanes))
    }

    #[inline(always)]
    pub fn draw(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline(always)]
    fn set(self) -> usize {
        (self.0 >> 22) as usize % (1 << 10)
    }

    #[inline(always)]
    pub fn stamp(self) -> usize {
        (self.0 >> 16) as usize % STAMPS
    }

    #[inline(always)]
    pub fn lanes(self) -> u16 {
        self.0 as u16
    }
}

/// One surface, or none, for each sample of a patch.
pub trait Layer: Copy {
    fn block(&self, block: usize) -> &BlockSamples;
}

impl Layer for &Visibility {
    #[inline(always)]
    fn block(&self, block: usize) -> &BlockSamples {
        &self.blocks()[block]
    }
}

#[derive(Default)]
pub struct Groups<S: Simd> {
    sets: Vec<StampFragments<S>>,
    pieces: Vec<Piece>,
    last_draw: i32,
}

impl<S: Simd> Groups<S> {
    pub fn find(&mut self, patch: Patch<'_>, layout: &StampLayout, layer: impl Layer) {
        self.sets.clear();
        self.pieces.clear();
        self.sets.reserve(STAMPS * layout.pattern.count());
        self.pieces.reserve(STAMPS * layout.pattern.count() * LANES);
        match layout.pattern.count() {
            1 => self.split::<1>(patch, layout, layer),
            4 => self.split::<4>(patch, layout, layer),
            8 => self.split::<8>(patch, layout, layer),
            _ => self.split::<16>(patch, layout, layer),
        }
        self.pieces.sort_unstable();
    }

    /// Shades the fragments that were found, a draw at a time, in input order. `write` is given each
    /// piece, the samples of its fragments, and the shader's output in its lanes.
    pub fn shade<const N: usize>(
        &self,
        (patch, layout): (Patch<'_>, &StampLayout),
        (draws, shader, output): (&BinnedDraws<'_>, &mut SpanShader<S>, Output),
        mut write: impl FnMut(Piece, I32<S>, Rgba<S>),
    ) {
        for pieces in self.pieces.chunk_by(|a, b| a.draw() == b.draw()) {
            let mut work = DrawShading::<S, _, N> {
                patch,
                layout,
                sets: &self.sets,
                pieces,
                item: draws.items[pieces[0].draw()],
                lighting: draws.lighting,
                shader,
                output,
                write: &mut write,
            };
            shade_in_spans(pieces.len(), &mut work);
        }
    }

    fn split<const N: usize>(&mut self, patch: Patch<'_>, layout: &StampLayout, layer: impl Layer) {
        S::vectorize(
            #[inline(always)]
            move || {
                for stamp in patch.stamps(layout) {
                    let (mut draws, mut triangles) = ([I32::splat(0); N], [I32::splat(0); N]);
                    let mut latest = I32::splat(NO_DRAW);
                    for i in 0..N {
                        let block = layer.block(stamp.first_block + layout.blocks[i]);
                        (draws[i], triangles[i]) =
                            (I32::load(&block.draw), I32::load(&block.triangle));
                        latest = latest.max(draws[i]);
                    }
                    if latest.gt(NO_DRAW).any() {
                        self.split_stamp(stamp, by_sample(draws), by_sample(triangles));
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn split_stamp<const N: usize>(
        &mut self,
        stamp: Stamp,
        draws: [I32<S>; N],
        triangles: [I32<S>; N],
    ) {
        // A bit for each sample that is in no fragment yet.
        let (mut left, mut signs) = (I32::splat(0), I32::splat(0));
        for sample in 0..N {
            left = draws[sample].gt(NO_DRAW).select(left | 1 << sample, left);
            signs = signs | triangles[sample];
        }
        let has_strokes = N > 1 && signs.lt(0).any();
        loop {
            // Each pixel's first such sample leads, and the others that see its triangle join it.
            let next = if has_strokes { earliest_strokes(left, triangles) } else { left };
            let (mut draw, mut triangle) = (draws[N - 1], triangles[N - 1]);
            for sample in (0..N - 1).rev() {
                let is_done = (next & 1 << sample).eq(0);
                (draw, triangle) = (
                    is_done.select(draw, draws[sample]),
                    is_done.select(triangle, triangles[sample]),
                );
            }
            let mut samples = I32::splat(0);
            for sample in 0..N {
                let joins = draws[sample].eq(draw) & triangles[sample].eq(triangle);
                samples = joins.select(samples | 1 << sample, samples);
            }
            samples = samples & left;
            self.add(stamp, draw, StampFragments { triangle, samples });
            left = left ^ samples;
            if N == 1 || left.eq(0).all() {
                return;
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, stamp: Stamp, draw: I32<S>, set: StampFragments<S>) {
        let mut lanes = set.samples.gt(0).bits();
        loop {
            // A stamp mostly shows the same draw as the last one. Trying that first saves reading a
            // draw out of a lane, which is slow.
            let same = lanes & draw.eq(self.last_draw).bits();
            if same != 0 {
                let piece = Piece::new(self.last_draw, self.sets.len(), stamp.index, same);
                push_reserved(&mut self.pieces, piece);
            }
            if same == lanes {
                break;
            }
            lanes ^= same;
            self.last_draw = draw.compress(lanes).lanes()[0];
        }
        push_reserved(&mut self.sets, set);
    }
}

/// Those of the samples in `left` that are to be added to their pixel next.
///
/// The order of a sum decides its rounding, so pictures depend on it. A pixel's fragments are added
/// by draw, then by run of 2^14 strokes, and then by their first samples.
#[inline(always)]
fn earliest_strokes<S: Simd, const N: usize>(left: I32<S>, triangles: [I32<S>; N]) -> I32<S> {
    let (mut earliest, mut samples) = (I32::splat(1), I32::splat(0));
    for (sample, triangle) in triangles.into_iter().enumerate() {
        let run = (triangle >> (14 + StrokeTriangle::PLACE_BITS)).min(0);
        let run = (left & 1 << sample).eq(0).select(I32::splat(2), run);
        samples = run.lt(earliest).select(I32::splat(0), samples);
        earliest = earliest.min(run);
        samples = run.eq(earliest).select(samples | 1 << sample, samples);
    }
    samples
}

/// The pieces of one draw, on their way through the shader. A pixel has `N` samples.
struct DrawShading<'a, S: Simd, W, const N: usize> {
    patch: Patch<'a>,
    layout: &'a StampLayout,
    sets: &'a [StampFragments<S>],
    pieces: &'a [Piece],
    item: &'a DrawItem<'a>,
    lighting: &'a Lighting,
    shader: &'a mut SpanShader<S>,
    output: Output,
    write: &'a mut W,
}

impl<S: Simd, W: FnMut(Piece, I32<S>, Rgba<S>), const N: usize> FragmentWork<S>
    for DrawShading<'_, S, W, N>
{
    #[inline(always)]
    fn fragments(&mut self) -> &mut Fragments {
        &mut self.shader.fragments
    }

    #[inline(always)]
    fn pack(&mut self, register: usize) -> u16 {
        let piece = self.pieces[register];
        let StampFragments { triangle, samples } = self.sets[piece.set()];
        let corners = self.patch.corners::<S>(self.layout, piece.stamp());
        let offset = centroid::<S, N>(self.layout.pattern, samples);
        let positions = unroll!(axis in 2 => corners[axis] + offset[axis]);
        self.shader.fragments.push(piece.lanes(), triangle, positions);
        piece.lanes()
    }

    fn shade(&mut self) {
        self.shader.run(self.output, self.item, self.lighting);
    }

    #[inline(always)]
    fn write(&mut self, register: usize, lanes: u16, start: usize) {
        let piece = self.pieces[register];
        (self.write)(
            piece,
            self.sets[piece.set()].samples,
            self.shader.colors.spread(start, lanes),
        );
    }
}

/// Where in its pixel a fragment is shaded: the centre if it has every sample, or else the mean of
/// its own. A triangle is convex, so both are covered. At an uncovered point `w` could be negative.
#[inline(always)]
fn centroid<S: Simd, const N: usize>(pattern: &Pattern, samples: I32<S>) -> [F32<S>; 2] {
    let is_whole = samples.eq((1 << N) - 1);
    if N == 1 || is_whole.all() {
        return [F32::splat(8.0); 2];
    }
    // The sums of x, y and 1 share a word.
    let mut sums = I32::<S>::splat(0);
    for (sample, &[x, y]) in pattern.offsets[..N].iter().enumerate() {
        sums = (samples & 1 << sample).eq(0).select(sums, sums + i32::from_le_bytes([x, y, 1, 0]));
    }
    let share = 1.0 / (sums >> 16).to_float();
    unroll!(axis in 2 => is_whole.select(F32::splat(8.0), ((sums >> (8 * axis as u32)) & 0xff).to_float() * share))
}
