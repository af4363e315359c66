//! A scene, whose objects are named by their indices.
//!
//! A method that releases the GIL keeps the scene borrowed, so the package calls those only on
//! copies that no other thread can reach.

use std::collections::BTreeMap;
use std::path::PathBuf;

use clipless::{Camera, LightRig, LoadOptions, Loaded, Object, Part, Transform, UpAxis};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::convert::{Dict, Names, Rows, assign, color, exception};
use crate::material::Material;
use crate::mesh::Mesh;
use crate::pool::run;
use crate::view::{self, CameraFields};

const UP_AXES: Names<UpAxis> = Names("model_up", UpAxis::NAMES);

const LIGHTS: Names<LightRig> = Names(
    "light",
    &[
        ("studio", LightRig::Studio),
        ("fixed", LightRig::Fixed),
        ("uniform", LightRig::Uniform),
        ("own", LightRig::Own),
    ],
);

#[pyclass(module = "clipless._native")]
pub struct Scene(pub clipless::Scene);

/// What was learned in loading a scene, which Python receives as a dictionary.
#[derive(IntoPyObject)]
struct Findings {
    framed: bool,
    warnings: Vec<String>,
    scenes: Vec<String>,
    animations: Vec<String>,
    variants: Vec<String>,
}

fn load_options(fields: &Dict<'_>) -> PyResult<LoadOptions> {
    let mut options = LoadOptions::default();
    assign!(options, fields, [root, environment, exposure, point_size, scene, animation, variant]);
    assign!(options, fields, [unit_box]);
    assign!(options, fields, [model_up], |name: String| UP_AXES.value(&name).map(Some));
    assign!(options, fields, [light], |name: String| LIGHTS.value(&name).map(Some));
    assign!(options, fields, [color], |rgba| color(rgba).map(Some));
    assign!(options, fields, [companions], |files: BTreeMap<PathBuf, PyBackedBytes>| {
        PyResult::Ok(files.into_iter().map(|(path, bytes)| (path, bytes[..].into())).collect())
    });
    Ok(options)
}

impl Scene {
    fn object(&self, index: usize) -> PyResult<&Object> {
        self.0.objects.get(index).ok_or_else(|| PyIndexError::new_err("no such object"))
    }

    fn object_mut(&mut self, index: usize) -> PyResult<&mut Object> {
        self.object(index)?;
        Ok(&mut self.0.objects[index])
    }
}

#[pymethods]
impl Scene {
    /// An empty scene, with the tone map and the direction of view that a model gets.
    #[new]
    fn new() -> Self {
        let mut scene = clipless::Scene::default();
        scene.image.tonemap = clipless::Tonemap::Auto;
        scene.camera = Camera::look_at([0.7, 0.5, 1.0], [0.0; 3]);
        Self(scene)
    }

    /// Reads the file at `path`, or `bytes` as if they were that file.
    #[staticmethod]
    fn load(path: PathBuf, bytes: Option<&[u8]>, options: &Dict<'_>) -> PyResult<(Self, Findings)> {
        let (py, options) = (options.py(), load_options(options)?);
        let Loaded { scene, framed, warnings, choices, .. } = run(py, || match bytes {
            Some(bytes) => options.load_bytes(path, bytes),
            None => options.load(path),
        })?;
        let warnings = warnings.iter().map(ToString::to_string).collect();
        let clipless::Choices { scenes, animations, variants, .. } = choices;
        Ok((Self(scene), Findings { framed, warnings, scenes, animations, variants }))
    }

    fn staged(&self, options: &Dict<'_>) -> PyResult<Self> {
        let (py, options) = (options.py(), load_options(options)?);
        run(py, || options.stage(self.0.clone())).map(Self)
    }

    fn copy(&self) -> Self {
        Self(self.0.clone())
    }

    fn add(&mut self, name: String, parent: Option<usize>, pose: Rows) -> usize {
        let mut object = Object::default();
        (object.name, object.parent, object.transform) = (name, parent, Transform::from_rows(pose));
        self.0.objects.push(object);
        self.0.objects.len() - 1
    }

    fn graft(&mut self, model: &Self, parent: usize) {
        self.0.graft(&model.0, Some(parent));
    }

    fn names(&self) -> Vec<&str> {
        self.0.objects.iter().map(|object| object.name.as_str()).collect()
    }

    /// The object's name, parent and pose.
    fn describe(&self, index: usize) -> PyResult<(&str, Option<usize>, Rows)> {
        self.object(index).map(|object| (&*object.name, object.parent, object.transform.rows()))
    }

    /// The object's value in the ids pass.
    fn id(&self, index: usize) -> PyResult<Option<usize>> {
        let is_drawn = |object: &&Object| !object.parts.is_empty();
        let id = |_| self.0.objects[..index].iter().filter(is_drawn).count();
        Ok(Some(self.object(index)?).filter(is_drawn).map(id))
    }

    fn set_pose(&mut self, index: usize, pose: Rows) -> PyResult<()> {
        self.object_mut(index).map(|object| object.transform = Transform::from_rows(pose))
    }

    fn parts(&self, index: usize) -> PyResult<Vec<(Mesh, Material)>> {
        let handles = |part: &Part| (part.mesh.clone().into(), Material(part.material.clone()));
        Ok(self.object(index)?.parts.iter().map(handles).collect())
    }

    /// A mesh that the object has already keeps its skin and its morph targets.
    fn set_parts(&mut self, index: usize, parts: Vec<(Py<Mesh>, Py<Material>)>) -> PyResult<()> {
        let own = &mut self.object_mut(index)?.parts;
        let part = |(mesh, material): (Py<Mesh>, Py<Material>)| {
            let (mesh, material) = (&mesh.get().drawn, &material.get().0);
            let same =
                own.iter().find(|part| std::ptr::eq(part.mesh.positions(), mesh.positions()));
            let mut part = same.cloned().unwrap_or(Part::new(mesh.clone(), material.clone()));
            (part.mesh, part.material) = (mesh.clone(), material.clone());
            part
        };
        *own = parts.into_iter().map(part).collect();
        Ok(())
    }

    fn lights<'py>(&self, py: Python<'py>) -> PyResult<Vec<Dict<'py>>> {
        self.0.lights.iter().map(|light| view::write_light(py, light)).collect()
    }

    /// A light whose fields are unchanged is kept as it is, with any animation that it has.
    fn set_lights(&mut self, py: Python<'_>, lights: Vec<Dict<'_>>) -> PyResult<()> {
        let fields = self.lights(py)?.iter().map(view::read_light).collect::<PyResult<Vec<_>>>()?;
        let mut old = Vec::from_iter(fields.into_iter().zip(self.0.lights.clone()));
        let kept = |new| match old.iter().position(|(fields, _)| *fields == new) {
            Some(index) => old.remove(index).1,
            None => new,
        };
        let lights = lights.iter().map(view::read_light).collect::<PyResult<Vec<_>>>()?;
        self.0.lights = lights.into_iter().map(kept).collect();
        Ok(())
    }

    fn environment<'py>(&self, py: Python<'py>) -> PyResult<Option<Dict<'py>>> {
        self.0.environment.as_ref().map(|light| view::write_environment(py, light)).transpose()
    }

    fn set_environment(&mut self, fields: Option<&Dict<'_>>) -> PyResult<()> {
        self.0.environment = fields.map(view::read_environment).transpose()?;
        Ok(())
    }

    fn relight(&mut self, rig: &str) -> PyResult<()> {
        LIGHTS.value(rig).map(|rig| self.0.relight(rig))
    }

    fn time(&self) -> Option<f64> {
        self.0.time
    }

    fn set_time(&mut self, time: Option<f64>) {
        self.0.time = time;
    }

    fn duration(&self) -> f64 {
        self.0.duration()
    }

    fn bounds(&self, py: Python<'_>) -> PyResult<Option<[[f64; 3]; 2]>> {
        run(py, || self.0.bounds())
    }

    fn size(&self) -> (u32, u32) {
        self.0.image.size.into()
    }

    fn change_image(&mut self, fields: &Dict<'_>) -> PyResult<()> {
        view::read_image(&mut self.0.image, fields)
    }

    fn camera_names(&self) -> Vec<&str> {
        self.0.cameras.iter().map(|camera| camera.name.as_str()).collect()
    }

    fn select_camera(&mut self, name: &str) -> PyResult<()> {
        self.0.select_camera(name).map_err(exception)
    }

    fn reset_camera(&mut self) {
        self.0.camera = Camera::default();
    }

    /// Takes the camera off the object that carries it, leaving it where it is in the world.
    fn unmount_camera(&mut self, py: Python<'_>) -> PyResult<CameraFields> {
        self.0.camera = run(py, || self.0.world_camera())?;
        Ok(self.0.camera.clone().into())
    }

    fn change_camera(&mut self, fields: &Dict<'_>) -> PyResult<()> {
        view::read_camera(&mut self.0.camera, fields)
    }

    fn fit_camera_from(&mut self, py: Python<'_>, azimuth: f64, elevation: f64) -> PyResult<()> {
        run(py, || self.0.fit_camera_from(azimuth, elevation))
    }

    fn cameras_around(
        &self,
        py: Python<'_>,
        count: u32,
        angles: (f64, Option<f64>),
    ) -> PyResult<Vec<CameraFields>> {
        let cameras = run(py, || self.0.cameras_around(count, angles.0, angles.1, &[]))?;
        Ok(cameras.into_iter().map(Into::into).collect())
    }

    /// With no `side`, the camera keeps its direction.
    fn fit_camera(&mut self, py: Python<'_>, side: Option<&str>) -> PyResult<()> {
        run(py, || match side {
            Some(side) => self.0.fit_camera(side.parse()?),
            None => self.0.refit_camera(),
        })
    }
}
