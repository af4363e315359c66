//! One mesh under one matrix, and where on the screen it can be.

use std::array::from_fn;

use glam::{DVec3, DVec4};

use super::bvh::Bvh;
use super::clusters::Cluster;
use super::{Clusters, Pen, StrokeClusters, Strokes, VertexTransform, gamma};

/// Which triangles are drawn, by their winding on the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Faces {
    Both,
    CounterClockwise,
    Clockwise,
}

/// The pixels that a draw can touch, with both ends included, and its nearest depth.
#[derive(Clone, Copy, Debug)]
pub struct ScreenBounds {
    pub first: [u16; 2],
    pub last: [u16; 2],
    pub nearest: f32,
}

/// What of a mesh is drawn.
#[derive(Clone, Copy)]
pub enum Primitives<'a> {
    Triangles(&'a Clusters),
    Strokes(&'a StrokeClusters, Strokes<'a>, &'a Pen),
}

/// A mesh as the rasterizer draws it. Its depth is `z/w`, and larger is nearer.
pub struct Draw<'a> {
    pub(super) leaves: Leaves<'a>,
    pub(super) bvh: &'a Bvh,
    /// From the BVH's space to clip space.
    pub(super) box_transform: VertexTransform,
    pub(super) faces: Faces,
    /// The farthest and nearest depths that are drawn.
    pub(super) depth_range: [f32; 2],
    /// How far rounding can put x, y, z or w outside a box that should hold it.
    pub(super) slack: [f32; 4],
    /// Times the box's greatest `w`, how much farther the width of a stroke can.
    pub(super) overhang: [f32; 4],
    pub bounds: ScreenBounds,
}

/// What a draw's BVH leads to.
pub(super) enum Leaves<'a> {
    Triangles(&'a [Cluster]),
    Strokes(Box<StrokeLeaves<'a>>),
}

impl Leaves<'_> {
    /// Hints that a leaf will soon be drawn.
    #[inline(always)]
    pub fn prefetch(&self, leaf: u32) {
        match self {
            Self::Triangles(clusters) => clusters[leaf as usize].prefetch(),
            Self::Strokes(leaves) => leaves.clusters.prefetch(leaf, &leaves.strokes),
        }
    }
}

pub(super) struct StrokeLeaves<'a> {
    pub clusters: &'a StrokeClusters,
    pub strokes: Strokes<'a>,
    pub pen: &'a Pen,
    /// From the corners that the pen gives to clip space.
    transform: VertexTransform,
}

/// Transforming a vertex rounds five times, and a box's centre and reach about ten times each.
const SLACK: f64 = gamma(32) as f64;
/// Past this, scaling to pixels could overflow, so boxes are not trusted at all.
const VAST: f64 = 1e30;

impl<'a> Draw<'a> {
    /// `None` if none of the primitives can reach a picture of this size. `transform` takes the
    /// triangles' vertices to clip space, or the corners that the pen gives.
    pub fn new(
        primitives: Primitives<'a>,
        transform: VertexTransform,
        faces: Faces,
        depth_range: [f32; 2],
        size: [u32; 2],
    ) -> Option<Self> {
        let mut draw = Self::unculled(primitives, transform, faces, depth_range);
        draw.bvh.root?;
        let [centre, reach] = draw.bvh.extent.map(wide);
        let pivot = DVec3::from(draw.box_transform.pivot.map(f64::from)).extend(0.0);
        let (centre, reach) = (centre - pivot * centre.w, reach + pivot.abs() * reach.w);
        let rows = draw.box_transform.rows.map(wide);
        let (mut terms, mut overhang) =
            (rows.map(|row| row.abs().dot(centre.abs() + reach)), [0.0; 4]);
        if let Primitives::Strokes(clusters, _, pen) = primitives {
            // Their corners are rounded in local space, and again on the way from there.
            let (rows, reach) = (transform.rows.map(wide), pen.local_reach(clusters.extent()));
            terms = from_fn(|i| terms[i] + rows[i].abs().dot(reach));
            overhang = pen.overhang(rows);
        }
        let slack = terms.map(|size| match size < VAST {
            true => size * SLACK + f64::from(f32::MIN_POSITIVE),
            false => f64::INFINITY,
        });
        let whole =
            ClipBox { rows, centre, reach, slack: from_fn(|i| slack[i] + overhang[i] * terms[3]) };
        draw.bounds = whole.bounds(depth_range, size)?;
        [draw.slack, draw.overhang] = [slack, overhang].map(|xyzw| xyzw.map(|one| one as f32));
        Some(draw)
    }

    /// The same draw with boxes so loose that none is ever culled.
    #[inline]
    pub fn unculled(
        primitives: Primitives<'a>,
        transform: VertexTransform,
        faces: Faces,
        depth_range: [f32; 2],
    ) -> Self {
        let (leaves, bvh, box_transform) = match primitives {
            Primitives::Triangles(Clusters { list, bvh }) => {
                (Leaves::Triangles(list), bvh, transform)
            }
            Primitives::Strokes(clusters, strokes, pen) => {
                let [[x, y, z, _], _] = clusters.extent();
                let clip_from_model = transform.matrix() * pen.local_from_model;
                let leaves = Box::new(StrokeLeaves { clusters, strokes, pen, transform });
                (
                    Leaves::Strokes(leaves),
                    &clusters.bvh,
                    VertexTransform::new(clip_from_model, [x, y, z]),
                )
            }
        };
        let (slack, overhang, bounds) = ([f32::INFINITY; 4], [0.0; 4], ScreenBounds::EVERYWHERE);
        Self { leaves, bvh, box_transform, faces, depth_range, slack, overhang, bounds }
    }

    /// From the vertices of the draw's clusters to clip space.
    #[inline(always)]
    pub(super) fn transform(&self) -> &VertexTransform {
        match &self.leaves {
            Leaves::Triangles(_) => &self.box_transform,
            Leaves::Strokes(leaves) => &leaves.transform,
        }
    }
}

#[inline]
fn wide(values: [f32; 4]) -> DVec4 {
    values.map(f64::from).into()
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
