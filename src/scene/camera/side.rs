//! The sides of a scene, by name or by angle.

use std::str::FromStr;

use glam::DVec3;

use super::Camera;
use crate::error::{Error, Result};
use crate::scene::transform::vector::sin_cos;
use crate::{ranges, suggest};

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

    /// Puts the eye on this side of the camera's target, at no particular distance.
    pub(crate) fn point(self, camera: &mut Camera) {
        let (_, towards_eye, up) = self.facts();
        camera.stand_towards(towards_eye, up);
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

impl Camera {
    /// As [`Side::point`], for the angles of [`Scene::fit_camera_from`](crate::Scene::fit_camera_from).
    pub(crate) fn point_from(&mut self, azimuth: f64, elevation: f64) -> Result<()> {
        /// Nearer to a pole than this, in radians, +y is too nearly along the view to be `up`.
        const POLE: f64 = 1e-6;
        ranges::number("azimuth", azimuth as f32, ranges::FINITE)?;
        ranges::number("elevation", elevation as f32, -90.0..=90.0)?;
        let ((x, z), (y, level)) = (sin_cos(azimuth), sin_cos(elevation));
        let outward = DVec3::new(x, 0.0, z);
        let up = if level > POLE { DVec3::Y } else { DVec3::ZERO - outward * y };
        self.stand_towards(outward * level + DVec3::Y * y, up);
        Ok(())
    }

    fn stand_towards(&mut self, towards_eye: DVec3, up: DVec3) {
        let target = DVec3::from(self.target);
        // A step as long as the target is far keeps its direction when the sum is rounded.
        self.eye = (target + towards_eye * target.abs().max_element().max(1.0)).extend(1.0).into();
        self.up = up.into();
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
