//! Pictures and the cameras that took them, as nerfstudio's `transforms.json` lists them.

mod read;

use glam::DVec3;
use serde::Serialize;

use super::SOFTWARE;
use crate::error::{Error, Result, Warning};
use crate::scene::{Calibration, Camera, Projection, Scene, Transform};

/// What a `transforms.json` file holds, in nerfstudio's format.
///
/// ```
/// use clipless::{DataSet, PosedImage};
///
/// let (mut scene, mut set) = (clipless::load("scenes/gltf/skin.gltf")?.scene, DataSet::default());
/// for (view, camera) in scene.cameras_around(8, 0.0, None, &[])?.into_iter().enumerate() {
///     scene.camera = camera;
///     set.images.push(PosedImage::new(&scene, format!("images/{view}.png"))?);
/// }
/// assert!(set.to_json().contains("transform_matrix"));
/// # Ok::<(), clipless::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DataSet {
    /// The file's `frames`.
    pub images: Vec<PosedImage>,
    /// The scale of its [16-bit depths](crate::OutputFormat::DepthPng), if it has any. It is
    /// written, and not read back.
    pub depth_scale: Option<u32>,
    /// What [`DataSet::load`] had to leave out.
    pub warnings: Vec<Warning>,
}

/// One picture of a [`DataSet`], and the pinhole camera that took it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PosedImage {
    /// The picture's path, from the folder of the `transforms.json`.
    pub file_path: String,
    /// The path of its depth pass, likewise.
    pub depth_file_path: Option<String>,
    /// The moment of the animation that it shows, in seconds.
    pub time: Option<f64>,
    /// The camera's pose. It looks along its own -z, with +y up.
    pub world_from_camera: Transform,
    /// As in [`Projection::Pinhole`].
    pub focal: [f64; 2],
    /// As in [`Projection::Pinhole`], so the centres of pixels are at halves.
    pub center: [f64; 2],
    /// Width and height in pixels.
    pub size: [u32; 2],
}

impl PosedImage {
    /// The picture that a scene's camera takes, at the scene's time and size.
    ///
    /// # Errors
    ///
    /// If the camera makes no sense, or is not a pinhole, as an orthographic one is not.
    pub fn new(scene: &Scene, file_path: impl Into<String>) -> Result<Self> {
        let calibration = scene.camera_matrices()?.and_then(|matrices| matrices.calibration);
        let is_pinhole = |it: &Calibration| it.k[0][0] > 0.0 && it.k[0][1] == 0.0;
        let Calibration { k, r, t } = calibration.filter(is_pinhole).ok_or_else(|| {
            Error::invalid("transforms.json holds only perspective cameras, with no skew or mirror")
                .with_help("`--json` gives the matrices of any camera")
        })?;
        let [right, down, ahead] = r.map(DVec3::from);
        let eye = DVec3::ZERO - (right * t[0] + down * t[1] + ahead * t[2]);
        let axes = [right, DVec3::ZERO - down, DVec3::ZERO - ahead];
        Ok(Self {
            file_path: file_path.into(),
            depth_file_path: None,
            time: scene.time,
            world_from_camera: Transform::frame(eye, axes.map(Into::into)),
            focal: [k[0][0], k[1][1]],
            center: [k[0][2] + 0.5, k[1][2] + 0.5],
            size: scene.image.size,
        })
    }

    /// A camera that takes this picture again, at its `size`.
    pub fn camera(&self) -> Camera {
        let [_, up, back, eye] = [0, 1, 2, 3].map(|i| self.world_from_camera.0.col(i).truncate());
        let Self { focal, center, size, .. } = *self;
        // A step as long as the eye is far keeps its direction when the sum is rounded.
        let target = eye - back.normalize() * eye.length().max(1.0);
        let projection = Projection::Pinhole { focal, center, size };
        Camera { up: up.into(), projection, ..Camera::look_at(eye, target) }
    }

    fn lens(&self) -> WrittenLens {
        let Self { focal: [fl_x, fl_y], center: [cx, cy], size: [w, h], .. } = *self;
        WrittenLens { fl_x, fl_y, cx, cy, w, h }
    }
}

#[derive(Serialize)]
struct WrittenSet<'a> {
    software: &'static str,
    camera_model: &'static str,
    #[serde(flatten)]
    lens: Option<WrittenLens>,
    #[serde(skip_serializing_if = "Option::is_none")]
    depth_unit_scale_factor: Option<f64>,
    frames: Vec<WrittenFrame<'a>>,
}

#[derive(Serialize)]
struct WrittenFrame<'a> {
    file_path: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    depth_file_path: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    time: Option<f64>,
    #[serde(flatten)]
    lens: Option<WrittenLens>,
    transform_matrix: [[f64; 4]; 4],
}

#[derive(Clone, Copy, PartialEq, Serialize)]
struct WrittenLens {
    fl_x: f64,
    fl_y: f64,
    cx: f64,
    cy: f64,
    w: u32,
    h: u32,
}

impl DataSet {
    /// The text of the file. The lens is given once if all the images share it, and else for each.
    pub fn to_json(&self) -> String {
        let shared = self.images.first().map(PosedImage::lens);
        let shared = shared.filter(|&first| self.images.iter().all(|image| image.lens() == first));
        let frames = self.images.iter().map(|image| WrittenFrame {
            file_path: &image.file_path,
            depth_file_path: image.depth_file_path.as_deref(),
            time: image.time,
            lens: shared.is_none().then(|| image.lens()),
            transform_matrix: image.world_from_camera.rows(),
        });
        let set = WrittenSet {
            software: SOFTWARE,
            // With no coefficients of distortion, this model is a plain pinhole.
            camera_model: "OPENCV",
            lens: shared,
            depth_unit_scale_factor: self.depth_scale.map(|scale| f64::from(scale).recip()),
            frames: frames.collect(),
        };
        serde_json::to_string_pretty(&set).unwrap_or_default() + "\n"
    }
}
