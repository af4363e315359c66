//! Moving a line off its edge, so that its own faces do not cut into it.
//!
//! A stroke is flat and faces the camera, so a face that rises from its edge would hide half of it.
//! One bias for all lines would have to suit the steepest face, and would bring hidden lines through
//! thin walls. Here each line is moved along the view's rays by what its own two faces need.
//!
//! ```text
//!   a crease, lifted          a silhouette, moved outwards and sunk          the eye is above
//!    \ ======= /                 ____
//!      \     /                        \
//!        \ /                           |
//!                                     / =====
//! ```
//!
//! The constants count in halves of a line's width.

use glam::{DMat3, DMat4, DVec3, DVec4};

use crate::scene::View;
use crate::scene::transform::vector::unit;

/// The lift that keeps a line clear of the rounding of depths.
const LEAST_LIFT: f64 = 0.3;
/// The further lift of a line on the front of a solid, which may stand on some other surface.
const CONTACT_LIFT: f64 = 2.0;
/// The most lift, which a face that is seen nearly edge on would pass.
const MOST_LIFT: f64 = 12.0;
/// A smooth surface bulges towards the eye inside its silhouette, so the line goes this far outside.
const OUTSET: f64 = 0.8;
/// A silhouette is sunk this far. It then shows only where what is behind it is farther still,
/// which hides the little ones on every bump of a scan.
const SINK: f64 = 16.0;
/// A chain or an object that spans less than this would be a blot, and gets no lines.
const LEAST_SPAN: f64 = 8.0;
/// A line that passes behind the eye is cut where its `w` is this share of the other end's.
const NEAREST: f64 = 1e-6;

/// A line in the view's local space.
pub(super) type LineEnds = [[f32; 3]; 2];

/// Places the lines of one object in one view.
pub(super) struct LinePlacer<'a> {
    view: &'a View,
    local_from_model: DMat4,
    /// About how much that matrix magnifies.
    scale: f64,
    /// Half a line's width in space, where `w = 1`.
    half_width: f64,
}

/// An edge in local space, and the directions that are square to it.
struct SeenEdge {
    ends: [DVec3; 2],
    /// From the edge to the third corner of each face.
    wings: [DVec3; 2],
    /// Across the line in the picture.
    across: DVec3,
    /// Towards the eye, as nearly as can be.
    outwards: DVec3,
}

impl<'a> LinePlacer<'a> {
    pub fn new(view: &'a View, world_from_model: &DMat4, width: f32, size: [u32; 2]) -> Self {
        let local_from_model = view.local_from(world_from_model);
        let linear = DMat3::from_mat4(local_from_model);
        let scale = (0..3).map(|axis| linear.col(axis).length()).fold(0.0, f64::max);
        let half_height = view.clip_from_local.inverse().y_axis.truncate().length();
        let half_width = half_height * f64::from(width) / f64::from(size[1]);
        Self { view, local_from_model, scale: scale / local_from_model.w_axis.w.abs(), half_width }
    }

    /// There is none if the object's matrix flattens it.
    pub fn eye_in_model(&self) -> Option<DVec4> {
        Some(self.local_from_model.inverse() * self.view.eye).filter(|eye| eye.is_finite())
    }

    /// The line of a crease or a border, from a hinge's points and whether each face shows its
    /// front. `span` is the size of its chain.
    pub fn sharp(&self, points: [DVec3; 4], fronts: [bool; 2], span: f64) -> Option<LineEnds> {
        let SeenEdge { ends, wings, across, outwards } = self.see(points, span)?;
        let [first, second] = wings.map(|wing| (wing.dot(outwards), wing.dot(across).abs()));
        let nearer = usize::from(second.0 * first.1 > first.0 * second.1);
        let least = LEAST_LIFT + if fronts[nearer] { CONTACT_LIFT } else { 0.0 };
        Some(ends.map(|end| {
            let (ray, step) = self.at(end);
            // A face that is narrower than the line rises no farther than its third corner.
            let slope = |(rise, run): (f64, f64)| rise / run.max(step) / ray.dot(outwards);
            let lift = (slope(first).max(slope(second)).max(0.0) + LEAST_LIFT).max(least);
            (end + ray * (lift.min(MOST_LIFT) * step)).as_vec3().into()
        }))
    }

    /// The line of a smooth edge at which a surface of size `span` turns away.
    pub fn silhouette(&self, points: [DVec3; 4], span: f64) -> Option<LineEnds> {
        let SeenEdge { ends, wings, across, .. } = self.see(points, span)?;
        let outside = across * -across.dot(wings[0] + wings[1]).signum();
        Some(ends.map(|end| {
            let (ray, step) = self.at(end);
            (end + (outside * OUTSET - ray * SINK) * step).as_vec3().into()
        }))
    }

    /// There is none if the edge is out of view, is seen end on, or is part of something tiny.
    fn see(&self, points: [DVec3; 4], span: f64) -> Option<SeenEdge> {
        let local = points.map(|point| self.local_from_model * point.extend(1.0));
        let [a, b, first, second] = local.map(|point| point.truncate() / point.w);
        let clip = [a, b].map(|end| self.view.clip_from_local * end.extend(1.0));
        // Twice the picture leaves room for the width of a line in the smallest one.
        let is_past = |side: DVec4| clip.iter().all(|end| end.dot(side) > 2.0 * end.w);
        let (least_w, most_w) = (clip[0].w.min(clip[1].w), clip[0].w.max(clip[1].w));
        if local[0].w * local[1].w <= 0.0
            || most_w <= 0.0
            || [DVec4::X, DVec4::NEG_X, DVec4::Y, DVec4::NEG_Y].into_iter().any(is_past)
            || span * self.scale < LEAST_SPAN * self.half_width * least_w
        {
            return None;
        }
        let in_front = |end: DVec3, w: f64, other: DVec3| match NEAREST * most_w - w {
            short if short > 0.0 => end.lerp(other, short / (most_w - w)),
            _ => end,
        };
        let along = unit(b - a)?;
        let across = unit(along.cross(self.at(a).0))?;
        Some(SeenEdge {
            ends: [in_front(a, clip[0].w, b), in_front(b, clip[1].w, a)],
            wings: [first - a, second - a],
            across,
            outwards: across.cross(along),
        })
    }

    /// The unit direction from a point to the eye, and half a line's width there.
    fn at(&self, point: DVec3) -> (DVec3, f64) {
        let (eye, w) = (self.view.eye, self.view.clip_from_local.row(3).dot(point.extend(1.0)));
        ((eye.truncate() - point * eye.w).normalize_or_zero(), self.half_width * w)
    }
}
