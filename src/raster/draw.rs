//! One mesh under one matrix, and where on the screen it can be.

use glam::{DMat4, DVec3, DVec4};

use super::{Clusters, gamma};
use crate::simd::{F32, Simd, V3, unroll};

/// Which triangles are drawn, by their winding on the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Faces {
    Both,
    CounterClockwise,
    Clockwise,
}

/// A matrix in `f32`, applied after moving a pivot to the origin.
///
/// With the pivot at the eye, the subtraction is exact for the vertices near it, which are the ones
/// whose errors would show. A vertex gets the same bits wherever it is transformed.
#[derive(Clone, Copy, Debug)]
pub struct VertexTransform {
    pub pivot: [f32; 3],
    /// They give x, y, z and w.
    pub rows: [[f32; 4]; 4],
}

impl VertexTransform {
    pub fn new(clip_from_model: DMat4, pivot: [f32; 3]) -> Self {
        let translation = clip_from_model * DVec3::from(pivot.map(f64::from)).extend(1.0);
        let rows = DMat4 { w_axis: translation, ..clip_from_model }.transpose().to_cols_array_2d();
        Self { pivot, rows: rows.map(|row| row.map(|entry| entry as f32)) }
    }

    /// A homogeneous position, relative to the pivot.
    #[inline(always)]
    pub fn shift<S: Simd>(&self, position: V3<S>, w: F32<S>) -> V3<S> {
        V3::from(unroll!(i in 3 => -self.pivot[i])).mul_add(w, position)
    }

    #[inline(always)]
    pub fn apply<S: Simd>(&self, position: V3<S>, w: F32<S>) -> [F32<S>; 4] {
        let shifted = self.shift(position, w);
        unroll!(i in 4 => shifted.dot4(w, &self.rows[i]))
    }
}

/// The pixels that a draw can touch, with both ends included, and its nearest depth.
#[derive(Clone, Copy, Debug)]
pub struct ScreenBounds {
    pub first: [u16; 2],
    pub last: [u16; 2],
    pub nearest: f32,
}

/// A mesh as the rasterizer draws it. Its depth is `z/w`, and larger is nearer.
pub struct Draw<'a> {
    pub(super) clusters: &'a Clusters,
    pub transform: VertexTransform,
    pub(super) faces: Faces,
    /// The farthest and nearest depths that are drawn.
    pub(super) depth_range: [f32; 2],
    /// How far rounding can put x, y, z or w outside a box that should hold it.
    pub(super) slack: [f32; 4],
    pub(super) bounds: ScreenBounds,
}

/// Transforming a vertex rounds five times, and a box's centre and reach about ten times each.
const SLACK: f64 = gamma(32) as f64;
/// Past this, scaling to pixels could overflow, so boxes are not trusted at all.
const VAST: f64 = 1e30;

impl<'a> Draw<'a> {
    /// `None` if nothing of the mesh can reach an image of this size.
    pub fn new(
        clusters: &'a Clusters,
        transform: VertexTransform,
        faces: Faces,
        depth_range: [f32; 2],
        size: [u32; 2],
    ) -> Option<Self> {
        clusters.bvh.root?;
        let wide = |values: [f32; 4]| DVec4::from(values.map(f64::from));
        let [centre, reach] = clusters.extent().map(wide);
        let pivot = DVec3::from(transform.pivot.map(f64::from)).extend(0.0);
        let (centre, reach) = (centre - pivot * centre.w, reach + pivot.abs() * reach.w);
        let rows = transform.rows.map(wide);
        let slack = rows.map(|row| match row.abs().dot(centre.abs() + reach) {
            size if size < VAST => size * SLACK + f64::from(f32::MIN_POSITIVE),
            _ => f64::INFINITY,
        });
        let bounds = ClipBox { rows, centre, reach, slack }.bounds(depth_range, size)?;
        let slack = slack.map(|slack| slack as f32);
        Some(Self { clusters, transform, faces, depth_range, slack, bounds })
    }

    /// The same draw with boxes so loose that none is ever culled.
    #[cfg(test)]
    pub fn unculled(
        clusters: &'a Clusters,
        transform: VertexTransform,
        faces: Faces,
        depth_range: [f32; 2],
    ) -> Self {
        let (slack, bounds) = ([f32::INFINITY; 4], ScreenBounds::EVERYWHERE);
        Self { clusters, transform, faces, depth_range, slack, bounds }
    }
}

impl ScreenBounds {
    const EVERYWHERE: Self = Self { first: [0; 2], last: [u16::MAX; 2], nearest: f32::INFINITY };
}

/// A box, and the matrix that takes it to clip space.
struct ClipBox {
    rows: [DVec4; 4],
    centre: DVec4,
    reach: DVec4,
    slack: [f64; 4],
}

impl ClipBox {
    /// The least and greatest value over the box of one coordinate less `slope * w`.
    fn range(&self, axis: usize, slope: f64) -> [f64; 2] {
        let row = self.rows[axis] - self.rows[3] * slope;
        let reach = row.abs().dot(self.reach) + self.slack[axis] + self.slack[3] * slope.abs();
        let centre = row.dot(self.centre);
        [centre - reach, centre + reach]
    }

    fn bounds(&self, [far, near]: [f32; 2], size: [u32; 2]) -> Option<ScreenBounds> {
        if !self.slack.iter().all(|slack| slack.is_finite()) {
            return Some(ScreenBounds::EVERYWHERE);
        }
        let [w_low, w_high] = self.range(3, 0.0);
        if w_low <= 0.0 {
            let is_beside =
                |axis| self.range(axis, 1.0)[0] > 0.0 || self.range(axis, -1.0)[1] < 0.0;
            return (w_high > 0.0 && !is_beside(0) && !is_beside(1))
                .then_some(ScreenBounds::EVERYWHERE);
        }
        // `x/w` is bounded as its distance from the centre's own. Dividing the range of `x` by that
        // of `w` would be far looser for a box off to one side.
        let (over_centre, over_low) = (2.0 / (w_low + w_high), 1.0 / w_low);
        let mut pixels = [[0; 2]; 2];
        for (axis, downwards) in [1.0, -1.0].into_iter().enumerate() {
            let middle = self.rows[axis].dot(self.centre) * over_centre;
            let [low, high] = self.range(axis, middle);
            let (side, spread) = (f64::from(size[axis]), high.max(-low) * over_low);
            let ends = [-spread, spread].map(|end| (middle * downwards + end + 1.0) * side / 2.0);
            if ends[1] < 0.0 || ends[0] > side {
                return None;
            }
            pixels[axis] = ends.map(|end| end as u16);
        }
        let [z_low, z_high] = self.range(2, 0.0);
        let nearest = (z_high / if z_high > 0.0 { w_low } else { w_high }) as f32;
        let farthest = (z_low / if z_low > 0.0 { w_high } else { w_low }) as f32;
        let [first, last] = [0, 1].map(|end| [pixels[0][end], pixels[1][end]]);
        (nearest >= far && farthest <= near).then_some(ScreenBounds { first, last, nearest })
    }
}
