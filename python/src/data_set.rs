//! Cameras to and from a `transforms.json`.

use std::path::PathBuf;

use clipless::{DataSet, PosedImage, Scene};
use pyo3::prelude::*;

use crate::convert::{Dict, exception};
use crate::pool::run;
use crate::view::{CameraFields, read_camera};

/// The text of the file, given each picture's camera, size and path.
#[pyfunction]
pub fn transforms_json(pictures: Vec<(Dict<'_>, [u32; 2], String)>) -> PyResult<String> {
    let (mut set, mut scene) = (DataSet::default(), Scene::default());
    for (camera, size, path) in pictures {
        read_camera(&mut scene.camera, &camera)?;
        scene.image.size = size;
        set.images.push(PosedImage::new(&scene, path).map_err(exception)?);
    }
    Ok(set.to_json())
}

/// The file's cameras, and its warnings.
#[pyfunction]
pub fn load_transforms(
    py: Python<'_>,
    path: PathBuf,
    size: [u32; 2],
) -> PyResult<(Vec<CameraFields>, Vec<String>)> {
    let set = run(py, || DataSet::load(path, size))?;
    let cameras = set.images.iter().map(|image| image.camera().into());
    Ok((cameras.collect(), set.warnings.iter().map(ToString::to_string).collect()))
}
