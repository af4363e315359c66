//! Meshes from arrays, and their arrays back.

use clipless::{MeshBuilder, Shape};
use numpy::PyUntypedArrayMethods;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::{Array, Dict, Names, item, rows, to_array};
use crate::pool::run;

#[pyclass(frozen, module = "clipless._native")]
pub struct Mesh {
    /// With the caller's own vertices.
    given: clipless::Mesh,
    /// The same, unless normals were generated: that copies the vertices on a crease.
    pub drawn: clipless::Mesh,
}

impl From<clipless::Mesh> for Mesh {
    fn from(mesh: clipless::Mesh) -> Self {
        Self { given: mesh.clone(), drawn: mesh }
    }
}

impl Mesh {
    fn build(py: Python<'_>, builder: MeshBuilder, crease: Option<f64>) -> PyResult<Self> {
        run(py, || {
            let Some(crease) = crease else { return builder.build().map(Self::from) };
            let given = builder.clone().build()?;
            Ok(Self { given, drawn: builder.generate_normals(crease).build()? })
        })
    }
}

/// Gives the builder each of these arrays that the dictionary has.
macro_rules! attach {
    ($builder:ident, $arrays:ident, $($name:ident: $element:ty),*) => {$(
        if let Some(array) = item::<Array<'_, $element>>($arrays, stringify!($name))? {
            $builder = $builder.$name(rows(&array)?);
        }
    )*};
}

#[pymethods]
impl Mesh {
    /// With a `crease`, normals are generated.
    #[new]
    fn new(vertices: Array<'_, f32>, arrays: &Dict<'_>, crease: Option<f64>) -> PyResult<Self> {
        let mut builder = match vertices.shape() {
            [_, 4] => clipless::Mesh::homogeneous(rows::<_, 4>(&vertices)?.iter().copied()),
            _ => clipless::Mesh::builder(rows(&vertices)?),
        };
        attach!(builder, arrays, triangles: u32, lines: u32);
        attach!(builder, arrays, normals: f32, tangents: f32, colors: f32, uvs: f32);
        if let Some(points) = item::<Array<'_, u32>>(arrays, "points")? {
            builder = builder.points(points.as_slice()?);
        }
        Self::build(arrays.py(), builder, crease)
    }

    #[staticmethod]
    fn shape(py: Python<'_>, name: &str, segments: u32, tube: f64) -> PyResult<Self> {
        type Make = fn(u32, f64) -> Shape;
        const SHAPES: Names<Make> = Names(
            "name",
            &[
                ("cube", |_, _| Shape::Cube),
                ("sphere", |segments, _| Shape::Sphere { segments }),
                ("cylinder", |segments, _| Shape::Cylinder { segments }),
                ("cone", |segments, _| Shape::Cone { segments }),
                ("torus", |segments, tube| Shape::Torus { segments, tube }),
                ("plane", |_, _| Shape::Plane),
                ("ground", |_, _| Shape::Ground),
            ],
        );
        let shape = SHAPES.value(name)?(segments, tube);
        run(py, || shape.mesh().map(Self::from))
    }

    fn moved(
        &self,
        vertices: Array<'_, f32>,
        arrays: &Dict<'_>,
        crease: Option<f64>,
    ) -> PyResult<Self> {
        let mut builder = self.given.to_builder().positions(rows(&vertices)?);
        attach!(builder, arrays, normals: f32);
        Self::build(arrays.py(), builder, crease)
    }

    /// The numbers of vertices, triangles and colours.
    fn counts(&self) -> [usize; 3] {
        let mesh = &self.given;
        [mesh.positions().len(), mesh.triangles().len(), mesh.colors().len()]
    }

    fn arrays<'py>(&self, py: Python<'py>) -> PyResult<Dict<'py>> {
        let (arrays, mesh) = (PyDict::new(py), &self.given);
        arrays.set_item("vertices", to_array(py, mesh.positions())?)?;
        arrays.set_item("w", to_array(py, mesh.weights().as_chunks::<1>().0)?)?;
        arrays.set_item("triangles", to_array(py, mesh.triangles())?)?;
        arrays.set_item("lines", to_array(py, mesh.lines())?)?;
        arrays.set_item("points", numpy::PyArray1::from_slice(py, mesh.points()))?;
        arrays.set_item("normals", to_array(py, mesh.normals())?)?;
        arrays.set_item("tangents", to_array(py, mesh.tangents())?)?;
        arrays.set_item("colors", to_array(py, mesh.colors())?)?;
        arrays.set_item("uvs", to_array(py, mesh.uvs())?)?;
        Ok(arrays)
    }
}
