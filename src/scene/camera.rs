//! Cameras, and the view that the renderer draws.

use glam::{DMat4, DVec3, DVec4};

use crate::error::{Error, Result};

/// Where a picture is taken from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// How space is flattened.
    pub projection: Projection,
    /// Where the camera is, as `[x, y, z, w]`.
    pub eye: [f64; 4],
    /// The point at the centre of the picture.
    pub target: [f64; 3],
    /// The direction that points up the picture.
    pub up: [f64; 3],
    /// Hides what is nearer than this along the view axis.
    pub near: Option<f64>,
    /// Hides what is farther than this along the view axis.
    pub far: Option<f64>,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            projection: Projection::Perspective { fov: 40.0 },
            eye: [0.0, 0.0, 5.0, 1.0],
            target: [0.0; 3],
            up: [0.0, 1.0, 0.0],
            near: None,
            far: None,
        }
    }
}

/// How a camera flattens space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Projection {
    /// Things shrink with distance.
    Perspective {
        /// The vertical field of view, in degrees.
        fov: f64,
    },
    /// Things keep their size.
    Orthographic {
        /// The height of the picture, in scene units.
        height: f64,
    },
    /// No camera: positions are OpenGL's clip coordinates, and reach the rasterizer bit for bit.
    Clip,
}

/// A camera as the renderer needs it.
///
/// "Local" space is the world moved so that `origin` is at zero, which keeps `f32` precise near
/// the camera however far it is from the world's origin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct View {
    pub origin: DVec3,
    /// Gives x, y and w as OpenGL does, and a z such that a larger `z/w` is nearer. A perspective
    /// camera has `z = q`, the world weight, so that depth is one over the distance.
    pub clip_from_local: DMat4,
    /// The farthest and the nearest visible `z/w`, both included. Either may be infinite.
    pub depth_range: [f64; 2],
    /// The centre of projection in local space; with `w = 0`, the direction towards the viewer.
    pub eye: DVec4,
    /// The depth pass is `distance[0] . p / distance[1] . p`, for `p` in local space. With `None`
    /// it is the clip-space w.
    pub distance: Option<[DVec4; 2]>,
    /// The world directions of the picture's right and up, and towards the viewer.
    pub axes: [DVec3; 3],
}

impl Camera {
    pub(crate) fn view(&self, [width, height]: [u32; 2]) -> Result<View> {
        let rows =
            |rows: [DVec4; 4]| DMat4::from_cols(rows[0], rows[1], rows[2], rows[3]).transpose();
        let eye = DVec4::from(self.eye).truncate() / self.eye[3];
        let back = (eye - DVec3::from(self.target)).try_normalize();
        let back = back.ok_or_else(|| Error::invalid("the eye is on its target"))?;
        let right = DVec3::from(self.up).cross(back).try_normalize();
        let right = right.ok_or_else(|| Error::invalid("`up` is along the view"))?;
        let (up, aspect) = (back.cross(right), f64::from(width) / f64::from(height));
        let (x, y, ahead) = (right.extend(0.0) / aspect, up.extend(0.0), -back.extend(0.0));
        let (near, far) = (self.near.unwrap_or(0.0), self.far.unwrap_or(f64::INFINITY));
        let (distance, axes) = (Some([ahead, DVec4::W]), [right, up, back]);
        Ok(match self.projection {
            Projection::Perspective { fov } => {
                let zoom = 1.0 / libm::tan(fov.to_radians() / 2.0);
                let clip_from_local = rows([x * zoom, y * zoom, DVec4::W, ahead]);
                let depth_range = [1.0 / far, 1.0 / near];
                View { origin: eye, clip_from_local, depth_range, eye: DVec4::W, distance, axes }
            }
            Projection::Orthographic { height } => {
                let clip_from_local = rows([x * 2.0 / height, y * 2.0 / height, -ahead, DVec4::W]);
                View {
                    origin: eye,
                    clip_from_local,
                    depth_range: [-far, -near],
                    eye: -ahead,
                    distance,
                    axes,
                }
            }
            Projection::Clip => View {
                origin: DVec3::ZERO,
                clip_from_local: rows([DVec4::X, DVec4::Y, -DVec4::Z, DVec4::W]),
                depth_range: [-1.0, 1.0],
                eye: -DVec4::Z,
                distance: None,
                axes: [DVec3::X, DVec3::Y, -DVec3::Z],
            },
        })
    }
}
