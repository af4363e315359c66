//! Widening one line or point.
//!
//! A step of `k` pixels on the screen is a step of `k w` in clip space, for any `w`. Widening is
//! therefore linear, needs no division, and holds for a vertex at infinity as for any other.

use glam::{DMat4, DVec2, DVec3, DVec4, Vec4Swizzles};

use super::Strokes;
use crate::simd::unroll;

/// Draws the strokes of one mesh in one view. Their corners are in the view's local space.
#[derive(Clone)]
pub struct Pen {
    pub local_from_model: DMat4,
    clip_from_local: DMat4,
    /// Half the picture's size in pixels.
    half_size: DVec2,
    half_width: f64,
    /// The steps in local space that move a vertex with `w = 1` half a width right, and up.
    steps: [DVec3; 2],
}

/// A point, or one end of a line.
#[derive(Clone, Copy)]
pub struct End {
    local: DVec4,
    /// Clip x and y, scaled to count pixels from the middle of the picture, and then w.
    screen: DVec3,
    /// Its attributes are those of the first vertex, `share` of the way to the second's.
    pub vertices: [usize; 2],
    pub share: f32,
}

/// The corners of one triangle of a counter-clockwise strip, whose vertices go left, right, left.
#[inline(always)]
pub fn strip_triangle(place: usize) -> [usize; 3] {
    [place + place % 2, place + 1 - place % 2, place + 2]
}

impl Pen {
    pub const POINT_CORNERS: usize = 4;
    pub const MOST_CORNERS: usize = 8;

    /// For strokes that are `width` pixels wide, in a picture of this size.
    pub fn new(
        local_from_model: DMat4,
        clip_from_local: DMat4,
        width: f32,
        size: [u32; 2],
    ) -> Self {
        let (half_size, half_width) =
            (DVec2::from(size.map(f64::from)) / 2.0, f64::from(width) / 2.0);
        let local_from_clip = clip_from_local.inverse();
        let steps =
            [0, 1].map(|axis| local_from_clip.col(axis).xyz() * half_width / half_size[axis]);
        Self { local_from_model, clip_from_local, half_size, half_width, steps }
    }

    /// Times an end's `w`, a bound on how far its corners are from it along each of these `rows`.
    pub fn overhang(&self, rows: [DVec4; 4]) -> [f64; 4] {
        // A cap's corner is at most the root of 2 half widths along each step.
        rows.map(|row| 1.5 * self.steps.iter().map(|&step| row.xyz().dot(step).abs()).sum::<f64>())
    }

    /// A bound on the size of each local coordinate of any corner, given the box around the strokes.
    pub fn local_reach(&self, extent: [[f32; 4]; 2]) -> DVec4 {
        let [centre, reach] = extent.map(|xyzw| DVec4::from(xyzw.map(f64::from)));
        let ends = (self.local_from_model * centre).abs() + self.local_from_model.abs() * reach;
        let w = self.clip_from_local.row(3).abs().dot(ends);
        ends + DVec4::from(self.overhang(DVec4::AXES)) * w
    }

    /// Gives `add` each end of a stroke with the corners there, which together make a strip of
    /// [triangles](strip_triangle). It gives nothing if the stroke cannot show. A point
    /// may come with its `place`, which saves reading that from the mesh.
    #[inline(always)]
    pub fn outline(
        &self,
        strokes: &Strokes<'_>,
        (stroke, place): (usize, Option<&[f32; 3]>),
        mut add: impl FnMut(&End, &[[f32; 4]]),
    ) {
        if let Some(&[a, b]) = strokes.lines.get(stroke) {
            let ends = unroll!(i in 2 => self.end(strokes.positions.get([a, b][i]), [a, b][i]));
            return self.outline_line(ends, add);
        }
        let [vertex, _] = strokes.ends(stroke);
        let point = match place {
            Some(&[x, y, z]) => self.end([x, y, z, 1.0], vertex),
            None => self.end(strokes.positions.get(vertex), vertex),
        };
        if self.may_show(&point, &point) {
            let (right, up) = (DVec2::X, DVec2::Y);
            add(&point, &self.corners(&point, [up - right, -up - right, up + right, right - up]));
        }
    }

    #[inline(always)]
    fn outline_line(&self, [a, b]: [End; 2], mut add: impl FnMut(&End, &[[f32; 4]])) {
        if !self.may_show(&a, &b) {
            return;
        }
        let [a, b] = if a.screen.z > 0.0 { [a, b] } else { [b, a] };
        // `b/w_b - a/w_a` times `w_a w_b`: the way the line leaves `a`, even if `b` is behind.
        let along = b.screen.truncate() * a.screen.z - a.screen.truncate() * b.screen.z;
        let along = along / along.abs().max_element();
        let along = if along.is_finite() { along / along.length() } else { DVec2::X };
        let left = along.perp();
        // Square caps close the corners between lines. They have vertices of their own, since
        // stretching the line instead would sink its near half into any floor that it lies on.
        add(&a, &self.corners(&a, [left - along, -left - along, left, -left]));
        if b.screen.z > 0.0 {
            return add(&b, &self.corners(&b, [left, -left, along + left, along - left]));
        }
        // Where `w = 0` the two sides meet in space, while they stay a width apart on the screen.
        let share = a.screen.z / (a.screen.z - b.screen.z);
        let crossing = End {
            local: a.local * (1.0 - share) + b.local * share,
            screen: DVec3::ZERO,
            vertices: [a.vertices[0], b.vertices[0]],
            share: share as f32,
        };
        add(&crossing, &self.corners(&crossing, [DVec2::ZERO; 4])[..1]);
    }

    #[inline(always)]
    fn end(&self, position: [f32; 4], vertex: u32) -> End {
        let local = self.local_from_model * DVec4::from(unroll!(i in 4 => f64::from(position[i])));
        let screen = (self.clip_from_local * local).xyw() * self.half_size.extend(1.0);
        End { local, screen, vertices: [vertex as usize; 2], share: 0.0 }
    }

    /// False if both ends are behind the eye or past one side of the picture, or one is not finite.
    #[inline(always)]
    fn may_show(&self, a: &End, b: &End) -> bool {
        // A cap reaches half a width times the root of 2.
        let reach = self.half_size + 2.0 * self.half_width;
        let [a_past, b_past] = unroll!(i in 2 => {
            let screen = [a, b][i].screen;
            unroll!(side in 2 => (screen.truncate() * [1.0, -1.0][side]).cmpgt(reach * screen.z))
        });
        let is_outside = (a_past[0] & b_past[0] | a_past[1] & b_past[1]).any();
        (a.screen + b.screen).is_finite() & ((a.screen.z > 0.0) | (b.screen.z > 0.0)) & !is_outside
    }

    /// The corners at `offsets` from an end, counted in half widths on the screen.
    #[inline(always)]
    fn corners(&self, end: &End, offsets: [DVec2; 4]) -> [[f32; 4]; 4] {
        unroll!(i in 4 => {
            let step = (self.steps[0] * offsets[i].x + self.steps[1] * offsets[i].y) * end.screen.z;
            let corner = (end.local.xyz() + step).as_vec3();
            [corner.x, corner.y, corner.z, end.local.w as f32]
        })
    }
}
