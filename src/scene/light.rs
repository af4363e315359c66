//! Lamps and suns, which differ only in their `w`.

use super::Color;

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
    pub range: Option<f32>,
    /// Narrows the light to a cone.
    pub spot: Option<Spot>,
    /// Whether surfaces block this light. Off by default.
    pub shadows: bool,
    /// The index of the object that carries the light, in whose space it is given.
    pub parent: Option<usize>,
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
        }
    }
}

/// The cone of a spot light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spot {
    /// The way the light points.
    pub direction: [f64; 3],
    /// The angle from the axis, in degrees, at which the light starts to fade.
    pub inner: f64,
    /// The angle from the axis, in degrees, at which it is gone.
    pub outer: f64,
}
