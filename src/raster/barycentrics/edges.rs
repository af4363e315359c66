//! The edge functions of sixteen triangles at one point of each, and the barycentrics that they give.
//!
//! The visibility buffer keeps only a triangle's index, so its edge functions are found again here, with the
//! origin on the point's own ray. Each is then just its constant term.

use super::Varying;
use crate::raster::{Viewport, rule};
use crate::simd::{F32, Lanes, Mask, Simd, set_bits, unroll};

/// When the edge functions' sum is this small beside their terms, rounding has taken half its bits.
const CANCELLED: f32 = 1.0 / (1 << 12) as f32;
/// Sums outside this range may have overflowed or lost bits to underflow.
const SAFE_SUM: [f32; 2] = [1e-30, 1e30];

/// The clip-space x, y and w of each corner.
pub type Clip<S> = [[F32<S>; 3]; 3];

/// A triangle's three edge functions. Each is opposite its corner, and has its slopes along `x/w`
/// and `y/w`.
#[derive(Clone, Copy)]
pub struct Edges<S: Simd>([Varying<S>; 3]);

impl<S: Simd> Edges<S> {
    /// The edge functions at `screen`, and the lanes in which `f32` was enough for them. Whatever of
    /// them a kernel does not read costs it nothing.
    #[inline(always)]
    pub fn at(clip: Clip<S>, screen: [F32<S>; 2]) -> (Self, Mask<S>) {
        let w = unroll!(i in 3 => clip[i][2]);
        let [x, y] =
            unroll!(axis in 2 => unroll!(i in 3 => w[i].mul_add(-screen[axis], clip[i][axis])));
        let terms = unroll!(i in 3 => x[(i + 2) % 3] * y[(i + 1) % 3]);
        let edges = unroll!(i in 3 => {
            let (j, k) = ((i + 1) % 3, (i + 2) % 3);
            let slopes = [y[j].mul_add(w[k], -(y[k] * w[j])), w[j].mul_add(x[k], -(w[k] * x[j]))];
            Varying { value: x[j].mul_add(y[k], -terms[i]), slopes }
        });
        let sum = Self(edges).sum().abs();
        let least =
            (terms[0].abs() + terms[1].abs() + terms[2].abs()).mul_add(CANCELLED, SAFE_SUM[0]);
        (Self(edges), sum.gt(least) & sum.lt(SAFE_SUM[1]))
    }

    /// The edge functions at a position in sixteenths of a pixel, by the rule itself where `f32` is not enough.
    #[inline(always)]
    pub fn exact(clip: Clip<S>, position: [F32<S>; 2], viewport: &Viewport) -> Self {
        let (Self(edges), is_certain) = Self::at(clip, viewport.screen(position));
        if is_certain.all() {
            return Self(edges);
        }
        let mut edges = unroll!(i in 3 => [edges[i].value.lanes(), edges[i].slopes[0].lanes(), edges[i].slopes[1].lanes()]);
        let clip = unroll!(i in 3 => unroll!(axis in 3 => clip[i][axis].lanes()));
        let position = unroll!(axis in 2 => position[axis].lanes());
        ask_the_rule(&mut edges, !is_certain.bits(), &clip, &position, viewport.size);
        Self(unroll!(i in 3 => Varying {
            value: F32::load(&edges[i][0]),
            slopes: unroll!(axis in 2 => F32::load(&edges[i][axis + 1])),
        }))
    }

    /// Positive where the corners run counter-clockwise.
    #[inline(always)]
    pub fn sum(&self) -> F32<S> {
        self.0[0].value + self.0[1].value + self.0[2].value
    }

    /// The perspective-correct barycentric coordinates. This is the one division.
    #[inline(always)]
    pub fn barycentrics(&self) -> [F32<S>; 3] {
        let inverse = 1.0 / self.sum();
        unroll!(i in 3 => (self.0[i].value * inverse).clamp(0.0, 1.0))
    }

    /// How the barycentrics of the second and third corners change over a pixel across and down.
    #[inline(always)]
    pub fn slopes(&self, viewport: &Viewport) -> [[F32<S>; 2]; 2] {
        let (Self(edges), barycentrics, inverse) = (self, self.barycentrics(), 1.0 / self.sum());
        unroll!(i in [1, 2] => unroll!(axis in 2 => {
            let of_sum = -(edges[0].slopes[axis] + edges[1].slopes[axis] + edges[2].slopes[axis]);
            of_sum.mul_add(barycentrics[i], edges[i].slopes[axis]) * (inverse * viewport.pixel()[axis])
        }))
    }
}

#[cold]
#[inline(never)]
fn ask_the_rule(
    edges: &mut [[Lanes<f32>; 3]; 3],
    lanes: u16,
    clip: &[[Lanes<f32>; 3]; 3],
    position: &[Lanes<f32>; 2],
    size: [u32; 2],
) {
    for lane in set_bits(lanes) {
        let triangle = clip.each_ref().map(|corner| corner.each_ref().map(|values| values[lane]));
        let ray = rule::ray(position.each_ref().map(|values| f64::from(values[lane])), size);
        let rays = [ray, [ray[2], 0.0, 0.0], [0.0, ray[2], 0.0]];
        let found = rays.map(|ray| rule::edges(&triangle, ray));
        let scale = 1.0 / found[0].iter().sum::<f64>().abs();
        for (corner, edge) in edges.iter_mut().enumerate() {
            for (part, values) in edge.iter_mut().enumerate() {
                values[lane] = (found[part][corner] * scale) as f32;
            }
        }
    }
}
