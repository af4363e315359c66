//! What goes into the shader and what comes out, packed so that every lane is busy.

use crate::simd::{F32, I32, LANES, Rgba, Simd, unroll};

/// The registers of fragments in a span, which a shading stage handles at a time. What a stage
/// reads then fits in the L1 cache.
pub const SPAN: usize = 16;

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

    /// Whether the chosen lanes would fit.
    #[inline(always)]
    pub fn has_room(&self, chosen: u16) -> bool {
        self.count + chosen.count_ones() as usize <= Self::CAPACITY
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.count = 0;
    }

    /// Appends the chosen lanes.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, chosen: u16, triangles: I32<S>, positions: [F32<S>; 2]) {
        triangles.compress(chosen).store_at(&mut self.triangles.0, self.count);
        for (column, position) in self.positions.iter_mut().zip(positions) {
            position.compress(chosen).store_at(&mut column.0, self.count);
        }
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
        unroll!(i in 4 => F32::load_at(&self.0[i].0, start).expand(chosen))
    }

    pub fn get(&self, index: usize) -> [f32; 4] {
        self.0.each_ref().map(|column| column.0[index])
    }

    #[inline]
    pub fn set(&mut self, index: usize, color: [f32; 4]) {
        self.0.iter_mut().zip(color).for_each(|(column, channel)| column.0[index] = channel);
    }

    #[inline(always)]
    pub fn set_register<S: Simd>(&mut self, index: usize, color: Rgba<S>) {
        for (column, channel) in self.0.iter_mut().zip(color) {
            channel.store_at(&mut column.0, index * LANES);
        }
    }
}
