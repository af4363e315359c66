//! What goes into the shader and what comes out, packed so that every lane is busy.

use super::Rgba;
use crate::simd::{F32, I32, LANES, Mask, Simd, unroll};

/// Room for a whole register after the last fragment.
const ROOM: usize = Fragments::CAPACITY + LANES;

fn column<T: Copy + Default>() -> Vec<T> {
    vec![T::default(); ROOM]
}

/// Covered points of the triangles of one draw.
pub struct Fragments {
    triangles: Vec<i32>,
    /// In sixteenths of a pixel from the image's top left.
    positions: [Vec<f32>; 2],
    count: usize,
}

impl Default for Fragments {
    fn default() -> Self {
        Self { triangles: column(), positions: [column(), column()], count: 0 }
    }
}

impl Fragments {
    pub const CAPACITY: usize = 1 << 14;

    #[inline(always)]
    pub fn clear(&mut self) {
        self.count = 0;
    }

    /// Appends the chosen lanes.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, chosen: u16, triangles: I32<S>, positions: [F32<S>; 2]) {
        triangles.compress(chosen).store_at(&mut self.triangles, self.count);
        for (column, position) in self.positions.iter_mut().zip(positions) {
            position.compress(chosen).store_at(column, self.count);
        }
        self.count += chosen.count_ones() as usize;
    }

    /// The triangle and position of each fragment.
    pub fn iter(&self) -> impl Iterator<Item = (usize, [f32; 2])> {
        (0..self.count)
            .map(|i| (self.triangles[i] as usize, [self.positions[0][i], self.positions[1][i]]))
    }

    #[inline(always)]
    pub(super) fn registers(&self) -> usize {
        self.count.div_ceil(LANES)
    }

    /// Sixteen fragments. Lanes past the last repeat the first of them.
    #[inline(always)]
    pub(super) fn register<S: Simd>(&self, index: usize) -> (I32<S>, [F32<S>; 2]) {
        let start = index * LANES;
        let live = Mask::first(self.count - start);
        (
            live.select(I32::load_at(&self.triangles, start), self.triangles[start]),
            unroll!(axis in 2 => live.select(F32::load_at(&self.positions[axis], start), self.positions[axis][start])),
        )
    }
}

/// Four numbers for each fragment, in the same order.
pub struct Colors([Vec<f32>; 4]);

impl Default for Colors {
    fn default() -> Self {
        Self([column(), column(), column(), column()])
    }
}

impl Colors {
    /// Spreads the colours from `start` on over the chosen lanes, undoing [`Fragments::push`].
    /// The other lanes are zero.
    #[inline(always)]
    pub fn spread<S: Simd>(&self, start: usize, chosen: u16) -> Rgba<S> {
        unroll!(i in 4 => F32::load_at(&self.0[i], start).expand(chosen))
    }

    pub fn get(&self, index: usize) -> [f32; 4] {
        self.0.each_ref().map(|column| column[index])
    }

    #[inline(always)]
    pub(super) fn set_register<S: Simd>(&mut self, index: usize, color: Rgba<S>) {
        for (column, channel) in self.0.iter_mut().zip(color) {
            channel.store_at(column, index * LANES);
        }
    }
}
