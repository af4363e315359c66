//! Materials, their textures, and panoramas.

use std::path::PathBuf;
use std::sync::Arc;

use clipless::{Alpha, Encoding, Filter, Pixels, Shading, Texture, Wrap};
use numpy::PyUntypedArrayMethods;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::{Array, Dict, Names, assign, color, item, rows};
use crate::image::size_of_image;
use crate::pool::run;

const WRAPS: Names<Wrap> =
    Names("wrap", &[("repeat", Wrap::Repeat), ("mirror", Wrap::Mirror), ("clamp", Wrap::Clamp)]);
pub const FILTERS: Names<Filter> = Names(
    "filter",
    &[
        ("nearest", Filter::Nearest),
        ("pixelated", Filter::Pixelated),
        ("bilinear", Filter::Bilinear),
        ("trilinear", Filter::Trilinear),
        ("anisotropic", Filter::Anisotropic),
    ],
);
const SHADINGS: Names<Shading> = Names(
    "shading",
    &[
        ("unlit", Shading::Unlit),
        ("lambert", Shading::Lambert),
        ("phong", Shading::Phong),
        ("pbr", Shading::Pbr),
        ("specular-glossiness", Shading::SpecularGlossiness),
    ],
);
const ALPHAS: Names<Alpha> = Names(
    "alpha",
    &[("opaque", Alpha::Opaque), ("mask", Alpha::Mask(0.5)), ("blend", Alpha::Blend)],
);

#[derive(FromPyObject)]
enum Source<'py> {
    Bytes(Array<'py, u8>),
    Words(Array<'py, u16>),
    File(PathBuf),
}

#[pyclass(frozen, module = "clipless._native")]
pub struct Map(clipless::Map);

#[pymethods]
impl Map {
    #[new]
    fn new(
        py: Python<'_>,
        source: Source<'_>,
        srgb: bool,
        wrap: [String; 2],
        filter: &str,
    ) -> PyResult<Self> {
        let (wrap, filter) =
            ([WRAPS.value(&wrap[0])?, WRAPS.value(&wrap[1])?], FILTERS.value(filter)?);
        let encoding = if srgb { Encoding::Srgb } else { Encoding::Linear };
        let build = |size, pixels| run(py, || Texture::new(size, pixels, encoding));
        let mut map = clipless::Map::from(match &source {
            Source::Bytes(array) if array.shape().last() == Some(&3) => {
                build(size_of_image(array)?, Pixels::Rgb8(array.as_slice()?))
            }
            Source::Bytes(array) => build(size_of_image(array)?, Pixels::Rgba8(array.as_slice()?)),
            Source::Words(array) => build(size_of_image(array)?, Pixels::Rgba16(array.as_slice()?)),
            Source::File(path) => run(py, || Texture::load(path, encoding)),
        }?);
        (map.wrap, map.filter) = (wrap, filter);
        Ok(Self(map))
    }
}

#[pyclass(frozen, module = "clipless._native")]
pub struct Panorama(pub clipless::Panorama);

#[pymethods]
impl Panorama {
    #[new]
    fn new(pixels: Array<'_, f32>) -> PyResult<Self> {
        let (size, light) = (size_of_image(&pixels)?, rows(&pixels)?);
        run(pixels.py(), || clipless::Panorama::new(size, light)).map(Self)
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        run(py, || clipless::Panorama::load(path)).map(Self)
    }

    #[staticmethod]
    fn studio(py: Python<'_>) -> PyResult<Option<Self>> {
        run(py, || Ok(clipless::Environment::studio().panorama.map(Self)))
    }
}

#[pyclass(frozen, module = "clipless._native")]
pub struct Material(pub Arc<clipless::Material>);

/// Writes both directions from one list of the fields, so that neither can miss one.
macro_rules! material_fields {
    (plain: [$($plain:ident),*], colors: [$($color:ident),*], maps: [$($map:ident),*]) => {
        fn read_fields(material: &mut clipless::Material, fields: &Dict<'_>) -> PyResult<()> {
            let map = |map: Option<Py<Map>>| PyResult::Ok(map.map(|map| map.get().0.clone()));
            assign!(material, fields, [$($plain),*]);
            assign!(material, fields, [$($color),*], color);
            assign!(material, fields, [$($map),*], map);
            Ok(())
        }

        fn write_fields(material: &clipless::Material, fields: &Dict<'_>) -> PyResult<()> {
            $(fields.set_item(stringify!($plain), material.$plain)?;)*
            $(fields.set_item(stringify!($color), <[f32; 4]>::from(material.$color))?;)*
            $(fields.set_item(stringify!($map), material.$map.clone().map(Map))?;)*
            Ok(())
        }
    };
}

material_fields! {
    plain: [
        double_sided, normal_scale, occlusion_strength, specular, shininess, metallic, roughness,
        ior, clearcoat, clearcoat_roughness, clearcoat_normal_scale, sheen_roughness, iridescence,
        iridescence_ior, iridescence_thickness, iridescence_thickness_min, anisotropy,
        anisotropy_rotation, diffuse_transmission, transmission, thickness, attenuation_distance,
        dispersion, width
    ],
    colors: [
        color, emissive, specular_color, sheen_color, diffuse_transmission_color, attenuation_color
    ],
    maps: [
        texture, alpha_map, emissive_map, normal_map, occlusion_map, specular_map,
        specular_color_map, metallic_roughness_map, clearcoat_map, clearcoat_roughness_map,
        clearcoat_normal_map, sheen_color_map, sheen_roughness_map, iridescence_map,
        iridescence_thickness_map, anisotropy_map, diffuse_transmission_map,
        diffuse_transmission_color_map, transmission_map, thickness_map
    ]
}

#[pymethods]
impl Material {
    /// `base` supplies whatever `fields` lacks.
    #[new]
    fn new(fields: &Dict<'_>, base: Option<&Self>) -> PyResult<Self> {
        let mut material = base.map(|base| (*base.0).clone()).unwrap_or_default();
        read_fields(&mut material, fields)?;
        assign!(material, fields, [shading], |name: String| SHADINGS.value(&name));
        assign!(material, fields, [alpha], |name: String| ALPHAS.value(&name));
        if let (Alpha::Mask(cutoff), Some(given)) = (&mut material.alpha, item(fields, "cutoff")?) {
            *cutoff = given;
        }
        Ok(Self(material.into()))
    }

    #[staticmethod]
    fn clay(colored: bool) -> Self {
        Self(clipless::Material::clay(colored).into())
    }

    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Dict<'py>> {
        let fields = PyDict::new(py);
        write_fields(&self.0, &fields)?;
        fields.set_item("shading", SHADINGS.name(self.0.shading))?;
        fields.set_item("alpha", ALPHAS.name(self.0.alpha).unwrap_or("mask"))?;
        if let Alpha::Mask(cutoff) = self.0.alpha {
            fields.set_item("cutoff", cutoff)?;
        }
        Ok(fields)
    }
}
