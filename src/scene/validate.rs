//! The ranges of a scene's numbers. Once they hold, drawing cannot fail or meet a NaN setting.

use super::{Alpha, Background, Environment, ImageSettings, Material};
use crate::error::{Error, Result};
use crate::ranges::{FINITE, FRACTION, NOT_NEGATIVE, STOPS, image_size, number, supersample};

pub(super) fn image(image: &ImageSettings) -> Result<()> {
    image_size(image.size)?;
    supersample(image.supersample, image.size)?;
    if let Background::Color(background) = image.background {
        background.validate("background")?;
    }
    image.wireframe.map_or(Ok(()), |wireframe| wireframe.validate("wireframe"))?;
    image.lines.map_or(Ok(()), |lines| lines.validate("lines"))?;
    if image.lines.is_some_and(|lines| lines.a < 1.0) {
        return Err(Error::invalid("the colour of `lines` must be opaque")
            .with_help("leave its alpha out, and choose a paler colour for fainter lines"));
    }
    number("min_opacity", image.min_opacity, FRACTION)?;
    number("exposure", image.exposure, STOPS)
}

pub(super) fn environment(environment: &Environment) -> Result<()> {
    environment.color.validate("color")?;
    if !environment.rotation.is_finite() {
        number("rotation", environment.rotation as f32, FINITE)?;
    }
    number("intensity", environment.intensity, NOT_NEGATIVE)
}

/// Asks only that numbers be usable. Models in the wild stray outside their formats' ranges, and
/// still draw.
pub(super) fn material(material: &Material) -> Result<()> {
    let m = material;
    let colors = [
        ("color", m.color),
        ("emissive", m.emissive),
        ("specular_color", m.specular_color),
        ("attenuation_color", m.attenuation_color),
        ("diffuse_transmission_color", m.diffuse_transmission_color),
        ("sheen_color", m.sheen_color),
    ];
    for (name, color) in colors {
        <[f32; 4]>::from(color).into_iter().try_for_each(|value| number(name, value, FINITE))?;
    }
    let cutoff = if let Alpha::Mask(cutoff) = m.alpha { cutoff } else { 0.0 };
    let numbers = [
        ("cutoff", cutoff, FINITE),
        ("normal_scale", m.normal_scale, FINITE),
        ("occlusion_strength", m.occlusion_strength, FINITE),
        ("specular", m.specular, FINITE),
        ("shininess", m.shininess, NOT_NEGATIVE),
        ("metallic", m.metallic, FINITE),
        ("roughness", m.roughness, FINITE),
        ("ior", m.ior, NOT_NEGATIVE),
        ("clearcoat", m.clearcoat, FINITE),
        ("clearcoat_roughness", m.clearcoat_roughness, FINITE),
        ("clearcoat_normal_scale", m.clearcoat_normal_scale, FINITE),
        ("sheen_roughness", m.sheen_roughness, FINITE),
        ("iridescence", m.iridescence, FINITE),
        ("iridescence_ior", m.iridescence_ior, FINITE),
        ("iridescence_thickness", m.iridescence_thickness, FINITE),
        ("iridescence_thickness_min", m.iridescence_thickness_min, FINITE),
        ("anisotropy", m.anisotropy, FINITE),
        ("anisotropy_rotation", m.anisotropy_rotation, FINITE),
        ("diffuse_transmission", m.diffuse_transmission, FINITE),
        ("transmission", m.transmission, FINITE),
        ("thickness", m.thickness, FINITE),
        ("attenuation_distance", m.attenuation_distance, FINITE),
        ("dispersion", m.dispersion, FINITE),
        ("width", m.width, NOT_NEGATIVE),
    ];
    numbers.into_iter().try_for_each(|(name, value, range)| number(name, value, range))?;
    let mut entries = m.color_matrix.iter().flatten().flatten();
    entries.try_for_each(|&entry| number("color_matrix", entry, FINITE))?;
    if m.maps().any(|map| !map.transform.0.is_finite()) {
        return Err(Error::invalid("a texture's matrix is not finite"));
    }
    Ok(())
}
