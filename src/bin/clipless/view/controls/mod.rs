//! The camera controls: plain functions from one camera to the next.
//!
//! A camera moves as a rigid body and keeps its lens, so the first pixel of a drag never makes the
//! picture jump. A move that would leave no usable camera gives `None`.

#[cfg(test)]
mod tests;

use std::f64::consts::FRAC_PI_2;

use clipless::{Camera, Projection, Transform};
use glam::{DQuat, DVec2, DVec3};

use super::sight::Sight;

/// Half a turn takes a drag of 600 pixels.
const ORBIT_PER_PIXEL: f64 = 0.3_f64.to_radians();
/// Turning the head moves the whole picture, so it is slower.
const LOOK_PER_PIXEL: f64 = 0.15_f64.to_radians();
/// This many notches of the wheel double the size of things.
pub const NOTCHES_TO_DOUBLE: f64 = 5.0;
/// How long it takes to fly as far as the pivot.
const SECONDS_TO_PIVOT: f64 = 2.0;
/// Axes this near to perpendicular count as such. Models store their cameras' rotations as `f32`.
const SQUARE: f64 = 64.0 * f32::EPSILON as f64;
/// The field of view for a camera that has never had one, in degrees.
const USUAL_FOV: f64 = 40.0;

/// A camera in the world, and what it turns about.
#[derive(Clone, Debug)]
pub struct Rig {
    pub camera: Camera,
    /// The centre of an orbit.
    pivot: DVec3,
    /// The vertical that the camera turns about, so that the horizon stays level.
    pole: DVec3,
    /// The field of view to return to from a parallel projection.
    fov: f64,
}

impl Rig {
    /// Takes hold of a camera that has no parent, given a small depth pass of what it sees.
    pub fn new(camera: Camera, depths: &[f32]) -> Option<Self> {
        let sight = Sight::of(&camera)?;
        let (pivot, pole) = (find_pivot(&camera, &sight, depths), find_pole(&camera, &sight));
        Some(Self { camera, pivot, pole, fov: USUAL_FOV })
    }

    /// Takes hold of a camera that was fitted to the scene, and so looks at its middle with +y up.
    pub fn fitted(camera: Camera) -> Option<Self> {
        Self::new(camera, &[]).map(|rig| Self { pole: DVec3::Y, ..rig })
    }

    /// Goes round the pivot, so that the near side of the scene follows a drag.
    pub fn orbit(&self, pixels: [f64; 2]) -> Option<Self> {
        self.turn(DVec2::from(pixels) * ORBIT_PER_PIXEL, self.pivot)
    }

    /// Turns on the spot, towards a drag.
    pub fn look(&self, pixels: [f64; 2]) -> Option<Self> {
        let flyer = self.for_flight()?;
        flyer.turn(DVec2::from(pixels) * LOOK_PER_PIXEL, Sight::of(&flyer.camera)?.eye?)
    }

    /// Slides sideways, so that what is as far as the pivot stays under the pointer.
    pub fn pan(&self, pixels: [f64; 2], size: [u32; 2]) -> Option<Self> {
        let sight = Sight::at_size(&self.camera, size)?;
        self.shift(-sight.step(pixels.into(), sight.depth(self.pivot)))
    }

    /// Makes things larger: a perspective camera nears the pivot, and a parallel one narrows.
    pub fn zoom(&self, notches: f64) -> Option<Self> {
        let (sight, factor) = (Sight::of(&self.camera)?, libm::exp2(-notches / NOTCHES_TO_DOUBLE));
        let mut rig = self.clone();
        match (&mut rig.camera.projection, sight.eye) {
            (Projection::Orthographic { height } | Projection::Planar { height, .. }, _) => {
                *height *= factor;
            }
            (Projection::Matrix(matrix), None) => {
                *matrix = matrix.then(Transform::scale([factor.recip(), factor.recip(), 1.0]));
            }
            _ => {}
        }
        match (sight.eye, rig.camera.projection) {
            (Some(eye), Projection::Matrix(_)) => {
                rig = Self { pivot: self.pivot, ..rig.shift((eye - self.pivot) * (factor - 1.0))? };
            }
            (Some(_), _) => rig.move_points(|point| self.pivot + (point - self.pivot) * factor),
            (None, _) => {}
        }
        rig.checked().filter(Self::has_room)
    }

    /// Moves right, up and ahead for so many seconds, at a pace that suits the pivot's distance.
    pub fn fly(&self, [right, up, ahead]: [f64; 3]) -> Option<Self> {
        let flyer = self.for_flight()?;
        let sight = Sight::of(&flyer.camera)?;
        let way = sight.right * right + flyer.pole * up + sight.ahead * ahead;
        flyer.shift(way * sight.depth(flyer.pivot) / SECONDS_TO_PIVOT)
    }

    /// Goes from perspective to orthographic or back. Things at the pivot keep their size.
    pub fn switch_projection(&self) -> Option<Self> {
        let sight = Sight::of(&self.camera)?;
        if sight.eye.is_none() {
            return self.in_perspective(&sight, self.fov);
        }
        let depth = sight.depth(self.pivot);
        let projection = Projection::Orthographic { height: sight.height(depth) };
        Self { fov: self.fov_of(&sight), ..self.clone() }.with_lens(projection, &sight, depth)
    }

    /// A camera that sees right up to its eye, which a parallel one has not got, and a matrix's
    /// own near plane would hide.
    fn for_flight(&self) -> Option<Self> {
        let sight = Sight::of(&self.camera)?;
        let mut rig = match (sight.eye, self.camera.projection) {
            (None, _) => self.in_perspective(&sight, self.fov)?,
            (_, Projection::Matrix(_)) => self.in_perspective(&sight, self.fov_of(&sight))?,
            _ => self.clone(),
        };
        rig.camera.near = None;
        Some(rig)
    }

    fn fov_of(&self, sight: &Sight) -> f64 {
        match self.camera.projection {
            Projection::Perspective { fov } => fov,
            _ => 2.0 * libm::atan(sight.height(1.0) / 2.0).to_degrees(),
        }
    }

    fn in_perspective(&self, sight: &Sight, fov: f64) -> Option<Self> {
        let height = sight.height(sight.depth(self.pivot));
        let distance = height / 2.0 / libm::tan(fov.to_radians() / 2.0);
        let mut rig = self.clone();
        // They were measured from the eye, which is about to move.
        (rig.camera.near, rig.camera.far) = (None, None);
        rig.with_lens(Projection::Perspective { fov }, sight, distance)
    }

    /// Looks the way that `sight` does, straight at the pivot from this distance.
    fn with_lens(mut self, projection: Projection, sight: &Sight, distance: f64) -> Option<Self> {
        self.camera.projection = projection;
        self.camera.eye = (self.pivot - sight.ahead * distance).extend(1.0).into();
        self.camera.target = self.pivot.into();
        self.camera.up = sight.up.into();
        self.checked()
    }

    /// Turns to the right and downwards by these angles, but no further than straight up or down.
    fn turn(&self, angles: DVec2, centre: DVec3) -> Option<Self> {
        let sight = Sight::of(&self.camera)?;
        let pitch = libm::atan2(sight.ahead.dot(self.pole), sight.up.dot(self.pole));
        let tilt = (pitch - angles.y).clamp(-FRAC_PI_2, FRAC_PI_2) - pitch;
        let turn = DQuat::from_axis_angle(self.pole, -angles.x)
            * DQuat::from_axis_angle(sight.ahead.cross(sight.up).normalize(), tilt);
        let turned = |direction: [f64; 3]| (turn * DVec3::from(direction)).to_array();

        let mut rig = self.clone();
        rig.move_points(|point| centre + turn * (point - centre));
        if let [x, y, z, 0.0] = rig.camera.eye {
            rig.camera.eye[..3].copy_from_slice(&turned([x, y, z]));
        }
        if let Projection::Planar { normal: Some(normal), .. } = &mut rig.camera.projection {
            *normal = turned(*normal);
        }
        rig.camera.up = turned(rig.camera.up);
        rig.checked()
    }

    fn shift(&self, offset: DVec3) -> Option<Self> {
        let mut rig = self.clone();
        rig.move_points(|point| point + offset);
        rig.checked()
    }

    /// Moves the pivot, the target, and the eye unless that is at infinity.
    fn move_points(&mut self, to: impl Fn(DVec3) -> DVec3) {
        let [x, y, z, w] = self.camera.eye;
        if w != 0.0 {
            self.camera.eye = to(DVec3::new(x, y, z) / w).extend(1.0).into();
        }
        self.camera.target = to(self.camera.target.into()).into();
        self.pivot = to(self.pivot);
    }

    /// Refuses a camera that cannot be drawn. A level one gets the pole as its `up`, which says
    /// the same more plainly, and stops rounding from tipping it over a long drag.
    fn checked(mut self) -> Option<Self> {
        /// The sine of about a degree. Nearer the pole than that, it is a poor guide to the top.
        const CLEAR_OF_POLE: f64 = 1.0 / 64.0;
        let sight = Sight::of(&self.camera)?;
        let is_level =
            sight.right.dot(self.pole).abs() < SQUARE && sight.up.dot(self.pole) > CLEAR_OF_POLE;
        if is_level && !matches!(self.camera.projection, Projection::Matrix(_)) {
            self.camera.up = self.pole.into();
        }
        Some(self)
    }

    /// Whether the view is wide enough for `f64` to steer in, and its size fits an `f32` well.
    fn has_room(&self) -> bool {
        /// A pixel of the largest window is then still some hundred roundings wide.
        const STEPS_ACROSS: f64 = (1 << 20) as f64;
        const LARGEST: f64 = 1e30;
        let rounding = self.pivot.abs().max_element() * f64::EPSILON;
        let heights = (rounding * STEPS_ACROSS).max(LARGEST.recip())..LARGEST;
        Sight::of(&self.camera).is_some_and(|it| heights.contains(&it.height(it.depth(self.pivot))))
    }
}

/// The target, if it lies among the things in view. Often it only gives a direction, as for a
/// model's camera or one that faces the horizon; then the pivot is as far as most things are.
fn find_pivot(camera: &Camera, sight: &Sight, depths: &[f32]) -> DVec3 {
    let surfaces = depths.iter().filter(|depth| depth.is_finite() && **depth != 0.0);
    let mut depths: Vec<f64> = surfaces.map(|&depth| depth.into()).collect();
    depths.sort_by(f64::total_cmp);

    let target = DVec3::from(camera.target);
    let aim = sight.depth(target);
    let reach = if sight.eye.is_some() { aim / 2.0 } else { sight.height(aim) };
    let is_near_something = depths.iter().any(|depth| (depth - aim).abs() <= reach);
    // A floor that runs to the horizon has something at every distance.
    let is_remote = |median: f64| sight.eye.is_some() && aim > 4.0 * median;
    match depths.get(depths.len() / 2) {
        Some(&median) if !is_near_something || is_remote(median) => sight.middle(median),
        _ if !matches!(camera.projection, Projection::Matrix(_)) => target,
        _ => sight.middle(if sight.eye.is_some() && aim <= 0.0 { 1.0 } else { aim }),
    }
}

/// The world's axis that the camera is level about, or else the camera's own top.
fn find_pole(camera: &Camera, sight: &Sight) -> DVec3 {
    let own = DVec3::from(camera.up).normalize_or(sight.up);
    // From above, `up` only says which way the picture is turned.
    let is_from_above = sight.ahead.abs_diff_eq(DVec3::NEG_Y, SQUARE) && own == DVec3::NEG_Z;
    let is_axis = own.abs().max_element() == 1.0 && !is_from_above;
    let mut guesses = is_axis.then_some(own).into_iter().chain([DVec3::Y, DVec3::Z, own]);
    let level = guesses.find(|pole| sight.right.dot(*pole).abs() < SQUARE);
    let pole = level.unwrap_or(sight.up);
    // Subtracting from zero gives no -0 to print.
    if sight.up.dot(pole) < -SQUARE { DVec3::ZERO - pole } else { pole }
}
