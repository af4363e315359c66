//! Maps of projective space, composed in `f64`.

mod steps;
pub(super) mod vector;

use std::fmt;

use glam::{DMat3, DMat4, DVec3, DVec4};

use self::vector::{cross4, unit};
use crate::error::{Error, Result};

/// A 4x4 matrix that acts on homogeneous column vectors.
///
/// ```
/// use clipless::Transform;
///
/// let turn = Transform::rotate([0.0, 1.0, 0.0], 90.0)?.about([1.0, 0.0, 0.0]);
/// let placed = Transform::scale([2.0; 3]).then(turn);
/// assert_eq!(placed.point([1.0, 0.0, 0.0]), Some([1.0, 0.0, -1.0]));
/// # Ok::<(), clipless::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transform(pub(crate) DMat4);

/// What a [`Transform`] preserves. Displays in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TransformKind {
    /// Lengths: it moves, turns or mirrors.
    Rigid,
    /// Angles: it also scales, equally in every direction.
    Uniform,
    /// Parallel lines.
    Affine,
    /// Straight lines.
    Projective,
    /// It flattens space, and has no inverse.
    Degenerate,
}

/// Axes this near to perpendicular or to equal count as such. Models store rotations as `f32`,
/// and a few of them may have been multiplied.
const SAME_SHAPE: f64 = 64.0 * f32::EPSILON as f64;

/// A determinant this small beside its own terms is the rounding error of a few thousand steps.
const CANCELLED: f64 = 4096.0 * f64::EPSILON;

impl Transform {
    /// Leaves everything where it is.
    pub const IDENTITY: Self = Self(DMat4::IDENTITY);

    /// Any matrix, projective ones too.
    pub fn from_rows(rows: [[f64; 4]; 4]) -> Self {
        Self(DMat4::from_cols_array_2d(&rows).transpose())
    }

    /// A matrix for 2D work, which acts on `(x, y, w)` and passes z through.
    pub fn from_rows_2d(rows: [[f64; 3]; 3]) -> Self {
        let [x, y, w] = rows.map(|[x, y, w]| [x, y, 0.0, w]);
        Self::from_rows([x, y, [0.0, 0.0, 1.0, 0.0], w])
    }

    /// The rows of the matrix.
    pub fn rows(self) -> [[f64; 4]; 4] {
        self.0.transpose().to_cols_array_2d()
    }

    /// This transform, and then `next`.
    #[must_use]
    pub fn then(self, next: Self) -> Self {
        Self(next.0 * self.0)
    }

    /// The transform that undoes this one.
    ///
    /// # Errors
    ///
    /// If this one flattens space.
    pub fn inverse(self) -> Result<Self> {
        let inverse = if self.flattens() {
            DMat4::NAN
        } else if self.is_affine() {
            // Inverting in two parts keeps the last row exact.
            let linear = DMat4::from_mat3(DMat3::from_mat4(self.0).inverse());
            linear * DMat4::from_translation(-self.0.w_axis.truncate())
        } else {
            self.0.inverse()
        };
        inverse.is_finite().then_some(Self(inverse)).ok_or_else(|| {
            Error::invalid("the transform flattens space, so it has no inverse")
                .with_help("look for a scale of 0, a projection, or axes that lie in one plane")
        })
    }

    /// Where a point goes, unless that is to infinity or past it.
    pub fn point(self, point: impl Into<[f64; 3]>) -> Option<[f64; 3]> {
        let moved = self.0 * DVec3::from(point.into()).extend(1.0);
        let point = moved.truncate() / moved.w;
        (moved.w > 0.0 && point.is_finite()).then_some(point.into())
    }

    /// Where a homogeneous position goes. A direction has `w = 0`, so no translation moves it.
    pub fn apply(self, position: impl Into<[f64; 4]>) -> [f64; 4] {
        (self.0 * DVec4::from(position.into())).into()
    }

    /// The unit normal of a surface that had `normal` at `point`, unless the surface collapses.
    ///
    /// The tangent plane is carried, so the result stays perpendicular under any matrix, and on
    /// the same side of the surface in a mirror. Only a projective matrix depends on `point`.
    pub fn normal(
        self,
        normal: impl Into<[f64; 3]>,
        point: impl Into<[f64; 3]>,
    ) -> Option<[f64; 3]> {
        let normal = DVec3::from(normal.into());
        let plane = normal.extend(-normal.dot(point.into().into()));
        unit((self.for_planes() * plane).truncate()).map(Into::into)
    }

    /// The narrowest class that the transform belongs to.
    pub fn kind(self) -> TransformKind {
        let last_row = self.0.row(3);
        if self.flattens() {
            return TransformKind::Degenerate;
        } else if last_row.truncate() != DVec3::ZERO {
            return TransformKind::Projective;
        }
        let linear = DMat3::from_mat4(self.0) / last_row.w;
        let products = linear.transpose() * linear;
        let squared_scale = products.x_axis.x;
        if !(products / squared_scale).abs_diff_eq(DMat3::IDENTITY, SAME_SHAPE) {
            TransformKind::Affine
        } else if (squared_scale - 1.0).abs() > SAME_SHAPE {
            TransformKind::Uniform
        } else {
            TransformKind::Rigid
        }
    }

    /// The matrix that carries planes: the inverse transpose times `|det|`, which exists even
    /// where the inverse does not.
    pub(crate) fn for_planes(self) -> DMat4 {
        let [x, y, z, w] = [0, 1, 2, 3].map(|column| self.0.col(column));
        let cofactors =
            DMat4::from_cols(-cross4(y, z, w), cross4(x, z, w), -cross4(x, y, w), cross4(x, y, z));
        if self.mirrors() { -cofactors } else { cofactors }
    }

    /// Whether clockwise becomes counter-clockwise. A flattening matrix, whose determinant is
    /// rounding error of either sign, does not mirror.
    #[inline]
    pub(crate) fn mirrors(self) -> bool {
        let linear = DMat3::from_mat4(self.0);
        let determinant =
            if self.is_affine() { linear.determinant() } else { self.0.determinant() };
        determinant < 0.0 && !self.flattens()
    }

    #[inline]
    pub(crate) fn is_affine(self) -> bool {
        self.0.row(3) == DVec4::W
    }

    /// Holds the determinant against the sum of its terms' sizes, which scales as it does: a small
    /// or uneven scale is not flat.
    fn flattens(self) -> bool {
        let sizes = self.0.abs();
        let pair = |row: usize, i: usize, j: usize| {
            sizes.col(i)[row] * sizes.col(j)[row + 1] + sizes.col(j)[row] * sizes.col(i)[row + 1]
        };
        let splits = [[0, 1, 2, 3], [0, 2, 1, 3], [0, 3, 1, 2]];
        let terms = splits
            .map(|[a, b, c, d]| pair(0, a, b) * pair(2, c, d) + pair(0, c, d) * pair(2, a, b));
        let is_solid = self.0.determinant().abs() > CANCELLED * terms.iter().sum::<f64>();
        !is_solid
    }
}

/// The inverse transpose times the determinant, which a matrix that flattens has too. Up to its
/// sign, it carries normals as the matrix carries points.
#[inline]
pub(crate) fn cofactors(DMat3 { x_axis: x, y_axis: y, z_axis: z }: DMat3) -> DMat3 {
    DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y))
}

impl fmt::Display for TransformKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Rigid => "rigid",
            Self::Uniform => "uniform",
            Self::Affine => "affine",
            Self::Projective => "projective",
            Self::Degenerate => "degenerate",
        })
    }
}
