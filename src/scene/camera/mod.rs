//! A camera's description: where it stands, where it looks, and its projection.

pub(super) mod calibration;
pub(super) mod matrices;
mod mount;
mod numbers;
pub(super) mod side;
pub(super) mod view;

use glam::{DMat3, DMat4, DVec3, DVec4};

use super::animation::drivers::Drivers;
use super::{Scene, Transform};
use crate::error::{Error, Result};
use crate::suggest;

/// Where a picture is taken from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// What [`Scene::select_camera`] knows it by.
    pub name: String,
    /// How space is projected onto the picture.
    pub projection: Projection,
    /// Where the camera is, as `[x, y, z, w]`. With `w = 0` it is infinitely far in that direction.
    pub eye: [f64; 4],
    /// The point at the centre of the picture.
    pub target: [f64; 3],
    /// The direction that points up the picture.
    pub up: [f64; 3],
    /// Hides what is nearer than this along the view axis.
    pub near: Option<f64>,
    /// Hides what is farther than this along the view axis.
    pub far: Option<f64>,
    /// The index of the object that carries the camera, in whose space `eye`, `target` and `up` are.
    pub parent: Option<usize>,
    /// What [`Scene::fit_camera`] and [`Scene::refit_camera`] bring into the picture.
    pub fit: Fit,
    /// How many times as large they then make it, from 0.001 to 1000. At 1, the default, it takes up
    /// 90% of the picture. The camera moves to do so, but stays outside the scene.
    pub zoom: f64,
    /// The width over the height of the picture that the camera was set up for, if its file says.
    pub(crate) aspect: Option<f64>,
    /// Whether only the rotations of a model's nodes turn it, and not their scales, as in glTF.
    pub(crate) ignores_scale: bool,
    /// What a model's animation changes of the lens.
    pub(crate) drivers: Drivers<Self>,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            name: String::new(),
            projection: Projection::Perspective { fov: Self::DEFAULT_FOV },
            eye: [0.0, 0.0, 5.0, 1.0],
            target: [0.0; 3],
            up: [0.0, 1.0, 0.0],
            near: None,
            far: None,
            parent: None,
            fit: Fit::All,
            zoom: 1.0,
            aspect: None,
            ignores_scale: false,
            drivers: Drivers::default(),
        }
    }
}

/// How much of a scene a fitted camera takes in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fit {
    /// Everything that can be seen.
    #[default]
    All,
    /// The bulk of it, without stray vertices that lie far from the rest. They are still drawn.
    Bulk,
}

/// How a camera projects space onto the picture.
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
    /// From the homogeneous eye onto a window around the target. A finite eye gives a perspective
    /// and one at infinity a parallel projection; either is oblique if `normal` misses the eye.
    Planar {
        /// The height of the window, in scene units.
        height: f64,
        /// The way that the window faces. Without one, it faces the eye.
        normal: Option<[f64; 3]>,
    },
    /// A calibrated camera. Pixels count right and down from the picture's top left corner, so
    /// their centres are at halves: add 0.5 to a `cx` and `cy` from OpenCV.
    Pinhole {
        /// The focal lengths `[fx, fy]`, in pixels.
        focal: [f64; 2],
        /// The principal point `[cx, cy]`, in pixels.
        center: [f64; 2],
        /// The size of the calibrated picture. Any other is scaled to its height, about its middle.
        size: [u32; 2],
    },
    /// An OpenGL projection matrix, which acts on a space with the eye at the origin looking down -z.
    Matrix(Transform),
    /// No camera: positions are OpenGL's clip coordinates, and reach the rasterizer bit for bit.
    Clip,
}

impl Camera {
    pub(crate) const DEFAULT_FOV: f64 = 40.0;

    /// A perspective camera at `eye` that looks at `target`, with +y up.
    pub fn look_at(eye: impl Into<[f64; 3]>, target: impl Into<[f64; 3]>) -> Self {
        let [x, y, z] = eye.into();
        Self { eye: [x, y, z, 1.0], target: target.into(), ..Self::default() }
    }

    /// The camera after going round its target, counter-clockwise about `up`, as on a turntable.
    ///
    /// # Errors
    ///
    /// If `up` is zero, or `degrees` is not finite.
    pub fn turned(&self, degrees: f64) -> Result<Self> {
        let turn = Transform::rotate(self.up, degrees)?.about(self.target);
        Ok(Self { target: self.target, up: self.up, ..self.moved(turn.0) })
    }

    /// The camera carried by a matrix. It keeps its lens, and never shears or mirrors the picture.
    pub(in crate::scene) fn moved(&self, matrix: DMat4) -> Self {
        let target = matrix * DVec3::from(self.target).extend(1.0);
        let mut moved = Self {
            eye: (matrix * DVec4::from(self.eye)).into(),
            target: (target.truncate() / target.w).into(),
            up: (DMat3::from_mat4(matrix) * DVec3::from(self.up)).into(),
            ..self.clone()
        };
        if let Projection::Planar { normal: Some(normal), .. } = &mut moved.projection {
            *normal = Transform(matrix).normal(*normal, self.target).unwrap_or_default();
        }
        moved
    }
}

impl Scene {
    /// Takes the picture with one of [`Scene::cameras`], given its name or else its index.
    ///
    /// # Errors
    ///
    /// If there is no such camera.
    pub fn select_camera(&mut self, name: &str) -> Result<()> {
        let named = self.cameras.iter().find(|camera| camera.name == name);
        let Some(camera) = named.or_else(|| self.cameras.get(name.parse::<usize>().ok()?)) else {
            let error = Error::invalid(format!("no camera named \"{name}\""));
            let names = self.cameras.iter().map(|camera| camera.name.as_str());
            return Err(error.with_help(match self.cameras.len() {
                0 => "the scene has no named cameras".to_owned(),
                count => suggest::advice(name, names)
                    .unwrap_or_else(|| format!("give an index from 0 to {}", count - 1)),
            }));
        };
        self.camera = camera.clone();
        Ok(())
    }
}
