//! Placing the camera so that the scene fills the picture.

use std::str::FromStr;

use glam::{DVec2, DVec3};

use super::extent::Extent;
use super::pose::Instance;
use super::view::{half_tangent, pinhole};
use super::{Camera, Projection, Scene, check};
use crate::error::{Error, Result};
use crate::suggest;

/// The share of the picture's width or height that a fitted scene takes up.
const FILL: f64 = 0.9;

/// How many views of a turntable are fitted. The margin covers those in between.
const TURNTABLE_VIEWS: u32 = 24;

/// The side from which a scene is seen. A model's front faces +z.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Side {
    /// From the front, the right and a little above.
    #[default]
    ThreeQuarter,
    /// From +z.
    Front,
    /// From -z.
    Back,
    /// From -x.
    Left,
    /// From +x.
    Right,
    /// From +y, with the front at the bottom of the picture.
    Top,
    /// From -y, with the front at the top of the picture.
    Bottom,
}

impl Side {
    /// Every side.
    pub const ALL: &[Self] = &[
        Self::ThreeQuarter,
        Self::Front,
        Self::Back,
        Self::Left,
        Self::Right,
        Self::Top,
        Self::Bottom,
    ];

    /// The name that [`str::parse`] reads, such as `three-quarter`.
    pub fn name(self) -> &'static str {
        self.facts().0
    }

    /// The name, the direction of the eye, and `up`.
    fn facts(self) -> (&'static str, DVec3, DVec3) {
        match self {
            Self::ThreeQuarter => ("three-quarter", DVec3::new(0.7, 0.5, 1.0), DVec3::Y),
            Self::Front => ("front", DVec3::Z, DVec3::Y),
            Self::Back => ("back", DVec3::NEG_Z, DVec3::Y),
            Self::Left => ("left", DVec3::NEG_X, DVec3::Y),
            Self::Right => ("right", DVec3::X, DVec3::Y),
            Self::Top => ("top", DVec3::Y, DVec3::NEG_Z),
            Self::Bottom => ("bottom", DVec3::NEG_Y, DVec3::Z),
        }
    }
}

impl FromStr for Side {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let sides = || Self::ALL.iter().copied();
        sides().find(|side| side.name() == name).ok_or_else(|| {
            Error::invalid(format!("no side named \"{name}\""))
                .with_help(suggest::advice(name, sides().map(Self::name)).unwrap_or_default())
        })
    }
}

impl Scene {
    /// Looks from `side`, so that the scene at its time fills the image, with a small margin.
    ///
    /// The camera keeps its field of view, or stays orthographic, and loses its parent, `near`
    /// and `far`. Meshes that reach infinity count only if there are no others.
    ///
    /// # Errors
    ///
    /// If the scene, its image size or the field of view makes no sense.
    pub fn fit_camera(&mut self, side: Side) -> Result<()> {
        let (_, eye, up) = side.facts();
        let projection = self.camera.fitting_projection();
        let camera = Camera { projection, up: up.into(), ..Camera::look_at(eye, [0.0; 3]) };
        self.camera = self.fitted(camera, 1)?;
        Ok(())
    }

    /// As [`Scene::fit_camera`], but the camera keeps its direction, `near` and `far`. Call it
    /// after changing the image's size, the field of view or the time.
    ///
    /// # Errors
    ///
    /// If the scene, its image size or its camera makes no sense.
    pub fn refit_camera(&mut self) -> Result<()> {
        self.camera = self.fitted(self.world_camera()?, 1)?;
        Ok(())
    }

    /// As [`Scene::refit_camera`], but the scene stays in the picture however far the camera is
    /// then [`turned`](Camera::turned).
    ///
    /// # Errors
    ///
    /// If the scene, its image size or its camera makes no sense.
    pub fn fit_turntable(&mut self) -> Result<()> {
        self.camera = self.fitted(self.world_camera()?, TURNTABLE_VIEWS)?;
        Ok(())
    }

    /// `camera`, moved to fit the scene in that many views around it.
    fn fitted(&self, camera: Camera, views: u32) -> Result<Camera> {
        check::image_size(self.image.size)?;
        let aspect = f64::from(self.image.size[0]) / f64::from(self.image.size[1]);
        let mut camera = Camera { projection: camera.fitting_projection(), ..camera };
        let (axes, slopes) = (camera.stance()?.axes, camera.slopes(aspect)? * FILL);
        let instances = self.instances(&self.placements()?)?;
        let fit = |extent: Extent<'_>| match views {
            1 => Fit::of(&extent, axes, slopes),
            _ => Fit::around(&extent, &camera, views, slopes),
        };
        let is_bounded = |instance: &&Instance<'_>| !instance.mesh.data().weights.contains(&0.0);
        let fit = fit(Extent::new(instances.iter().filter(is_bounded)))
            .or_else(|| fit(Extent::new(instances.iter())))
            .unwrap_or_default();
        let (distance, half_height) = fit.standoff(slopes, aspect);
        if let Projection::Orthographic { height } = &mut camera.projection {
            *height = 2.0 * half_height / FILL;
        }
        camera.eye = (fit.target + axes[2] * distance).extend(1.0).into();
        camera.target = fit.target.into();
        Ok(camera)
    }
}

impl Camera {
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
struct Fit {
    target: DVec3,
    /// Half the width and height that the view must have at the target.
    half_size: DVec2,
    /// How far the scene reaches from the target towards the eye.
    front: f64,
}

impl Fit {
    /// A side of the view is the plane `x + slope z = constant`. Sliding all four in until each
    /// touches the scene gives the tightest view, with no search.
    fn of(extent: &Extent<'_>, axes: [DVec3; 3], slopes: DVec2) -> Option<Self> {
        let [right, left, top, bottom, front, rear] = extent.reach(sides(axes, slopes))?;
        let z = (front - rear) / 2.0;
        Some(Self {
            target: axes[0] * (right - left) / 2.0 + axes[1] * (top - bottom) / 2.0 + axes[2] * z,
            half_size: DVec2::new(right + left, top + bottom) / 2.0 - slopes * z,
            front: front - z,
        })
    }

    /// The room for every view of a turntable about the middle of the scene.
    fn around(extent: &Extent<'_>, camera: &Camera, views: u32, slopes: DVec2) -> Option<Self> {
        let [low, high] = extent.bounds()?;
        let mut fit = Self { target: low.midpoint(high), ..Self::default() };
        for view in 0..views {
            let turned = camera.turned(360.0 * f64::from(view) / f64::from(views)).ok()?;
            let sides = sides(turned.stance().ok()?.axes, slopes);
            let reach = extent.reach(sides)?;
            let [right, left, top, bottom, front, _] =
                std::array::from_fn(|side| reach[side] - sides[side].dot(fit.target));
            fit.half_size = fit.half_size.max(DVec2::new(right.max(left), top.max(bottom)));
            fit.front = fit.front.max(front);
        }
        Some(fit)
    }

    /// The distance from target to eye, and half the height of a parallel view.
    fn standoff(&self, slopes: DVec2, aspect: f64) -> (f64, f64) {
        // A lone point has no size but rounding error, and any view shows it.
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

/// The outward normals of the view's right, left, top and bottom, then towards and away from the eye.
fn sides([right, up, back]: [DVec3; 3], slopes: DVec2) -> [DVec3; 6] {
    let (wide, tall) = (back * slopes.x, back * slopes.y);
    [wide + right, wide - right, tall + up, tall - up, back, -back]
}
