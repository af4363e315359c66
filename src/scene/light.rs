//! Lamps and suns, which differ only in their `w`.

use glam::{DMat3, DMat4};

use super::animation::drivers::Drivers;
use super::transform::vector::{direction, position, standard, unit};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::ranges;

/// A point, directional or spot light.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// Where the light is, as `[x, y, z, w]`. With `w = 0` it is infinitely far in that direction.
    pub position: [f64; 4],
    /// White by default.
    pub color: Color,
    /// At 1, the default, a matte surface that faces the light from one unit away (from anywhere,
    /// if `w = 0`) shows its own colour.
    pub intensity: f32,
    /// The distance by which the light has faded out altogether, if any.
    pub range: Option<f64>,
    /// Narrows the light to a cone.
    pub spot: Option<Spot>,
    /// Whether surfaces block this light. Off by default.
    pub shadows: bool,
    /// The index of the object that carries the light, in whose space it is given.
    pub parent: Option<usize>,
    /// What a model's animation changes.
    pub(crate) drivers: Drivers<Self>,
    /// What [`Self::dim`] has multiplied `intensity` by, which a driver of it must do too.
    pub(crate) dimming: f32,
}

impl Light {
    /// A white light at a homogeneous position.
    pub fn new(position: impl Into<[f64; 4]>) -> Self {
        Self {
            position: position.into(),
            color: Color::WHITE,
            intensity: 1.0,
            range: None,
            spot: None,
            shadows: false,
            parent: None,
            drivers: Drivers::default(),
            dimming: 1.0,
        }
    }

    /// Multiplies the intensity, at rest and throughout any animation.
    pub(crate) fn dim(&mut self, share: f32) {
        self.intensity *= share;
        self.dimming *= share;
    }

    /// Checks the light, and carries it by its parent's matrix. Every way of writing one position
    /// comes out the same.
    pub(crate) fn in_world(&self, world_from_parent: Option<DMat4>) -> Result<Self> {
        self.check()?;
        let matrix = world_from_parent.unwrap_or_default();
        let place = position("position", self.position)?;
        let place = standard(matrix * place).unwrap_or(place);
        let mut light = Self { position: place.into(), parent: None, ..self.clone() };
        if let Some(spot) = &mut light.spot {
            if place.w == 0.0 {
                return Err(Error::invalid("a light at infinity cannot be a spot")
                    .with_help("give its `position` a w of 1"));
            }
            let axis = direction("direction", spot.direction)?;
            // A parent that is scaled to nothing, as animations do to hide things, turns nothing.
            spot.direction = unit(DMat3::from_mat4(matrix) * axis).unwrap_or(axis).into();
        }
        Ok(light)
    }

    fn check(&self) -> Result<()> {
        self.color.validate("color")?;
        ranges::number("intensity", self.intensity, ranges::NOT_NEGATIVE)?;
        if self.range.is_some_and(|range| range.is_nan() || range <= 0.0) {
            return Err(Error::invalid("`range` must be above 0"));
        }
        self.spot.map_or(Ok(()), |spot| {
            ranges::number("outer", spot.outer as f32, 0.0..=90.0)?;
            ranges::number("inner", spot.inner as f32, 0.0..=spot.outer as f32)
        })
    }
}

/// The cone of a spot light.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spot {
    /// The way the light points.
    pub direction: [f64; 3],
    /// The angle from the axis, in degrees, at which the light starts to fade.
    pub inner: f64,
    /// The angle from the axis, in degrees, at which it is gone. At most 90.
    pub outer: f64,
}

impl Spot {
    /// A cone along `direction`, which fades between `inner` and `outer` degrees from it.
    pub fn new(direction: impl Into<[f64; 3]>, inner: f64, outer: f64) -> Self {
        Self { direction: direction.into(), inner, outer }
    }
}
