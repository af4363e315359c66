//! A camera as computer vision describes it.

use glam::{DMat4, DVec3};

use super::view::View;
use super::{Camera, Projection};
use crate::error::Result;

/// A skew that is a smaller share of the focal length than this is only rounding error.
const NO_SKEW: f64 = 1e-12;

/// A perspective camera that puts the point `X` on the pixel `K (R X + t)`. Matrices are rows.
///
/// As in OpenCV, it looks along +z with +y down, and the centre of the top left pixel is (0, 0).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Calibration {
    /// The intrinsic matrix, in pixels.
    pub k: [[f64; 3]; 3],
    /// The rotation from the world to the camera.
    pub r: [[f64; 3]; 3],
    /// Where the world's origin is, in the camera's space.
    pub t: [f64; 3],
}

impl Calibration {
    /// Calibrates a perspective camera with no parent, whose view at this size is `view`.
    pub(super) fn new(camera: &Camera, view: &View, size: [u32; 2]) -> Result<Self> {
        let [right, up, back] = view.axes;
        let rows = [right, -up, -back];
        // The lens is measured on a camera that is square to the world, so that one lens gives the
        // same numbers to the last bit from any side. Only a planar one depends on the pose.
        let lens = match camera.projection {
            Projection::Planar { .. } => *view,
            projection => Camera { projection, ..Camera::default() }.view(size)?,
        };
        // Adding zero turns -0 into 0.
        Ok(Self {
            k: intrinsics(&lens.clip_from_local, lens.axes, size),
            r: rows.map(|row| (row + 0.0).into()),
            t: rows.map(|row| 0.0 - row.dot(view.origin)),
        })
    }
}

/// Clip x and y become pixels as `(w + x) W/2` and `(w - y) H/2`, where `w` is the depth.
fn intrinsics(clip_from_local: &DMat4, axes: [DVec3; 3], size: [u32; 2]) -> [[f64; 3]; 3] {
    let [x, y] = [0, 1].map(|row| axes.map(|axis| clip_from_local.row(row).truncate().dot(axis)));
    let [half_width, half_height] = size.map(|side| f64::from(side) / 2.0);
    let skew = if x[1].abs() > NO_SKEW * x[0].abs() { -x[1] * half_width } else { 0.0 };
    [
        [x[0] * half_width, skew, (1.0 - x[2]) * half_width - 0.5],
        [0.0, y[1] * half_height, (1.0 + y[2]) * half_height - 0.5],
        [0.0, 0.0, 1.0],
    ]
}
