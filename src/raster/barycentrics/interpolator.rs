//! One triangle's barycentrics at many pixels, a pixel at a time, in `f64`.

use glam::DVec3;

use crate::raster::rule;
use crate::simd::unroll;

/// When the edge functions' sum is this small beside their coefficients, `f64` has fewer bits left
/// than the `f32` result needs.
const CANCELLED: f64 = 1.0 / (1_u64 << 27) as f64;

/// [`rule::interpolate`], with the work that does not depend on the ray done once.
#[derive(Clone, Copy, Debug)]
pub struct Interpolator {
    triangle: rule::Triangle,
    edges: [DVec3; 3],
    orientation: f64,
    least_sum: f64,
}

impl Interpolator {
    #[inline]
    pub fn new(corners: [[f32; 4]; 3]) -> Self {
        let triangle = unroll!(i in 3 => unroll!(axis in [0, 1, 3] => corners[i][axis]));
        let [a, b, c] =
            unroll!(i in 3 => DVec3::from(unroll!(axis in 3 => f64::from(triangle[i][axis]))));
        let edges = [b.cross(c), c.cross(a), a.cross(b)];
        let least_sum =
            (edges[0].abs() + edges[1].abs() + edges[2].abs()).element_sum() * CANCELLED;
        Self { triangle, edges, orientation: rule::orientation(&triangle), least_sum }
    }

    /// The corners' barycentrics and the positive `w` at a covered sample.
    #[inline(always)]
    pub fn at(&self, [x, y, z]: rule::Ray) -> ([f64; 3], f64) {
        let mut edges =
            unroll!(i in 3 => self.edges[i].x * x + self.edges[i].y * y + self.edges[i].z * z);
        if (edges[0] + edges[1] + edges[2]).abs() <= self.least_sum * z {
            edges = unroll!(corner in 3 => self.ask_the_rule(corner, x, y, z));
        }
        let scale = 1.0 / (edges[0] + edges[1] + edges[2]);
        let barycentrics = unroll!(i in 3 => edges[i] * scale);
        (
            unroll!(i in 3 => if barycentrics[i] > 0.0 { barycentrics[i] } else { 0.0 }),
            self.orientation * z * scale,
        )
    }

    /// One edge function, from the rule. Passing it an array instead of three numbers would make
    /// the caller keep the ray in memory, even when this is not called.
    #[cold]
    #[inline(never)]
    fn ask_the_rule(&self, corner: usize, x: f64, y: f64, z: f64) -> f64 {
        rule::edges(&self.triangle, [x, y, z])[corner]
    }
}

/// What has been worked out for the triangles met lately. Neighbouring pixels mostly share a few.
pub struct TriangleCache<T>(Vec<Option<([i32; 2], T)>>);

impl<T: Clone> Default for TriangleCache<T> {
    fn default() -> Self {
        Self(vec![None; 1 << u8::BITS])
    }
}

impl<T> TriangleCache<T> {
    /// What is kept for a triangle of a draw, or else what `work_out` gives.
    #[inline(always)]
    pub fn get(&mut self, key @ [draw, triangle]: [i32; 2], work_out: impl FnOnce() -> T) -> &T {
        // Fibonacci hashing: the top bits of the product depend on every bit of the key.
        let hash = (triangle as u32 ^ (draw as u32) << 16).wrapping_mul(0x9e37_79b9);
        let slot = &mut self.0[usize::from(hash.to_be_bytes()[0])];
        slot.take_if(|(other, _)| *other != key);
        &slot.get_or_insert_with(|| (key, work_out())).1
    }
}
