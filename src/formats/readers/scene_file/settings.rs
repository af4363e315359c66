//! `[image]` and `[environment]`.

use std::path::PathBuf;

use super::table::TomlTable;
use super::value::{FromValue, Value};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::formats::LoadOptions;
use crate::ranges;
use crate::scene::{Background, Environment, ImageSettings, LightRig, Look, Samples, Tonemap};

impl FromValue<'_> for ImageSettings {
    fn from_value(value: Value<'_>) -> Result<Self> {
        let keys = [
            "size",
            "samples",
            "supersample",
            "filter",
            "background",
            "tonemap",
            "exposure",
            "wireframe",
            "ground",
            "min_opacity",
            "shadows",
            "look",
            "lines",
            "matte",
            "light",
            "color",
        ];
        let (table, mut image) = (value.table(&keys)?, Self::default());
        table.read("look")?.into_iter().for_each(|look| image.set_look(look));
        if let Some(size) = table.get("size") {
            image.size = size.read()?;
            ranges::image_size(image.size).map_err(|error| size.blame(error))?;
        }
        table.set("samples", &mut image.samples)?;
        if let Some(factor) = table.get("supersample") {
            image.supersample = factor.read()?;
            ranges::supersample(image.supersample, image.size)
                .map_err(|error| factor.blame(error))?;
        }
        table.set("filter", &mut image.filter)?;
        table.set("background", &mut image.background)?;
        table.set("tonemap", &mut image.tonemap)?;
        table.set_in("exposure", &mut image.exposure, ranges::STOPS)?;
        table.set("wireframe", &mut image.wireframe)?;
        table.set("ground", &mut image.ground)?;
        table.set_in("min_opacity", &mut image.min_opacity, ranges::FRACTION)?;
        table.set("shadows", &mut image.shadows)?;
        table.set("matte", &mut image.matte)?;
        if let Some(lines) = table.get("lines") {
            image.lines = match lines.raw().as_bool() {
                Some(is_on) => is_on.then_some(Color::BLACK),
                None => Some(lines.read()?),
            };
        }
        Ok(image)
    }
}

/// The caller's colour and light, and failing those the file's.
pub(super) fn style(root: TomlTable<'_>, options: &LoadOptions) -> Result<LoadOptions> {
    let mut style = LoadOptions::default();
    if let Some(image) = root.get("image").map(Value::any_table).transpose()? {
        (style.color, style.light) = (image.read("color")?, image.read("light")?);
    }
    (style.color, style.light) = (options.color.or(style.color), options.light.or(style.light));
    Ok(style)
}

impl FromValue<'_> for Look {
    fn from_value(value: Value<'_>) -> Result<Self> {
        value.choice(&[("product", Self::Product), ("technical", Self::Technical)])
    }
}

impl FromValue<'_> for LightRig {
    fn from_value(value: Value<'_>) -> Result<Self> {
        value.choice(&[
            ("studio", Self::Studio),
            ("fixed", Self::Fixed),
            ("uniform", Self::Uniform),
            ("own", Self::Own),
        ])
    }
}

impl FromValue<'_> for Samples {
    fn from_value(value: Value<'_>) -> Result<Self> {
        let count: u32 = value.read()?;
        let mut choices = [Self::One, Self::Four, Self::Eight, Self::Sixteen].into_iter();
        choices
            .find(|&samples| samples as u32 == count)
            .ok_or_else(|| value.mismatch("1, 4, 8 or 16"))
    }
}

impl FromValue<'_> for Background {
    fn from_value(value: Value<'_>) -> Result<Self> {
        if value.raw().as_str().is_none_or(|text| text.starts_with('#')) {
            return value.read().map(Self::Color);
        }
        let named = [("transparent", Self::Transparent), ("environment", Self::Environment)];
        value.choice(&named).map_err(|error: Error| {
            error
                .with_help("write \"transparent\", \"environment\" or a colour such as \"#ff8000\"")
        })
    }
}

impl FromValue<'_> for Tonemap {
    fn from_value(value: Value<'_>) -> Result<Self> {
        value.choice(&[
            ("none", Self::None),
            ("neutral", Self::Neutral),
            ("aces", Self::Aces),
            ("auto", Self::Auto),
        ])
    }
}

/// The environment's file, if it names one that exists.
pub(super) fn panorama_file(root: TomlTable<'_>) -> Option<PathBuf> {
    root.get("environment")?.any_table().ok()?.get("file")?.path().ok()
}

impl FromValue<'_> for Environment {
    fn from_value(value: Value<'_>) -> Result<Self> {
        let table =
            value.table(&["color", "intensity", "file", "studio", "rotation", "shadows"])?;
        let mut environment = Self::default();
        if table.read("studio")? == Some(true) {
            table.one_of(&["studio", "file"])?;
            environment = Self::studio();
        }
        table.set("rotation", &mut environment.rotation)?;
        table.set("shadows", &mut environment.shadows)?;
        table.set("color", &mut environment.color)?;
        table.set_in("intensity", &mut environment.intensity, ranges::NOT_NEGATIVE)?;
        if let Some(file) = table.get("file") {
            let panorama = value.document.sources.panorama(&file.path()?);
            environment.panorama = Some(panorama.map_err(|error| file.blame(error))?);
        }
        Ok(environment)
    }
}
