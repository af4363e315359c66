//! Reads a `transforms.json`, as nerfstudio, Instant NGP or the first NeRF data sets write it.

use std::path::Path;

use glam::{DMat3, DVec4};
use serde_json::Value;

use super::{DataSet, PosedImage};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::formats::Sources;
use crate::formats::files::text;
use crate::ranges;
use crate::scene::Transform;

/// The camera models that are a pinhole but for their distortion.
const PINHOLES: [&str; 5] = ["OPENCV", "PINHOLE", "SIMPLE_PINHOLE", "RADIAL", "SIMPLE_RADIAL"];
const DISTORTION: [&str; 6] = ["k1", "k2", "k3", "k4", "p1", "p2"];
/// How far a pose may be from a rotation with one scale. Files often have only a few digits.
const RIGID: f64 = 1e-2;

impl DataSet {
    /// Reads the cameras of a `transforms.json`. One that has only a field of view, in
    /// `camera_angle_x`, is given a picture of `size`.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or has no frames, or a camera is incomplete or not a pinhole.
    pub fn load(path: impl AsRef<Path>, size: [u32; 2]) -> Result<Self> {
        let path = path.as_ref();
        let bytes = Sources::default().read(path)?;
        let mut set = parse(&text::decode(&bytes), size).map_err(|error| error.in_file(path))?;
        set.warnings = set.warnings.into_iter().map(|warning| warning.in_file(path)).collect();
        Ok(set)
    }
}

fn parse(json: &str, size: [u32; 2]) -> Result<DataSet> {
    let root: Value = serde_json::from_str(json)
        .map_err(|cause| Error::invalid(format!("this is not JSON: {cause}")))?;
    let frames =
        root["frames"].as_array().filter(|frames| !frames.is_empty()).ok_or_else(|| {
            Error::invalid("the file has no `frames`")
                .with_help("it must be in the format of nerfstudio's transforms.json")
        })?;
    let (mut set, mut is_distorted) = (DataSet::default(), false);
    for (index, frame) in frames.iter().enumerate() {
        let keys = FrameKeys { frame, root: &root };
        set.images.push(keys.image(size).map_err(|error| error.at(format!("frames[{index}]")))?);
        is_distorted |= DISTORTION.iter().any(|key| keys.get(key).as_f64().unwrap_or(0.0) != 0.0);
    }
    if is_distorted {
        let warning = Error::new(ErrorKind::Unsupported, "the lens's distortion is left out");
        set.warnings.push(Warning(warning.with_help("compare with undistorted photographs")));
    }
    Ok(set)
}

/// The keys of one frame, and those at the top of the file for any that it lacks.
struct FrameKeys<'a> {
    frame: &'a Value,
    root: &'a Value,
}

impl FrameKeys<'_> {
    fn get(&self, key: &str) -> &Value {
        self.frame.get(key).unwrap_or(&self.root[key])
    }

    fn number(&self, key: &str) -> Result<Option<f64>> {
        match self.get(key) {
            Value::Null => Ok(None),
            Value::Number(number) => Ok(number.as_f64()),
            _ => Err(Error::invalid(format!("`{key}` must be a number"))),
        }
    }

    fn image(&self, usual_size: [u32; 2]) -> Result<PosedImage> {
        if let Some(model) = self.get("camera_model").as_str().filter(|it| !PINHOLES.contains(it)) {
            let message = format!("the camera model \"{model}\" is not a pinhole");
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let size = self.size(usual_size)?;
        let [width, height] = size.map(f64::from);
        let fx = self.focal("fl_x", "camera_angle_x", width)?;
        let fx = fx.ok_or_else(|| Error::invalid("there is no `fl_x` or `camera_angle_x`"))?;
        let path = |key| self.frame[key].as_str().map(str::to_owned);
        let image = PosedImage {
            file_path: path("file_path").unwrap_or_default(),
            depth_file_path: path("depth_file_path"),
            time: self.frame["time"].as_f64(),
            world_from_camera: pose(&self.frame["transform_matrix"])?,
            focal: [fx, self.focal("fl_y", "camera_angle_y", height)?.unwrap_or(fx)],
            center: [
                self.number("cx")?.unwrap_or(width / 2.0),
                self.number("cy")?.unwrap_or(height / 2.0),
            ],
            size,
        };
        image.camera().view(size).map(|_| image)
    }

    fn size(&self, usual: [u32; 2]) -> Result<[u32; 2]> {
        let size = match [self.number("w")?, self.number("h")?] {
            [Some(w), Some(h)] if w.fract() == 0.0 && h.fract() == 0.0 => [w as u32, h as u32],
            [None, None] if self.get("fl_x").is_null() => usual,
            _ => {
                return Err(Error::invalid("`w` and `h` must give the picture's size, in pixels"));
            }
        };
        ranges::image_size(size).map(|()| size)
    }

    /// A focal length, or the one that gives a field of view in radians across `pixels`.
    fn focal(&self, length: &str, angle: &str, pixels: f64) -> Result<Option<f64>> {
        let from_angle = self.number(angle)?.map(|angle| pixels / 2.0 / libm::tan(angle / 2.0));
        Ok(self.number(length)?.or(from_angle))
    }
}

fn pose(matrix: &Value) -> Result<Transform> {
    let rows = serde_json::from_value::<Vec<[f64; 4]>>(matrix.clone()).unwrap_or_default();
    let pose = match rows[..] {
        [x, y, z] => Transform::from_rows([x, y, z, DVec4::W.into()]),
        [x, y, z, w] => Transform::from_rows([x, y, z, w]),
        _ => return Err(Error::invalid("`transform_matrix` must be four rows of four numbers")),
    };
    let linear = DMat3::from_mat4(pose.0);
    let turn = linear / linear.z_axis.length();
    let is_rigid = (turn.transpose() * turn).abs_diff_eq(DMat3::IDENTITY, RIGID)
        && turn.determinant() > 0.0
        && pose.0.row(3).abs_diff_eq(DVec4::W, RIGID);
    is_rigid.then_some(pose).ok_or_else(|| {
        Error::invalid("`transform_matrix` is not a rotation and a move")
            .with_help("write it row by row, from the camera to the world, with no mirror")
    })
}
