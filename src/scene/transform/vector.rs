//! Vector arithmetic that holds at any scale.

use glam::{DMat4, DVec3, DVec4};

use crate::error::{Error, Result};

/// Directions closer than this, in radians, count as parallel: what tells them apart has lost
/// three quarters of `f64`'s digits.
pub(in crate::scene) const PARALLEL: f64 = 1e-12;

/// `vector` at unit length, unless it is zero or not finite. Its square may overflow or underflow.
pub(in crate::scene) fn unit(vector: DVec3) -> Option<DVec3> {
    let scaled = vector / vector.abs().max_element();
    scaled.is_finite().then(|| scaled / scaled.length())
}

/// The unit vector of an argument called `name`.
pub(in crate::scene) fn direction(name: &str, vector: impl Into<[f64; 3]>) -> Result<DVec3> {
    let vector = vector.into();
    unit(vector.into()).ok_or_else(|| {
        Error::invalid(format!("`{name}` is {vector:?}, which points nowhere"))
            .with_help("give finite numbers, not all zero")
    })
}

/// A right-handed set of unit axes with `z` as given and y as near `up` as can be. Both are unit
/// vectors; there is no answer if they are parallel.
pub(in crate::scene) fn axes_around(z: DVec3, up: DVec3) -> Option<[DVec3; 3]> {
    let across = up.cross(z);
    let x = unit(across).filter(|_| across.length() > PARALLEL)?;
    Some([x, z.cross(x), z])
}

/// The one way to write a homogeneous position with `w = 1`, or with `w = 0` and unit length.
pub(in crate::scene) fn standard(position: DVec4) -> Option<DVec4> {
    if position.w == 0.0 {
        return unit(position.truncate()).map(|towards| towards.extend(0.0));
    }
    Some(position / position.w).filter(|point| point.is_finite())
}

/// [`standard`], for an argument called `name`.
pub(in crate::scene) fn position(name: &str, position: impl Into<[f64; 4]>) -> Result<DVec4> {
    let position = position.into();
    standard(position.into()).ok_or_else(|| {
        Error::invalid(format!("`{name}` is {position:?}, which is nowhere"))
            .with_help("give finite numbers, not all zero")
    })
}

pub(in crate::scene) fn from_rows(rows: [DVec4; 4]) -> DMat4 {
    DMat4::from_cols(rows[0], rows[1], rows[2], rows[3]).transpose()
}

/// The sine and cosine of an angle in degrees, exact at multiples of 90.
pub(in crate::scene) fn sin_cos(degrees: f64) -> (f64, f64) {
    let (rest, quarters) = libm::remquo(degrees, 90.0);
    let (sin, cos) = libm::sincos(rest.to_radians());
    match quarters.rem_euclid(4) {
        0 => (sin, cos),
        1 => (cos, -sin),
        2 => (-sin, -cos),
        _ => (-cos, sin),
    }
}

/// The vector that is orthogonal to three others: their cross product in four dimensions.
pub(in crate::scene) fn cross4(a: DVec4, b: DVec4, c: DVec4) -> DVec4 {
    let minor = |columns: [usize; 3]| {
        let [a, b, c] = [a, b, c].map(|row| DVec3::from(columns.map(|column| row[column])));
        a.dot(b.cross(c))
    };
    DVec4::new(-minor([1, 2, 3]), minor([0, 2, 3]), -minor([0, 1, 3]), minor([0, 1, 2]))
}
