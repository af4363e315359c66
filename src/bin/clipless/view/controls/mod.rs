//! The camera controls: plain functions from one camera to the next.
//!
//! A camera moves as a rigid body and keeps its lens, so the first pixel of a drag never makes the
//! picture jump. A move that would leave no usable camera gives `None`.

mod pivot;
#[cfg(test)]
mod tests;

use std::f64::consts::FRAC_PI_2;

use clipless::{Camera, Projection, Transform};
use glam::{DQuat, DVec2, DVec3, DVec4};

use self::pivot::{PERPENDICULAR, find_pivot, find_pole};
use super::camera_frame::CameraFrame;

/// Half a turn takes a drag of 600 pixels.
const ORBIT_PER_PIXEL: f64 = 0.3_f64.to_radians();
/// The pixels of orbiting over which a fitted camera backs off, to give the scene room to turn.
const RETREAT_PIXELS: f64 = 60.0;
/// Looking around moves the whole picture, so it turns more slowly than an orbit.
const LOOK_PER_PIXEL: f64 = 0.15_f64.to_radians();
/// This many notches of the wheel double the size of things.
pub const NOTCHES_TO_DOUBLE: f64 = 5.0;
/// The seconds that it takes to fly as far as the pivot.
const SECONDS_TO_PIVOT: f64 = 2.0;
/// The field of view for a camera that has never had one, in degrees.
const USUAL_FOV: f64 = 40.0;

/// A camera in the world, and what it turns about.
#[derive(Clone, Debug)]
pub struct CameraRig {
    pub camera: Camera,
    /// The centre of an orbit.
    pivot: DVec3,
    /// The vertical that the camera turns about, so that the horizon stays level.
    pole: DVec3,
    /// The field of view to return to from a parallel projection.
    fov: f64,
    /// The camera that an orbit is backing off to, and the pixels of drag until it is there.
    /// Any other move ends the retreat.
    retreat: Option<(Camera, f64)>,
}

impl CameraRig {
    /// Takes control of a camera that has no parent. `depths` is a small depth pass of what it
    /// sees, from which the pivot is chosen.
    pub fn new(camera: Camera, depths: &[f32]) -> Option<Self> {
        let frame = CameraFrame::of(&camera)?;
        let (pivot, pole) = (find_pivot(&camera, &frame, depths), find_pole(&camera, &frame));
        Some(Self { camera, pivot, pole, fov: USUAL_FOV, retreat: None })
    }

    /// Takes control of a camera that was fitted to the scene. `turntable` looks the same way, but
    /// at the scene's middle, and from far enough to see all of it from any side.
    ///
    /// A fit is tight, and suits only its own direction: turned as it is, the camera would soon
    /// lose the ends of a long model. So it moves to the turntable's place as an orbit begins.
    pub fn fitted(camera: Camera, turntable: Camera) -> Option<Self> {
        let (pivot, retreat) = (turntable.target.into(), Some((turntable, RETREAT_PIXELS)));
        Some(Self { pivot, retreat, ..Self::new(camera, &[])? })
    }

    /// Makes +y the vertical, which a camera that looks straight up or down does not tell.
    pub fn with_y_up(self) -> Self {
        Self { pole: DVec3::Y, ..self }
    }

    /// Goes round the pivot, so that the near side of the scene follows a drag.
    pub fn orbit(&self, pixels: [f64; 2]) -> Option<Self> {
        let drag = DVec2::from(pixels);
        let mut rig = self.turn(drag * ORBIT_PER_PIXEL, self.pivot)?;
        if let Some((goal, pixels_left)) = self.retreat.clone() {
            let goal =
                Self { camera: goal, ..self.clone() }.turn(drag * ORBIT_PER_PIXEL, self.pivot)?;
            let share = (drag.length() / pixels_left).min(1.0);
            approach(&mut rig.camera, &goal.camera, share);
            rig.retreat = (share < 1.0).then(|| (goal.camera, pixels_left - drag.length()));
        }
        Some(rig)
    }

    /// Turns on the spot, towards a drag.
    pub fn look(&self, pixels: [f64; 2]) -> Option<Self> {
        let flyer = self.for_flight()?;
        flyer.turn(DVec2::from(pixels) * LOOK_PER_PIXEL, CameraFrame::of(&flyer.camera)?.eye?)
    }

    /// Slides sideways, so that what is as far as the pivot stays under the pointer.
    pub fn pan(&self, pixels: [f64; 2], size: [u32; 2]) -> Option<Self> {
        let frame = CameraFrame::at_size(&self.camera, size)?;
        self.shift(-frame.step(pixels.into(), frame.depth(self.pivot)))
    }

    /// Makes things larger: a perspective camera nears the pivot, and a parallel one narrows.
    pub fn zoom(&self, notches: f64) -> Option<Self> {
        let (frame, factor) =
            (CameraFrame::of(&self.camera)?, libm::exp2(-notches / NOTCHES_TO_DOUBLE));
        let mut rig = self.clone();
        match (&mut rig.camera.projection, frame.eye) {
            (Projection::Orthographic { height } | Projection::Planar { height, .. }, _) => {
                *height *= factor;
            }
            (Projection::Matrix(matrix), None) => {
                *matrix = matrix.then(Transform::scale([factor.recip(), factor.recip(), 1.0]));
            }
            _ => {}
        }
        match (frame.eye, rig.camera.projection) {
            (Some(eye), Projection::Matrix(_)) => {
                rig = Self { pivot: self.pivot, ..rig.shift((eye - self.pivot) * (factor - 1.0))? };
            }
            (Some(_), _) => rig.move_points(|point| self.pivot + (point - self.pivot) * factor),
            (None, _) => {}
        }
        rig.checked().filter(Self::is_in_zoom_range)
    }

    /// Moves right, up and ahead for so many seconds, at a pace that suits the pivot's distance.
    pub fn fly(&self, [right, up, ahead]: [f64; 3]) -> Option<Self> {
        let flyer = self.for_flight()?;
        let frame = CameraFrame::of(&flyer.camera)?;
        let way = frame.right * right + flyer.pole * up + frame.ahead * ahead;
        flyer.shift(way * frame.depth(flyer.pivot) / SECONDS_TO_PIVOT)
    }

    /// Goes from perspective to orthographic or back. Things at the pivot keep their size.
    pub fn switch_projection(&self) -> Option<Self> {
        let frame = CameraFrame::of(&self.camera)?;
        if frame.eye.is_none() {
            return self.in_perspective(&frame, self.fov);
        }
        let depth = frame.depth(self.pivot);
        let projection = Projection::Orthographic { height: frame.height(depth) };
        Self { fov: self.fov_of(&frame), ..self.clone() }.with_lens(projection, &frame, depth)
    }

    /// This camera, made to see right up to its eye. A parallel camera has no eye, and a matrix
    /// may hold a near plane, so both become ordinary perspective cameras.
    fn for_flight(&self) -> Option<Self> {
        let frame = CameraFrame::of(&self.camera)?;
        let mut rig = match (frame.eye, self.camera.projection) {
            (None, _) => self.in_perspective(&frame, self.fov)?,
            (_, Projection::Matrix(_)) => self.in_perspective(&frame, self.fov_of(&frame))?,
            _ => self.clone(),
        };
        rig.camera.near = None;
        Some(rig)
    }

    fn fov_of(&self, frame: &CameraFrame) -> f64 {
        match self.camera.projection {
            Projection::Perspective { fov } => fov,
            _ => 2.0 * libm::atan(frame.height(1.0) / 2.0).to_degrees(),
        }
    }

    fn in_perspective(&self, frame: &CameraFrame, fov: f64) -> Option<Self> {
        let height = frame.height(frame.depth(self.pivot));
        let distance = height / 2.0 / libm::tan(fov.to_radians() / 2.0);
        let mut rig = self.clone();
        // Near and far were measured from the eye, which is about to move.
        (rig.camera.near, rig.camera.far) = (None, None);
        rig.with_lens(Projection::Perspective { fov }, frame, distance)
    }

    /// Changes the projection, and puts the eye at `distance` from the pivot's plane. The middle
    /// of the picture and the direction of view stay as `frame` has them.
    fn with_lens(
        mut self,
        projection: Projection,
        frame: &CameraFrame,
        distance: f64,
    ) -> Option<Self> {
        self.camera.projection = projection;
        let target = frame.middle(frame.depth(self.pivot));
        self.camera.eye = (target - frame.ahead * distance).extend(1.0).into();
        self.camera.target = target.into();
        self.camera.up = frame.up.into();
        self.checked()
    }

    /// Turns to the right and downwards by these angles, but no further than straight up or down.
    fn turn(&self, angles: DVec2, centre: DVec3) -> Option<Self> {
        let frame = CameraFrame::of(&self.camera)?;
        let pitch = libm::atan2(frame.ahead.dot(self.pole), frame.up.dot(self.pole));
        let tilt = (pitch - angles.y).clamp(-FRAC_PI_2, FRAC_PI_2) - pitch;
        let turn = DQuat::from_axis_angle(self.pole, -angles.x)
            * DQuat::from_axis_angle(frame.ahead.cross(frame.up).normalize(), tilt);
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

    /// Ends every move. It refuses a camera that cannot be drawn, and gives a level one the pole as
    /// its `up`: the printed camera is then simpler, and rounding cannot roll it in a long drag.
    fn checked(mut self) -> Option<Self> {
        /// The sine of about a degree. A camera that looks more nearly along the pole than that
        /// cannot use the pole as its `up`.
        const CLEAR_OF_POLE: f64 = 1.0 / 64.0;
        self.retreat = None;
        let frame = CameraFrame::of(&self.camera)?;
        let is_level = frame.right.dot(self.pole).abs() < PERPENDICULAR
            && frame.up.dot(self.pole) > CLEAR_OF_POLE;
        if is_level && !matches!(self.camera.projection, Projection::Matrix(_)) {
            self.camera.up = self.pole.into();
        }
        Some(self)
    }

    /// Whether a zoom may go this far: the view must be much wider than the rounding error of
    /// its position in `f64`, and its height must be well within the range of an `f32`.
    fn is_in_zoom_range(&self) -> bool {
        /// With this many units of rounding across the view, a pixel of any window spans dozens.
        const STEPS_ACROSS: f64 = (1 << 20) as f64;
        const LARGEST: f64 = 1e30;
        let rounding = self.pivot.abs().max_element() * f64::EPSILON;
        let heights = (rounding * STEPS_ACROSS).max(LARGEST.recip())..LARGEST;
        CameraFrame::of(&self.camera)
            .is_some_and(|it| heights.contains(&it.height(it.depth(self.pivot))))
    }
}

/// Moves a camera this share of the way to another that has the same direction and kind of lens.
fn approach(camera: &mut Camera, goal: &Camera, share: f64) {
    camera.eye = DVec4::from(camera.eye).lerp(goal.eye.into(), share).with_w(1.0).into();
    camera.target = DVec3::from(camera.target).lerp(goal.target.into(), share).into();
    if let (Projection::Orthographic { height }, Projection::Orthographic { height: goal }) =
        (&mut camera.projection, goal.projection)
    {
        *height += (goal - *height) * share;
    }
}
