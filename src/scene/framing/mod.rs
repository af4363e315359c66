//! Placing the camera so that the scene fills the picture.

mod around;
pub(super) mod bulk;
pub(super) mod extent;
pub(super) mod sample;
mod unit_box;
pub(super) mod visible;

use std::borrow::Cow;

use glam::{DVec2, DVec3};

use self::extent::{BOX, NOWHERE, Reach, corners, farthest};
use super::camera::view::{half_tangent, pinhole};
use super::pose::Instance;
use super::{Camera, Fit, Projection, Scene, Side};
use crate::error::Result;
use crate::ranges;

/// The share of the picture's width or height that a fitted scene takes up.
const FILL: f64 = 0.9;

/// The fractions of the view's slope at which [`middle`] measures the scene.
const NARROWING: [f64; 3] = [1.0, 0.5, 0.0];

/// How many views of a turntable are fitted. The margin covers those in between.
const TURNTABLE_VIEWS: u32 = 24;

impl Scene {
    /// Looks from `side`, so that the scene at its time fills the image, with a small margin.
    ///
    /// The camera keeps its field of view, or stays orthographic, and loses its parent, `near`
    /// and `far`. Meshes that reach infinity count only if there are no others. Parts that cannot
    /// be seen do not count if they would shrink the rest, and [`Camera::fit`] can leave out more.
    ///
    /// # Errors
    ///
    /// If the scene, its image size or the field of view makes no sense.
    pub fn fit_camera(&mut self, side: Side) -> Result<()> {
        let mut camera = self.camera.unplaced();
        side.point(&mut camera);
        self.camera = self.fitted(camera, &[], 1)?;
        Ok(())
    }

    /// As [`Scene::fit_camera`], from two angles in degrees. An `azimuth` of 0 is the front (+z) and
    /// 90 the right (+x); an `elevation` of 90 is the top, and -90 the bottom.
    ///
    /// # Errors
    ///
    /// If an angle is out of range, or as for [`Scene::fit_camera`].
    pub fn fit_camera_from(&mut self, azimuth: f64, elevation: f64) -> Result<()> {
        let mut camera = self.camera.unplaced();
        camera.point_from(azimuth, elevation)?;
        self.camera = self.fitted(camera, &[], 1)?;
        Ok(())
    }

    /// As [`Scene::fit_camera`], but the camera keeps its direction, `near` and `far`. Call it
    /// after changing the image's size, the field of view or the time.
    ///
    /// # Errors
    ///
    /// If the scene, its image size or its camera makes no sense.
    pub fn refit_camera(&mut self) -> Result<()> {
        self.camera = self.fitted(self.world_camera()?, &[], 1)?;
        Ok(())
    }

    /// As [`Scene::refit_camera`], but the scene stays in the picture at each of `times` and, with
    /// `turntable`, however far the camera is then [`turned`](Camera::turned). No `times`
    /// stands for the scene's own.
    ///
    /// # Errors
    ///
    /// If the scene, its image size, its camera or a time makes no sense.
    pub fn refit_camera_over(&mut self, times: &[f64], turntable: bool) -> Result<()> {
        let views = if turntable { TURNTABLE_VIEWS } else { 1 };
        self.camera = self.fitted(self.world_camera()?, times, views)?;
        Ok(())
    }

    /// `camera`, moved to fit the scene at those times in that many views around it.
    fn fitted(&self, camera: Camera, times: &[f64], views: u32) -> Result<Camera> {
        let camera = Camera { projection: camera.fitting_projection(), ..camera };
        let (slopes, aspect) = self.opening(&camera)?;
        let clearance = if views == 1 {
            let axes = camera.stance()?.axes;
            let narrowing = NARROWING.map(|share| sides(axes, slopes * share));
            let reaches = self.reaches(times, camera.fit, &narrowing)?;
            reaches.map(|reaches| Clearance::of(&reaches, axes, slopes)).unwrap_or_default()
        } else {
            let turn = |view| camera.turned(360.0 * f64::from(view) / f64::from(views));
            let turned = (0..views).map(turn).collect::<Result<Vec<_>>>()?;
            self.clearance_around(&turned, times, camera.fit, slopes)?
        };
        clearance.place(camera, slopes, aspect)
    }

    /// The slopes of the part of a camera's view that the scene is to fill, and the picture's aspect.
    fn opening(&self, camera: &Camera) -> Result<(DVec2, f64)> {
        ranges::image_size(self.image.size)?;
        ranges::number("zoom", camera.zoom as f32, 0.001..=1000.0)?;
        let aspect = f64::from(self.image.size[0]) / f64::from(self.image.size[1]);
        Ok((camera.slopes(aspect)? * (FILL * camera.zoom), aspect))
    }

    /// The room that the scene needs at those times, from the direction of each of `cameras`.
    fn clearance_around(
        &self,
        cameras: &[Camera],
        times: &[f64],
        fit: Fit,
        slopes: DVec2,
    ) -> Result<Clearance> {
        let mut around = vec![BOX];
        for camera in cameras {
            around.push(sides(camera.stance()?.axes, slopes));
        }
        let clearance = self
            .reaches(times, fit, &around)?
            .map(|reaches| Clearance::around(corners(reaches[0]), &around[1..], &reaches[1..]));
        Ok(clearance.unwrap_or_default())
    }

    /// How far the scene ever reaches in each set of directions, if it has a finite vertex.
    fn reaches(
        &self,
        times: &[f64],
        fit: Fit,
        directions: &[[DVec3; 6]],
    ) -> Result<Option<Vec<Reach>>> {
        let mut reaches = vec![NOWHERE; directions.len()];
        let mut moment = Cow::Borrowed(self);
        for time in times.iter().copied().map(Some).chain(times.is_empty().then_some(self.time)) {
            if time != moment.time {
                moment.to_mut().time = time;
            }
            let instances = moment.instances(&moment.placements()?)?;
            let is_bounded = |instance: &&Instance<'_>| !instance.mesh.data().w.contains(&0.0);
            let has_bounded = instances.iter().any(|instance| is_bounded(&instance));
            let framed: Vec<_> =
                instances.iter().filter(|one| !has_bounded || is_bounded(one)).collect();
            let mut extent = visible::extent(&framed);
            if fit == Fit::Bulk {
                extent.within = bulk::Ball::around_bulk(&sample::sample_corners(&framed));
            }
            for (reach, &directions) in reaches.iter_mut().zip(directions) {
                *reach = farthest(*reach, extent.reach(directions).unwrap_or(NOWHERE));
            }
        }
        Ok(reaches.as_flattened().iter().all(|reach| reach.is_finite()).then_some(reaches))
    }
}

impl Camera {
    /// A camera with this one's lens and way of framing, that is yet to be pointed and fitted.
    fn unplaced(&self) -> Self {
        let (projection, fit, zoom) = (self.fitting_projection(), self.fit, self.zoom);
        Self { projection, fit, zoom, ..Self::default() }
    }

    /// The nearest projection that is centred on the target, and so can be fitted by moving.
    fn fitting_projection(&self) -> Projection {
        match self.projection {
            Projection::Planar { height, .. } if self.eye[3] == 0.0 => {
                Projection::Orthographic { height }
            }
            Projection::Planar { .. } | Projection::Matrix(_) | Projection::Clip => {
                Projection::Perspective { fov: Self::DEFAULT_FOV }
            }
            projection => projection,
        }
    }

    /// How fast the view widens with distance, to the side and upwards.
    fn slopes(&self, aspect: f64) -> Result<DVec2> {
        Ok(match self.projection {
            Projection::Perspective { fov } => DVec2::new(aspect, 1.0) * half_tangent(fov)?,
            Projection::Pinhole { focal, center, size } => {
                let (zoom, shear) = pinhole(focal, center, size, aspect)?;
                (zoom.recip() - shear.abs()).max(zoom.recip() / 2.0)
            }
            _ => DVec2::ZERO,
        })
    }
}

/// The room that a scene needs in front of a camera.
#[derive(Default)]
struct Clearance {
    target: DVec3,
    /// Half the width and height that the view must have at the target.
    half_size: DVec2,
    /// How far the scene reaches from the target towards the eye.
    front: f64,
}

impl Clearance {
    /// A side of the view is the plane `x + slope z = constant`. Sliding all four in until each
    /// touches the scene gives the tightest view, with no search.
    fn of(reaches: &[Reach], axes: [DVec3; 3], slopes: DVec2) -> Self {
        let [right, left, top, bottom, front, rear] = reaches[0];
        let z = (front - rear) / 2.0;
        let half_size = DVec2::new(right + left, top + bottom) / 2.0 - slopes * z;
        let fit = Self { target: axes[2] * z, half_size, front: front - z };
        let eye = z + fit.standoff(slopes, 1.0).0;
        let [x, y] = [0, 1].map(|axis| axes[axis] * middle(reaches, axis, slopes[axis] * eye));
        Self { target: fit.target + x + y, ..fit }
    }

    /// The room for every one of some views that look at the middle of the scene's box.
    fn around([low, high]: [DVec3; 2], views: &[[DVec3; 6]], reaches: &[Reach]) -> Self {
        let mut fit = Self { target: low.midpoint(high), ..Self::default() };
        for (sides, reach) in views.iter().zip(reaches) {
            let [right, left, top, bottom, front, _] =
                std::array::from_fn(|side| reach[side] - sides[side].dot(fit.target));
            fit.half_size = fit.half_size.max(DVec2::new(right.max(left), top.max(bottom)));
            fit.front = fit.front.max(front);
        }
        fit
    }

    /// `camera`, looking the same way, at the place where the scene has this room.
    fn place(&self, mut camera: Camera, slopes: DVec2, aspect: f64) -> Result<Camera> {
        let back = camera.stance()?.axes[2];
        let (distance, half_height) = self.standoff(slopes, aspect);
        if let Projection::Orthographic { height } = &mut camera.projection {
            *height = 2.0 * half_height / (FILL * camera.zoom);
        }
        camera.eye = (self.target + back * distance).extend(1.0).into();
        camera.target = self.target.into();
        Ok(camera)
    }

    /// The distance from target to eye, and half the height of a parallel view.
    fn standoff(&self, slopes: DVec2, aspect: f64) -> (f64, f64) {
        // The only size that a lone point has is rounding error, so it gets a view of unit size.
        let noise = self.target.abs().max_element() * 64.0 * f64::EPSILON;
        let is_point = self.half_size.max_element().max(self.front) <= noise;
        let least = if is_point { noise.max(1.0) } else { self.front * (1.0 - FILL) / 1024.0 };
        let half_size = self.half_size.max(DVec2::splat(least));
        let half_height = half_size.y.max(half_size.x / aspect);
        let distance = if slopes == DVec2::ZERO {
            // Far enough that a floor under the scene does not pass behind the eye in the picture.
            self.front + 4.0 * half_height
        } else {
            (half_size / slopes).max_element()
        };
        (distance.max(self.front / FILL), half_height)
    }
}

/// The eye's coordinate along the picture's x or y axis that centres the scene in the picture.
///
/// The fit is tight along one axis, and leaves spare room along the other. Equal gaps in space on
/// either side would look unequal in perspective, since the nearer part of the scene is magnified.
/// So the field of view along this axis is narrowed, with the eye at the same distance, until both
/// of its sides would touch the scene. The middle of that view gives equal margins in the picture.
///
/// `reaches` measure the scene at each field of view in [`NARROWING`], and the touching one is
/// interpolated between two of them. `opening` is half the width of the full view in the plane
/// through the world's origin that faces the camera.
fn middle(reaches: &[Reach], axis: usize, opening: f64) -> f64 {
    let measures = reaches.iter().zip(NARROWING).map(|(reach, share)| {
        let (high, low) = (reach[2 * axis], -reach[2 * axis + 1]);
        (opening * share - (high - low) / 2.0, high.midpoint(low))
    });
    let touching = measures.reduce(|(spare, middle), (less_spare, other)| {
        if spare <= 0.0 {
            (spare, middle)
        } else if less_spare >= 0.0 {
            (less_spare, other)
        } else {
            (0.0, middle + (other - middle) * spare / (spare - less_spare))
        }
    });
    touching.map_or(0.0, |(_, middle)| middle)
}

/// The outward normals of the view's right, left, top and bottom, then towards and away from the eye.
fn sides([right, up, back]: [DVec3; 3], slopes: DVec2) -> [DVec3; 6] {
    let (wide, tall) = (back * slopes.x, back * slopes.y);
    [wide + right, wide - right, tall + up, tall - up, back, -back]
}
