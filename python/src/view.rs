//! Cameras, lights, environments and a picture's settings, as dictionaries.

use clipless::{
    Background, Camera, Environment, Fit, ImageSettings, Light, Look, Projection, Samples, Spot,
    Tonemap,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::{Dict, Names, assign, color, item};
use crate::material::{FILTERS, Panorama};

const FITS: Names<Fit> = Names("fit", &[("all", Fit::All), ("bulk", Fit::Bulk)]);
const SAMPLES: Names<Samples> = Names(
    "samples",
    &[("1", Samples::One), ("4", Samples::Four), ("8", Samples::Eight), ("16", Samples::Sixteen)],
);
const TONEMAPS: Names<Tonemap> = Names(
    "tonemap",
    &[
        ("auto", Tonemap::Auto),
        ("none", Tonemap::None),
        ("neutral", Tonemap::Neutral),
        ("aces", Tonemap::Aces),
    ],
);
const LOOKS: Names<Look> =
    Names("look", &[("product", Look::Product), ("technical", Look::Technical)]);
const BACKGROUNDS: Names<Background> = Names(
    "background",
    &[("transparent", Background::Transparent), ("environment", Background::Environment)],
);

#[derive(FromPyObject)]
enum NameOrColor {
    Name(String),
    Color([f32; 4]),
}

pub fn read_image(image: &mut ImageSettings, fields: &Dict<'_>) -> PyResult<()> {
    if let Some(look) = item::<String>(fields, "look")? {
        image.set_look(LOOKS.value(&look)?);
    }
    assign!(image, fields, [size, supersample, exposure, ground, shadows, matte, min_opacity]);
    assign!(image, fields, [samples], |count: i64| SAMPLES.value(&count.to_string()));
    assign!(image, fields, [filter], |name: String| FILTERS.value(&name).map(Some));
    assign!(image, fields, [tonemap], |name: String| TONEMAPS.value(&name));
    assign!(image, fields, [wireframe, lines], |ink: Option<_>| ink.map(color).transpose());
    assign!(image, fields, [background], |background| match background {
        NameOrColor::Name(name) => BACKGROUNDS.value(&name),
        NameOrColor::Color(rgba) => color(rgba).map(Background::Color),
    });
    Ok(())
}

fn projection((kind, numbers): (String, Vec<f64>)) -> PyResult<Projection> {
    Projection::from_numbers(&kind, &numbers)
        .map_err(|error| PyValueError::new_err(format!("`projection`: {error}")))
}

fn kind_and_numbers(projection: Projection) -> (&'static str, Vec<f64>) {
    match projection {
        Projection::Perspective { fov } => ("perspective", vec![fov]),
        Projection::Orthographic { height } => ("orthographic", vec![height]),
        Projection::Planar { height, normal } => {
            ("planar", std::iter::once(height).chain(normal.into_iter().flatten()).collect())
        }
        Projection::Pinhole { focal, center, size } => {
            ("pinhole", [focal, center, size.map(f64::from)].concat())
        }
        Projection::Matrix(matrix) => ("matrix", matrix.rows().concat()),
        _ => ("clip", Vec::new()),
    }
}

pub fn read_camera(camera: &mut Camera, fields: &Dict<'_>) -> PyResult<()> {
    assign!(camera, fields, [eye, target, up, near, far, zoom]);
    assign!(camera, fields, [projection], projection);
    assign!(camera, fields, [fit], |name: String| FITS.value(&name));
    Ok(())
}

/// A camera's fields, which Python receives as a dictionary.
#[derive(IntoPyObject)]
pub struct CameraFields {
    eye: [f64; 4],
    target: [f64; 3],
    up: [f64; 3],
    projection: (&'static str, Vec<f64>),
    near: Option<f64>,
    far: Option<f64>,
}

impl From<Camera> for CameraFields {
    fn from(Camera { eye, target, up, projection, near, far, .. }: Camera) -> Self {
        Self { eye, target, up, projection: kind_and_numbers(projection), near, far }
    }
}

pub fn read_light(fields: &Dict<'_>) -> PyResult<Light> {
    let mut light = Light::new([0.0; 4]);
    assign!(light, fields, [position, intensity, range, shadows, parent]);
    assign!(light, fields, [color], color);
    if let (Some(Some(direction)), Some([inner, outer])) =
        (item::<Option<[f64; 3]>>(fields, "direction")?, item::<[f64; 2]>(fields, "cone")?)
    {
        light.spot = Some(Spot::new(direction, inner, outer));
    }
    Ok(light)
}

pub fn write_light<'py>(py: Python<'py>, light: &Light) -> PyResult<Dict<'py>> {
    let fields = PyDict::new(py);
    fields.set_item("position", light.position)?;
    fields.set_item("color", <[f32; 4]>::from(light.color))?;
    fields.set_item("intensity", light.intensity)?;
    fields.set_item("range", light.range)?;
    fields.set_item("shadows", light.shadows)?;
    fields.set_item("parent", light.parent)?;
    if let Some(spot) = light.spot {
        fields.set_item("direction", spot.direction)?;
        fields.set_item("cone", (spot.inner, spot.outer))?;
    }
    Ok(fields)
}

pub fn read_environment(fields: &Dict<'_>) -> PyResult<Environment> {
    let mut environment = Environment::default();
    assign!(environment, fields, [intensity, rotation, follows_camera, shadows]);
    assign!(environment, fields, [color], color);
    assign!(environment, fields, [panorama], |panorama: Option<Py<Panorama>>| {
        PyResult::Ok(panorama.map(|panorama| panorama.get().0.clone()))
    });
    Ok(environment)
}

pub fn write_environment<'py>(py: Python<'py>, environment: &Environment) -> PyResult<Dict<'py>> {
    let fields = PyDict::new(py);
    fields.set_item("panorama", environment.panorama.clone().map(Panorama))?;
    fields.set_item("color", <[f32; 4]>::from(environment.color))?;
    fields.set_item("intensity", environment.intensity)?;
    fields.set_item("rotation", environment.rotation)?;
    fields.set_item("follows_camera", environment.follows_camera)?;
    fields.set_item("shadows", environment.shadows)?;
    Ok(fields)
}
