//! Draws scenes straight into NumPy's memory.

use std::cell::RefCell;

use clipless::{Buffers, Renderer};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::convert::{ArrayMut, Dict, Rows, exception, item, rows_mut};
use crate::pool::run;
use crate::scene::Scene;
use crate::view::CameraFields;

type Matrix3 = [[f64; 3]; 3];

/// The arrays that one scene is drawn into.
struct Targets<'py> {
    color: Option<ArrayMut<'py, u8>>,
    depth: Option<ArrayMut<'py, f32>>,
    normals: Option<ArrayMut<'py, f32>>,
    ids: Option<ArrayMut<'py, i32>>,
    triangle_ids: Option<ArrayMut<'py, i32>>,
    camera_normals: Option<ArrayMut<'py, f32>>,
    base_color: Option<ArrayMut<'py, u8>>,
}

impl<'py> Targets<'py> {
    fn new(arrays: &Dict<'py>) -> PyResult<Self> {
        Ok(Self {
            color: item(arrays, "color")?,
            depth: item(arrays, "depth")?,
            normals: item(arrays, "normals")?,
            ids: item(arrays, "ids")?,
            triangle_ids: item(arrays, "triangle_ids")?,
            camera_normals: item(arrays, "camera_normals")?,
            base_color: item(arrays, "base_color")?,
        })
    }

    fn buffers(&mut self) -> PyResult<Buffers<'_>> {
        let mut buffers = Buffers::default();
        buffers.color = self.color.as_mut().map(rows_mut).transpose()?;
        buffers.normals = self.normals.as_mut().map(rows_mut).transpose()?;
        buffers.depth = self.depth.as_mut().map(ArrayMut::as_slice_mut).transpose()?;
        buffers.ids = self.ids.as_mut().map(ArrayMut::as_slice_mut).transpose()?;
        buffers.triangle_ids =
            self.triangle_ids.as_mut().map(ArrayMut::as_slice_mut).transpose()?;
        buffers.camera_normals = self.camera_normals.as_mut().map(rows_mut).transpose()?;
        buffers.base_color = self.base_color.as_mut().map(rows_mut).transpose()?;
        Ok(buffers)
    }
}

/// What is known of a picture besides its pixels, which Python receives as a dictionary.
#[derive(IntoPyObject)]
pub struct Drawn {
    camera: CameraFields,
    matrices: Option<([Rows; 3], bool)>,
    calibration: Option<(Matrix3, Matrix3, [f64; 3])>,
    warning: Option<String>,
}

/// The calling thread's renderer, which keeps an environment's shadows from one call to the next.
/// One that all threads shared could be locked at the moment of a `fork`.
fn renderer() -> clipless::Result<Renderer> {
    thread_local!(static KEPT: RefCell<Option<Renderer>> = const { RefCell::new(None) });
    let new = Renderer::new()?;
    KEPT.with_borrow_mut(|kept| {
        kept.take_if(|kept| kept.simd() != new.simd());
        Ok(kept.get_or_insert(new).clone())
    })
}

fn draw_one(
    renderer: &Renderer,
    scene: &clipless::Scene,
    into: Buffers<'_>,
    diagnose: bool,
) -> clipless::Result<Drawn> {
    let frame = renderer.frame(scene)?;
    let diagnose = diagnose && into.color.is_some();
    frame.draw_into(0..frame.size()[1], into)?;
    let matrices = scene.camera_matrices().ok().flatten();
    let calibration = matrices.and_then(|m| m.calibration).map(|it| (it.k, it.r, it.t));
    let matrices = matrices.map(|m| {
        let all = [m.view_from_world, m.clip_from_view, m.world_from_pixel];
        (all.map(clipless::Transform::rows), m.perspective)
    });
    let warning = diagnose.then(|| frame.diagnose()).flatten().map(|fault| fault.to_string());
    Ok(Drawn { camera: scene.world_camera()?.into(), matrices, calibration, warning })
}

/// Draws each scene into its arrays, all in parallel.
#[pyfunction]
pub fn draw(
    py: Python<'_>,
    scenes: Vec<PyRef<'_, Scene>>,
    arrays: Vec<Dict<'_>>,
    diagnose: bool,
) -> PyResult<Vec<Drawn>> {
    let scenes: Vec<_> = scenes.iter().map(|scene| &scene.0).collect();
    let mut targets = arrays.iter().map(Targets::new).collect::<PyResult<Vec<_>>>()?;
    let buffers = targets.iter_mut().map(Targets::buffers).collect::<PyResult<Vec<_>>>()?;
    let renderer = renderer().map_err(exception)?;
    let jobs = scenes.into_par_iter().zip(buffers);
    run(py, || jobs.map(|(scene, buffers)| draw_one(&renderer, scene, buffers, diagnose)).collect())
}
