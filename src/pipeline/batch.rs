//! Fragments on their way to a caller's function, and its answers.
//!
//! That function takes one pixel at a time, and is compiled in the caller's crate. All that comes
//! before and after it is done here in lanes, for any number of attributes.

use super::geometry::Geometry;
use crate::raster::{Edges, Viewport};
use crate::simd::{F32, I32, LANES, Mask, Rgba, Simd, unroll};
use crate::tiles::{Colors, Column, Fragments};

#[derive(Default)]
pub struct Batch {
    pub fragments: Fragments,
    /// `z/w`.
    pub depths: Column<f32>,
    /// The barycentric coordinates of the second and third corners.
    barycentrics: [Column<f32>; 2],
    /// For each of those, its change across and down.
    slopes: [[Column<f32>; 2]; 2],
    /// The sum of the edge functions, which is positive on a triangle's front.
    sums: Column<f32>,
}

impl Batch {
    /// Appends the chosen lanes. Positions are in sixteenths of a pixel.
    #[inline(always)]
    pub fn push<S: Simd>(
        &mut self,
        chosen: u16,
        triangles: I32<S>,
        positions: [F32<S>; 2],
        depths: F32<S>,
    ) {
        depths.compress(chosen).store_at(&mut self.depths.0, self.fragments.count());
        self.fragments.push(chosen, triangles, positions);
    }

    /// Finds where in its triangle each fragment lies.
    pub fn find_barycentrics<S: Simd>(&mut self, geometry: &Geometry<'_>, viewport: &Viewport) {
        S::vectorize(
            #[inline(always)]
            move || {
                self.fragments.pad();
                for register in 0..self.fragments.registers() {
                    let clip = geometry.gather::<S>(self.fragments.triangles(register));
                    let edges = Edges::exact(clip, self.fragments.positions(register), viewport);
                    let (barycentrics, slopes) = (edges.barycentrics(), edges.slopes(viewport));
                    let start = register * LANES;
                    edges.sum().store_at(&mut self.sums.0, start);
                    for i in 0..2 {
                        barycentrics[i + 1].store_at(&mut self.barycentrics[i].0, start);
                        slopes[i][0].store_at(&mut self.slopes[i][0].0, start);
                        slopes[i][1].store_at(&mut self.slopes[i][1].0, start);
                    }
                }
            },
        );
    }

    #[inline]
    pub fn barycentrics(&self, index: usize) -> [f32; 2] {
        unroll!(i in 2 => self.barycentrics[i].0[index])
    }

    #[inline]
    pub fn slopes(&self, index: usize, axis: usize) -> [f32; 2] {
        unroll!(i in 2 => self.slopes[i][axis].0[index])
    }

    #[inline]
    pub fn is_front(&self, index: usize) -> bool {
        self.sums.0[index] > 0.0
    }
}

/// What the fragment function made of each fragment of a batch.
#[derive(Default)]
pub struct Shaded {
    colors: Colors,
    /// 1 for a colour, and 0 if it was discarded.
    kept: Column<i32>,
}

impl Shaded {
    #[inline]
    pub fn set(&mut self, index: usize, color: Option<[f32; 4]>) {
        self.colors.set(index, color.unwrap_or_default());
        self.kept.0[index] = color.is_some().into();
    }

    /// Spreads the colours from `start` on over the chosen lanes, and tells which were kept.
    #[inline(always)]
    pub fn spread<S: Simd>(&self, start: usize, chosen: u16) -> (Rgba<S>, Mask<S>) {
        let kept = I32::<S>::load_at(&self.kept.0, start).expand(chosen);
        (self.colors.spread(start, chosen), kept.gt(0))
    }
}
