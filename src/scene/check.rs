//! The ranges of a scene's numbers. Once they hold, drawing cannot fail or meet a NaN setting.

use std::ops::RangeInclusive;

use super::{Alpha, Background, Color, Environment, ImageSettings, Material};
use crate::error::{Error, Result};
use crate::limits;

/// The values that a setting may take.
pub(crate) type Range = RangeInclusive<f32>;

pub(crate) const FINITE: Range = f32::MIN..=f32::MAX;
pub(crate) const NOT_NEGATIVE: Range = 0.0..=f32::MAX;
pub(crate) const FRACTION: Range = 0.0..=1.0;
/// Two to the power of these, times any ordinary light, is still an `f32`.
pub(crate) const STOPS: Range = -64.0..=64.0;

pub(crate) fn number(name: &str, value: f32, range: Range) -> Result<()> {
    if range.contains(&value) {
        return Ok(());
    }
    let wanted = match range.into_inner() {
        (f32::MIN, _) => "finite".to_owned(),
        (least, f32::MAX) => format!("finite, and {least} or more"),
        (least, most) => format!("from {least} to {most}"),
    };
    Err(Error::invalid(format!("`{name}` is {value}; it must be {wanted}")))
}

pub(crate) fn color(name: &str, color: Color) -> Result<()> {
    color.rgb().into_iter().try_for_each(|channel| number(name, channel, NOT_NEGATIVE))?;
    if FRACTION.contains(&color.a) {
        return Ok(());
    }
    Err(Error::invalid(format!("the alpha of `{name}` is {}; it must be from 0 to 1", color.a)))
}

pub(crate) fn image_size([width, height]: [u32; 2]) -> Result<()> {
    if width == 0 || height == 0 {
        return Err(Error::invalid(format!("a {width}x{height} image has no pixels")));
    }
    limits::IMAGE_SIDE.check(width.max(height).into())
}

pub(super) fn image(image: &ImageSettings) -> Result<()> {
    image_size(image.size)?;
    if let Background::Color(background) = image.background {
        color("background", background)?;
    }
    image.wireframe.map_or(Ok(()), |wireframe| color("wireframe", wireframe))?;
    number("exposure", image.exposure, STOPS)
}

pub(super) fn environment(environment: &Environment) -> Result<()> {
    color("color", environment.color)?;
    if !environment.rotation.is_finite() {
        number("rotation", environment.rotation as f32, FINITE)?;
    }
    number("intensity", environment.intensity, NOT_NEGATIVE)
}

/// Asks only that numbers be usable. Models in the wild stray outside their formats' ranges, and
/// still draw.
pub(super) fn material(material: &Material) -> Result<()> {
    let m = material;
    let colors =
        [("color", m.color), ("emissive", m.emissive), ("specular_color", m.specular_color)];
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
