//! Finished pictures: files, goldens, and the last step of `clipless.pyrender`.

use std::path::PathBuf;

use clipless::{Color, Image};
use numpy::{Element, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::convert::{Array, ArrayMut, exception, rows, rows_mut};
use crate::pool::run;

/// How many pixels one task handles, where each takes a few nanoseconds.
pub const GRAIN: usize = 1 << 14;

/// The width and height of an array of rows of pixels.
pub fn size_of_image<T: Element>(pixels: &Array<'_, T>) -> PyResult<[u32; 2]> {
    match *pixels.shape() {
        [height, width, _] => Ok([width.try_into()?, height.try_into()?]),
        _ => Err(PyValueError::new_err("an image has three axes")),
    }
}

fn image(pixels: &Array<'_, u8>) -> PyResult<Image> {
    Image::new(size_of_image(pixels)?, rows(pixels)?.to_vec()).map_err(exception)
}

#[pyfunction]
pub fn save_image(pixels: Array<'_, u8>, path: PathBuf) -> PyResult<()> {
    let image = image(&pixels)?;
    run(pixels.py(), || image.save(path))
}

#[pyfunction]
pub fn encode_png(pixels: Array<'_, u8>) -> PyResult<Vec<u8>> {
    let (image, mut bytes) = (image(&pixels)?, Vec::new());
    run(pixels.py(), || image.write_png(&mut bytes))?;
    Ok(bytes)
}

/// How the picture differs from its golden, if it does.
#[pyfunction]
pub fn check_golden(pixels: Array<'_, u8>, golden: PathBuf) -> PyResult<Option<String>> {
    let image = image(&pixels)?;
    run(pixels.py(), || Ok(clipless::golden::check_image(&image, golden, "pytest").err()))
}

/// The amount of light that each 8-bit sRGB code stands for.
#[pyfunction]
pub fn linear_from_srgb() -> Vec<f32> {
    (0..=u8::MAX).map(|code| Color::srgb(code, 0, 0).r).collect()
}

/// Sends each colour channel through `table`, and then lays the picture over `background` as
/// OpenGL would: on the codes themselves, and with no division by the final alpha.
#[pyfunction]
pub fn flatten(
    mut pixels: ArrayMut<'_, u8>,
    table: [u8; 256],
    background: [u8; 4],
) -> PyResult<()> {
    let over = |pixel: &mut [u8; 4]| {
        let ([r, g, b, _], alpha) = (pixel.map(usize::from), u32::from(pixel[3]));
        let front = [table[r], table[g], table[b], u8::MAX];
        let mix = |i: usize| u32::from(front[i]) * alpha + u32::from(background[i]) * (255 - alpha);
        *pixel = match alpha {
            0 => background,
            255 => front,
            _ => std::array::from_fn(|i| ((mix(i) + 127) / 255) as u8),
        };
    };
    // Most runs of pixels are all clear or all opaque, and their alphas are tested side by side.
    let keeps_codes = table.into_iter().eq(0..=u8::MAX);
    let over_run = |run: &mut [[u8; 4]]| {
        let words = run.iter().map(|&pixel| u32::from_le_bytes(pixel));
        let (any, all) = words.fold((0, u32::MAX), |(any, all), word| (any | word, all & word));
        match (any >> 24, all >> 24) {
            (0, _) => run.fill(background),
            (_, 255) if keeps_codes => {}
            _ => run.iter_mut().for_each(over),
        }
    };
    let (py, pixels) = (pixels.py(), rows_mut(&mut pixels)?);
    run(py, || {
        pixels.par_chunks_mut(GRAIN).for_each(|chunk| chunk.chunks_mut(32).for_each(over_run));
        Ok(())
    })
}
