//! What became of one input, which `--json` prints.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::Path;

use clipless::{CameraMatrices, Error, Result, Scene};
use serde::Serialize;

use super::outputs::Outputs;
use super::template::Names;
use crate::terminal;

type Rows = [[f64; 4]; 4];

#[derive(Serialize)]
pub struct Record {
    input: String,
    pub status: InputStatus,
    error: Option<String>,
    error_kind: Option<String>,
    warnings: Vec<String>,
    pub written: Vec<String>,
    /// Indexed by the id pass.
    objects: Vec<String>,
    pub images: Vec<Shot>,
    simd: String,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum InputStatus {
    Done,
    Skipped,
    Failed,
}

impl Record {
    pub fn new(input: &Path, simd: impl Display) -> Self {
        Self {
            input: input.to_string_lossy().into_owned(),
            status: InputStatus::Done,
            error: None,
            error_kind: None,
            warnings: Vec::new(),
            written: Vec::new(),
            objects: Vec::new(),
            images: Vec::new(),
            simd: simd.to_string(),
        }
    }

    /// Prints the warning too.
    pub fn warn(&mut self, warning: &impl Display) {
        terminal::warning(warning);
        self.warnings.push(warning.to_string());
    }

    /// Prints the error too.
    pub fn fail(&mut self, error: &Error) {
        terminal::error(error);
        self.status = InputStatus::Failed;
        self.error = Some(error.to_string());
        self.error_kind = Some(format!("{:?}", error.kind()).to_lowercase());
    }

    pub fn name_objects(&mut self, scene: &Scene) {
        let drawn = scene.objects.iter().filter(|object| !object.parts.is_empty());
        self.objects = drawn.map(|object| object.name.clone()).collect();
    }
}

/// One frame from one viewpoint.
#[derive(Serialize)]
pub struct Shot {
    view: String,
    frame: u32,
    time: Option<f64>,
    size: [u32; 2],
    outputs: BTreeMap<&'static str, String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    depth_scale: Option<u32>,
    camera: Option<Matrices>,
}

#[derive(Serialize)]
struct Matrices {
    view_from_world: Rows,
    clip_from_view: Rows,
    world_from_pixel: Rows,
    perspective: bool,
    #[serde(rename = "K")]
    k: Option<[[f64; 3]; 3]>,
    #[serde(rename = "R")]
    r: Option<[[f64; 3]; 3]>,
    t: Option<[f64; 3]>,
}

impl Shot {
    pub fn new(scene: &Scene, names: Names, outputs: &Outputs) -> Result<Self> {
        let files = outputs
            .each
            .iter()
            .map(|output| (output.key, output.template.fill(names).to_string_lossy().into_owned()));
        Ok(Self {
            view: names.view.to_owned(),
            frame: names.frame,
            time: scene.time,
            size: scene.image.size,
            outputs: files.collect(),
            depth_scale: outputs.depth_scale,
            camera: scene.camera_matrices()?.map(Matrices::from),
        })
    }
}

impl From<CameraMatrices> for Matrices {
    fn from(matrices: CameraMatrices) -> Self {
        Self {
            view_from_world: matrices.view_from_world.rows(),
            clip_from_view: matrices.clip_from_view.rows(),
            world_from_pixel: matrices.world_from_pixel.rows(),
            perspective: matrices.perspective,
            k: matrices.calibration.map(|calibration| calibration.k),
            r: matrices.calibration.map(|calibration| calibration.r),
            t: matrices.calibration.map(|calibration| calibration.t),
        }
    }
}
