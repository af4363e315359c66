//! The steps that transforms are built from, each in closed form.

use glam::{DMat4, DVec3, DVec4};

use super::Transform;
use super::vector::{PARALLEL, axes_around, direction, position, sin_cos, unit};
use crate::error::{Error, Result};

impl Transform {
    /// Moves by `offset`.
    pub fn translate(offset: impl Into<[f64; 3]>) -> Self {
        Self(DMat4::from_translation(offset.into().into()))
    }

    /// Scales along x, y and z.
    pub fn scale(factors: impl Into<[f64; 3]>) -> Self {
        Self(DMat4::from_diagonal(DVec3::from(factors.into()).extend(1.0)))
    }

    /// Scales along any axis, and not across it.
    ///
    /// # Errors
    ///
    /// If `axis` is zero, or a number is not finite.
    pub fn scale_along(axis: impl Into<[f64; 3]>, factor: f64) -> Result<Self> {
        let axis = direction("axis", axis)?.extend(0.0);
        finite(DMat4::IDENTITY + outer(axis, axis) * (factor - 1.0))
    }

    /// Turns counter-clockwise as seen from the tip of `axis`. Quarter turns about x, y and z
    /// are exact.
    ///
    /// # Errors
    ///
    /// If `axis` is zero, or a number is not finite.
    pub fn rotate(axis: impl Into<[f64; 3]>, degrees: f64) -> Result<Self> {
        finite(rotation(direction("axis", axis)?, sin_cos(degrees)))
    }

    /// The least rotation that turns the direction `from` to the direction `to`. Between opposite
    /// directions it is a half turn about an axis across them.
    ///
    /// # Errors
    ///
    /// If either is zero or not finite.
    pub fn rotate_between(from: impl Into<[f64; 3]>, to: impl Into<[f64; 3]>) -> Result<Self> {
        let (from, to) = (direction("from", from)?, direction("to", to)?);
        let cos = from.dot(to);
        // Equal to `from x to`, but still perpendicular to both when they nearly line up.
        let across = from.cross(to - from * cos.signum());
        Ok(Self(match unit(across).filter(|_| across.length() > f64::EPSILON) {
            Some(axis) => rotation(axis, (across.length(), cos)),
            None => rotation(from.any_orthonormal_vector(), (0.0, cos.signum())),
        }))
    }

    /// Turns a model's front, +z, to `forward`, and its top, +y, as near to `up` as it will go.
    ///
    /// # Errors
    ///
    /// If either is zero or not finite, or they are parallel.
    pub fn aim(forward: impl Into<[f64; 3]>, up: impl Into<[f64; 3]>) -> Result<Self> {
        let axes = axes_around(direction("forward", forward)?, direction("up", up)?);
        let axes = axes.ok_or_else(|| {
            Error::invalid("`up` is along `forward`")
                .with_help("give an `up` that points across it")
        })?;
        Ok(Self::frame([0.0; 3], axes.map(Into::into)))
    }

    /// Puts the origin at `origin`, and the unit x, y and z vectors at `axes`.
    pub fn frame(origin: impl Into<[f64; 3]>, axes: [[f64; 3]; 3]) -> Self {
        let [x, y, z] = axes.map(|axis| DVec3::from(axis).extend(0.0));
        Self(DMat4::from_cols(x, y, z, DVec3::from(origin.into()).extend(1.0)))
    }

    /// Mirrors in the plane `ax + by + cz + d = 0`.
    ///
    /// # Errors
    ///
    /// If `a`, `b` and `c` are all zero, or a number is not finite.
    pub fn reflect(plane: impl Into<[f64; 4]>) -> Result<Self> {
        let plane = scaled_plane(plane.into())?;
        let normal = plane.with_w(0.0);
        finite(DMat4::IDENTITY - outer(normal, plane) * (2.0 / normal.length_squared()))
    }

    /// Flattens onto the plane `ax + by + cz + d = 0`, along the rays from the homogeneous point
    /// `from`: the shadow of a lamp or, with `w = 0`, of the sun.
    ///
    /// What is farther from the plane than a lamp gets a negative `w`, so it is not drawn. Set
    /// [`Object::decal`](crate::Object::decal) to keep the rest in front of the plane.
    ///
    /// # Errors
    ///
    /// If `from` lies in the plane, or either is zero or not finite.
    pub fn project(plane: impl Into<[f64; 4]>, from: impl Into<[f64; 4]>) -> Result<Self> {
        let (plane, from) = (scaled_plane(plane.into())?, position("from", from)?);
        let height = plane.dot(from);
        if height.abs() <= PARALLEL * plane.abs().dot(from.abs()) {
            return Err(Error::invalid("`from` lies in the plane, so no ray from it lands there"));
        }
        // The line through `p` and `from` meets the plane at `(plane.from) p - (plane.p) from`.
        finite(DMat4::IDENTITY - outer(from, plane) / height)
    }

    /// The same transform, with `pivot` in the place of the origin.
    #[must_use]
    pub fn about(self, pivot: impl Into<[f64; 3]>) -> Self {
        let pivot = DVec3::from(pivot.into());
        Self::translate(-pivot).then(self).then(Self::translate(pivot))
    }
}

/// Rodrigues' formula: `v` keeps its part along the axis, and the rest turns towards `axis x v`.
fn rotation(axis: DVec3, (sin, cos): (f64, f64)) -> DMat4 {
    let [x, y, z] = DVec3::AXES.map(|v| {
        let along = axis * axis.dot(v);
        (along + (v - along) * cos + axis.cross(v) * sin).extend(0.0)
    });
    DMat4::from_cols(x, y, z, DVec4::W)
}

/// The matrix that takes `p` to `column (row . p)`.
fn outer(column: DVec4, row: DVec4) -> DMat4 {
    DMat4::from_cols(column * row.x, column * row.y, column * row.z, column * row.w)
}

/// The same plane, with a normal whose square cannot overflow.
fn scaled_plane(plane: [f64; 4]) -> Result<DVec4> {
    let scaled = DVec4::from(plane) / DVec4::from(plane).truncate().abs().max_element();
    scaled.is_finite().then_some(scaled).ok_or_else(|| {
        Error::invalid(format!("{plane:?} is not a plane"))
            .with_help("in ax + by + cz + d = 0, one of a, b and c must not be zero")
    })
}

fn finite(matrix: DMat4) -> Result<Transform> {
    let transform = matrix.is_finite().then_some(Transform(matrix));
    transform.ok_or_else(|| Error::invalid("a number in the transform is not finite"))
}
