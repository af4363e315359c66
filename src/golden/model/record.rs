//! The facts about a model that are kept beside its pictures, as JSON for people to read.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::each_choice;
use crate::color::{Color, srgb_from_linear};
use crate::error::{Error, Result, Warning};
use crate::formats::{Choices, OutputFile, Sources, write_error};
use crate::scene::{Alpha, Material, Mesh, Scene};

/// The significant digits that are kept of a length or a time. An `f32` has about seven.
const DIGITS: usize = 5;

/// What a model holds. It leaves out how a reader stores that, such as the number of vertices.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::golden) struct ModelRecord {
    pub(super) bounds: Option<RecordedBounds>,
    pub(super) counts: BTreeMap<String, u64>,
    /// Each is named after the first object that has it.
    pub(super) materials: BTreeMap<String, RecordedMaterial>,
    /// The length of each, in seconds.
    pub(super) animations: BTreeMap<String, f64>,
    pub(super) variants: BTreeSet<String>,
    pub(super) scenes: BTreeSet<String>,
    pub(super) cameras: BTreeSet<String>,
    pub(super) warnings: BTreeSet<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct RecordedBounds {
    pub size: [f64; 3],
    pub center: [f64; 3],
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct RecordedMaterial {
    #[serde(flatten)]
    pub settings: BTreeMap<String, String>,
    /// The size of each texture, by the setting that it varies.
    pub textures: BTreeMap<String, String>,
}

impl ModelRecord {
    /// The record of a scene at rest, with no animations or warnings yet.
    pub(super) fn new(scene: &Scene, choices: &Choices) -> Result<Self> {
        let parts = || scene.objects.iter().flat_map(|object| &object.parts);
        let total = |count: fn(&Mesh) -> usize| parts().map(|part| count(&part.mesh) as u64).sum();
        let drawn = scene.objects.iter().filter(|object| !object.parts.is_empty());
        let counts = [
            ("objects", drawn.count() as u64),
            ("triangles", scene.triangle_count()),
            ("lines", total(|mesh| mesh.lines().len())),
            ("points", total(|mesh| mesh.points().len())),
            ("lights", scene.lights.len() as u64),
        ];
        let names = |names: &[String]| each_choice(names).map(|(name, _)| name).collect();
        let cameras: Vec<_> = scene.cameras.iter().map(|camera| camera.name.clone()).collect();
        Ok(Self {
            bounds: scene.bounds()?.map(RecordedBounds::new),
            counts: counts.map(|(name, count)| (name.to_owned(), count)).into(),
            materials: materials(scene),
            animations: BTreeMap::new(),
            variants: names(&choices.variants),
            scenes: if choices.scenes.len() > 1 { names(&choices.scenes) } else { BTreeSet::new() },
            cameras: names(&cameras),
            warnings: BTreeSet::new(),
        })
    }

    pub(super) fn add_animation(&mut self, name: String, seconds: f64) {
        self.animations.insert(name, rounded(seconds, seconds));
    }

    /// Keeps the messages without their places, which depend on where the tests are run from.
    pub(super) fn set_warnings(&mut self, warnings: &[Warning]) {
        self.warnings = warnings.iter().map(|warning| warning.message().to_owned()).collect();
    }

    pub fn load(path: &Path) -> Result<Self> {
        Self::parse(&Sources::default().read(path)?).map_err(|error| error.in_file(path))
    }

    fn parse(json: &[u8]) -> Result<Self> {
        serde_json::from_slice(json).map_err(|cause| {
            Error::invalid(format!("this is not a model's record: {cause}"))
                .with_help("approving the model writes it afresh")
        })
    }

    /// The record as its file would give it back. The JSON parser may round the last bit of a very
    /// large or small number, which must not count as a change.
    pub(super) fn as_stored(&self) -> Result<Self> {
        Self::parse(self.json().as_bytes())
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        OutputFile::fill(path, |file| file.write_all(self.json().as_bytes()).map_err(write_error))
    }

    fn json(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }
}

impl RecordedBounds {
    fn new([low, high]: [[f64; 3]; 2]) -> Self {
        let size = [0, 1, 2].map(|axis| high[axis] - low[axis]);
        let center = [0, 1, 2].map(|axis| low[axis].midpoint(high[axis]));
        let longest = size.into_iter().fold(0.0, f64::max);
        let [size, center] = [size, center].map(|xyz| xyz.map(|value| rounded(value, longest)));
        Self { size, center }
    }
}

/// `value`, to the decimal place of the last digit that is kept of `scale`.
pub(super) fn rounded(value: f64, scale: f64) -> f64 {
    let exponent = |number: f64| {
        format!("{number:e}").split_once('e').and_then(|(_, power)| power.parse().ok()).unwrap_or(0)
    };
    let last_place: i32 = exponent(scale) + 1 - DIGITS as i32;
    let text = match usize::try_from(-last_place) {
        Ok(decimals) => format!("{value:.decimals$}"),
        Err(_) => format!("{}e{last_place}", (value / libm::exp10(last_place.into())).round()),
    };
    // Adding zero turns -0 into 0.
    text.parse().unwrap_or(value) + 0.0
}

fn materials(scene: &Scene) -> BTreeMap<String, RecordedMaterial> {
    let (mut seen, mut materials) = (BTreeSet::new(), BTreeMap::new());
    let drawn = scene.objects.iter().filter(|object| !object.parts.is_empty());
    for (id, object) in drawn.enumerate() {
        for (index, part) in object.parts.iter().enumerate() {
            if seen.insert(Arc::as_ptr(&part.material)) {
                let place = if index == 0 { String::new() } else { format!(", part {index}") };
                let name = Some(format!("{}{place}", object.name))
                    .filter(|name| !object.name.is_empty() && !materials.contains_key(name))
                    .unwrap_or_else(|| format!("object {id}{place}"));
                materials.insert(name, RecordedMaterial::new(&part.material));
            }
        }
    }
    materials
}

impl RecordedMaterial {
    fn new(material: &Material) -> Self {
        let alpha = match material.alpha {
            Alpha::Opaque => "opaque".to_owned(),
            Alpha::Mask(cutoff) => format!("mask at {cutoff}"),
            Alpha::Blend => "blend".to_owned(),
        };
        let mut settings = vec![
            ("shading", format!("{:?}", material.shading).to_lowercase()),
            ("color", hex(material.color)),
            ("emissive", hex(material.emissive)),
            ("alpha", alpha),
            ("double_sided", material.double_sided.to_string()),
        ];
        if material.shading.is_physical() {
            let factors = [("metallic", material.metallic), ("roughness", material.roughness)];
            settings.extend(factors.map(|(key, value)| (key, format!("{value:.3}"))));
        }
        let textures = material.named_maps().map(|(key, map)| {
            let [width, height] = map.texture.size();
            let key = if key == "texture" { "color" } else { key.trim_end_matches("_map") };
            (key.to_owned(), format!("{width}x{height}"))
        });
        Self {
            settings: settings.into_iter().map(|(key, value)| (key.to_owned(), value)).collect(),
            textures: textures.collect(),
        }
    }
}

/// As a scene file writes a colour.
fn hex(color: Color) -> String {
    let code = |share: f64| (255.0 * share).round() as u8;
    let [r, g, b] = color.rgb().map(|light| code(srgb_from_linear(light.into())));
    match code(color.a.into()) {
        u8::MAX => format!("#{r:02x}{g:02x}{b:02x}"),
        a => format!("#{r:02x}{g:02x}{b:02x}{a:02x}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_rounded_to_five_digits_of_the_model_s_size() {
        assert_eq!(rounded(0.299_999_98, 1.5), 0.3);
        assert_eq!(rounded(-1e-9, 1.5).to_bits(), 0);
        assert_eq!(rounded(4_500_000.123_456, 12.0), 4_500_000.123);
        assert_eq!(rounded(12_345_678.0, 2e7), 12_346_000.0);
    }
}
