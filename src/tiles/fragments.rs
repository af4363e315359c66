//! Packing fragments for a shader, and spreading its results back.
//!
//! Fragments are found a register at a time, with many lanes empty at a triangle's edges. Shading
//! costs the same for an empty lane, so they are first packed into spans with no gaps.

use crate::simd::{F32, I32, LANES, Rgba, Simd, unroll};

/// The registers of fragments in a span, which a shading stage handles at a time. What a stage
/// reads then fits in the L1 cache.
pub const SPAN: usize = 16;

/// Something that has registers of fragments to shade, numbered from 0.
pub trait FragmentWork<S: Simd> {
    /// Where they are packed.
    fn fragments(&mut self) -> &mut Fragments;

    /// [Pushes](Fragments::push) the fragments of one register, and returns the lanes that it chose.
    fn pack(&mut self, register: usize) -> u16;

    /// Shades all that has been packed.
    fn shade(&mut self);

    /// Takes the results for those `lanes` of a register, which are packed from `start` on.
    fn write(&mut self, register: usize, lanes: u16, start: usize);
}

/// Packs, shades and writes `count` registers in order, a span at a time.
#[inline(always)]
pub fn shade_in_spans<S: Simd>(count: usize, work: &mut impl FragmentWork<S>) {
    S::vectorize(
        #[inline(always)]
        move || {
            let (mut chosen, mut next) = ([0; Fragments::CAPACITY], 0);
            while next < count {
                let first = next;
                work.fragments().count = 0;
                for lanes in chosen.iter_mut().take(count - first) {
                    *lanes = work.pack(next);
                    next += 1;
                    if work.fragments().count + LANES > Fragments::CAPACITY {
                        break;
                    }
                }
                work.shade();
                let mut start = 0;
                for (register, &lanes) in (first..next).zip(&chosen) {
                    if lanes != 0 {
                        work.write(register, lanes, start);
                        start += lanes.count_ones() as usize;
                    }
                }
            }
        },
    );
}

/// One value for each fragment, with room for a whole register after the last.
#[repr(align(64))]
pub struct Column<T>(pub [T; Fragments::CAPACITY + LANES]);

impl<T: Copy + Default> Default for Column<T> {
    fn default() -> Self {
        Self([T::default(); _])
    }
}

/// Covered points of the triangles of one draw.
#[derive(Default)]
pub struct Fragments {
    triangles: Column<i32>,
    /// In sixteenths of a pixel from the image's top left.
    positions: [Column<f32>; 2],
    count: usize,
}

impl Fragments {
    /// Few enough to stay in L1 until they are shaded, and enough that few lanes go idle.
    const CAPACITY: usize = SPAN * LANES;

    /// Appends the chosen lanes.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, chosen: u16, triangles: I32<S>, positions: [F32<S>; 2]) {
        let (mut triangles, mut positions) = (triangles, positions);
        if chosen != u16::MAX {
            triangles = triangles.compress(chosen);
            positions = unroll!(axis in 2 => positions[axis].compress(chosen));
        }
        triangles.store_at(&mut self.triangles.0, self.count);
        unroll!(axis in 2 => positions[axis].store_at(&mut self.positions[axis].0, self.count));
        self.count += chosen.count_ones() as usize;
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    /// The triangle and position of one fragment.
    #[inline]
    pub fn get(&self, index: usize) -> (usize, [f32; 2]) {
        (self.triangles.0[index] as usize, [self.positions[0].0[index], self.positions[1].0[index]])
    }

    /// The triangle of each fragment.
    pub fn triangles_mut(&mut self) -> &mut [i32] {
        &mut self.triangles.0[..self.count]
    }

    #[inline(always)]
    pub fn registers(&self) -> usize {
        self.count.div_ceil(LANES)
    }

    /// Fills the last register with copies of the last fragment, so that every lane is a real one.
    #[inline(always)]
    pub fn pad(&mut self) {
        if !self.count.is_multiple_of(LANES) {
            let (last, rest) = (self.count - 1, self.count..self.count + LANES);
            let (triangle, x, y) =
                (self.triangles.0[last], self.positions[0].0[last], self.positions[1].0[last]);
            self.triangles.0[rest.clone()].fill(triangle);
            self.positions[0].0[rest.clone()].fill(x);
            self.positions[1].0[rest].fill(y);
        }
    }

    #[inline(always)]
    pub fn triangles(&self, register: usize) -> &[i32; LANES] {
        &self.triangles.0.as_chunks().0[register]
    }

    #[inline(always)]
    pub fn positions<S: Simd>(&self, register: usize) -> [F32<S>; 2] {
        unroll!(axis in 2 => F32::load_at(&self.positions[axis].0, register * LANES))
    }
}

/// Four numbers for each fragment, in the same order.
#[derive(Default)]
pub struct Colors([Column<f32>; 4]);

impl Colors {
    /// Spreads the colours from `start` on over the chosen lanes, undoing [`Fragments::push`].
    /// The other lanes are zero.
    #[inline(always)]
    pub fn spread<S: Simd>(&self, start: usize, chosen: u16) -> Rgba<S> {
        let color = unroll!(i in 4 => F32::load_at(&self.0[i].0, start));
        if chosen == u16::MAX { color } else { unroll!(i in 4 => color[i].expand(chosen)) }
    }

    #[inline]
    pub fn set(&mut self, index: usize, color: [f32; 4]) {
        self.0.iter_mut().zip(color).for_each(|(column, channel)| column.0[index] = channel);
    }

    #[inline(always)]
    pub fn set_register<S: Simd>(&mut self, index: usize, color: Rgba<S>) {
        unroll!(i in 4 => color[i].store_at(&mut self.0[i].0, index * LANES));
    }
}
