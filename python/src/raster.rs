//! The bare rasterizer, and the interpolation of attributes over its result.

use std::ops::{Add, Mul};

use clipless::pipeline::{self, Cull};
use clipless::{Error, ErrorKind};
use numpy::{Element, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::convert::{Array, ArrayMut, Names, rows, rows_mut};
use crate::image::GRAIN;
use crate::pool::run;

const CULLS: Names<Cull> =
    Names("cull", &[("none", Cull::None), ("back", Cull::Back), ("front", Cull::Front)]);

/// Fills a batch of hits from a batch of positions, in parallel.
#[pyfunction]
pub fn rasterize(
    positions: Array<'_, f32>,
    triangles: Array<'_, u32>,
    cull: &str,
    mut hits: (ArrayMut<'_, i32>, ArrayMut<'_, f32>, ArrayMut<'_, f32>),
) -> PyResult<()> {
    let (&[_, vertices, 4], &[_, height @ (1..), width @ (1..)]) =
        (positions.shape(), hits.0.shape())
    else {
        return Err(PyValueError::new_err("the arrays are not batches"));
    };
    let (size, area) = ([width.try_into()?, height.try_into()?], width * height);
    let (py, cull) = (positions.py(), CULLS.value(cull)?);
    let (positions, triangles) = (rows::<_, 4>(&positions)?, rows(&triangles)?);
    let (ids, barycentrics, ws) =
        (hits.0.as_slice_mut()?, rows_mut(&mut hits.1)?, hits.2.as_slice_mut()?);
    let images =
        (ids.par_chunks_mut(area), barycentrics.par_chunks_mut(area), ws.par_chunks_mut(area));
    run(py, || {
        images.into_par_iter().enumerate().try_for_each(|(index, (ids, barycentrics, ws))| {
            let positions = &positions[index * vertices..][..vertices];
            let samples = pipeline::rasterize(size, positions, triangles, cull)?;
            let pixels = (samples, ids, barycentrics, ws).into_par_iter().with_min_len(GRAIN);
            pixels.for_each(|(sample, id, barycentrics, w)| {
                (*id, *barycentrics, *w) = sample
                    .map_or((-1, [0.0; 3], 0.0), |hit| (hit.triangle as i32, hit.weights, hit.w));
            });
            Ok(())
        })
    })
}

/// The values of the vertices, and the array to spread them into.
#[derive(FromPyObject)]
pub enum Values<'py> {
    Single(Array<'py, f32>, ArrayMut<'py, f32>),
    Double(Array<'py, f64>, ArrayMut<'py, f64>),
}

/// Writes the pixels that have a hit, and leaves the others as they are.
#[pyfunction]
pub fn interpolate(
    values: Values<'_>,
    triangles: Array<'_, u32>,
    ids: Array<'_, i32>,
    barycentrics: Array<'_, f32>,
) -> PyResult<()> {
    let (triangles, ids, barycentrics) = (rows(&triangles)?, ids.as_slice()?, rows(&barycentrics)?);
    match values {
        Values::Single(values, out) => spread(&values, out, triangles, ids, barycentrics),
        Values::Double(values, out) => spread(&values, out, triangles, ids, barycentrics),
    }
}

fn spread<T: Element + Copy + From<f32> + Add<Output = T> + Mul<Output = T>>(
    values: &Array<'_, T>,
    mut out: ArrayMut<'_, T>,
    triangles: &[[u32; 3]],
    ids: &[i32],
    barycentrics: &[[f32; 3]],
) -> PyResult<()> {
    let &[_, channels @ (1..)] = values.shape() else { return Ok(()) };
    let (py, values, out) = (values.py(), values.as_slice()?, out.as_slice_mut()?);
    let of_vertex = |vertex: u32| values.get(vertex as usize * channels..)?.get(..channels);
    let mix = |(pixel, &id, barycentrics): (&mut [T], &i32, &[f32; 3])| {
        let Ok(id) = usize::try_from(id) else { return Some(()) };
        let [a, b, c] = triangles.get(id)?.map(of_vertex);
        let (a, b, c, [u, v, w]) = (a?, b?, c?, barycentrics.map(T::from));
        pixel.iter_mut().enumerate().for_each(|(i, out)| *out = a[i] * u + b[i] * v + c[i] * w);
        Some(())
    };
    let pixels = (out.par_chunks_mut(channels), ids, barycentrics).into_par_iter();
    run(py, || {
        pixels.with_min_len(GRAIN).try_for_each(mix).ok_or_else(|| {
            Error::new(ErrorKind::Invalid, "`hits` names a triangle that `triangles` lacks")
        })
    })
}
