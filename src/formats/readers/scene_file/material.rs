//! `[material.NAME]`, and materials written in place on an object.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::map;
use super::table::TomlTable;
use super::value::{FromValue, Value};
use crate::error::{Error, Result};
use crate::formats::sources::TextureFiles;
use crate::ranges::{FINITE, FRACTION, Interval, NOT_NEGATIVE};
use crate::scene::{Alpha, Map, Material, Shading};
use crate::texture::Encoding::{self, Linear, Srgb};

/// An accessor for one field of a material.
type MaterialField<T> = fn(&mut Material) -> &mut T;

const MAPS: &[(&str, Encoding, MaterialField<Option<Map>>)] = &[
    ("texture", Srgb, |m| &mut m.texture),
    ("alpha_map", Linear, |m| &mut m.alpha_map),
    ("emissive_map", Srgb, |m| &mut m.emissive_map),
    ("normal_map", Linear, |m| &mut m.normal_map),
    ("occlusion_map", Linear, |m| &mut m.occlusion_map),
    ("specular_map", Linear, |m| &mut m.specular_map),
    ("specular_color_map", Srgb, |m| &mut m.specular_color_map),
    ("metallic_roughness_map", Linear, |m| &mut m.metallic_roughness_map),
    ("clearcoat_map", Linear, |m| &mut m.clearcoat_map),
    ("clearcoat_roughness_map", Linear, |m| &mut m.clearcoat_roughness_map),
    ("clearcoat_normal_map", Linear, |m| &mut m.clearcoat_normal_map),
    ("sheen_color_map", Srgb, |m| &mut m.sheen_color_map),
    ("sheen_roughness_map", Linear, |m| &mut m.sheen_roughness_map),
    ("iridescence_map", Linear, |m| &mut m.iridescence_map),
    ("iridescence_thickness_map", Linear, |m| &mut m.iridescence_thickness_map),
    ("anisotropy_map", Linear, |m| &mut m.anisotropy_map),
    ("diffuse_transmission_map", Linear, |m| &mut m.diffuse_transmission_map),
    ("diffuse_transmission_color_map", Srgb, |m| &mut m.diffuse_transmission_color_map),
    ("transmission_map", Linear, |m| &mut m.transmission_map),
    ("thickness_map", Linear, |m| &mut m.thickness_map),
];

const NUMBERS: &[(&str, Interval, MaterialField<f32>)] = &[
    ("specular", NOT_NEGATIVE, |m| &mut m.specular),
    ("shininess", NOT_NEGATIVE, |m| &mut m.shininess),
    ("metallic", FRACTION, |m| &mut m.metallic),
    ("roughness", FRACTION, |m| &mut m.roughness),
    ("ior", 1.0..=f32::MAX, |m| &mut m.ior),
    ("clearcoat", FRACTION, |m| &mut m.clearcoat),
    ("clearcoat_roughness", FRACTION, |m| &mut m.clearcoat_roughness),
    ("sheen_roughness", FRACTION, |m| &mut m.sheen_roughness),
    ("iridescence", FRACTION, |m| &mut m.iridescence),
    ("iridescence_ior", 1.0..=f32::MAX, |m| &mut m.iridescence_ior),
    ("iridescence_thickness", NOT_NEGATIVE, |m| &mut m.iridescence_thickness),
    ("iridescence_thickness_min", NOT_NEGATIVE, |m| &mut m.iridescence_thickness_min),
    ("anisotropy", FRACTION, |m| &mut m.anisotropy),
    ("anisotropy_rotation", FINITE, |m| &mut m.anisotropy_rotation),
    ("diffuse_transmission", FRACTION, |m| &mut m.diffuse_transmission),
    ("transmission", FRACTION, |m| &mut m.transmission),
    ("thickness", NOT_NEGATIVE, |m| &mut m.thickness),
    ("attenuation_distance", NOT_NEGATIVE, |m| &mut m.attenuation_distance),
    ("dispersion", NOT_NEGATIVE, |m| &mut m.dispersion),
    ("normal_scale", FINITE, |m| &mut m.normal_scale),
    ("clearcoat_normal_scale", FINITE, |m| &mut m.clearcoat_normal_scale),
    ("occlusion_strength", FRACTION, |m| &mut m.occlusion_strength),
    ("width", NOT_NEGATIVE, |m| &mut m.width),
];

const OTHER_KEYS: &[&str] = &[
    "shading",
    "color",
    "alpha",
    "cutoff",
    "double_sided",
    "emissive",
    "specular_color",
    "sheen_color",
    "diffuse_transmission_color",
    "attenuation_color",
    "color_matrix",
];

/// Those of [`NUMBERS`] that need neither Phong nor PBR.
const FOR_ANY_SHADING: [&str; 3] = ["normal_scale", "occlusion_strength", "width"];

/// The materials that have names.
pub(super) struct NamedMaterials<'a>(BTreeMap<&'a str, Arc<Material>>);

impl<'a> NamedMaterials<'a> {
    pub fn read(root: TomlTable<'a>, textures: &TextureFiles) -> Result<Self> {
        const ADVICE: &str = "give each material a name, as in [material.glaze]";
        let tables = root.get("material").map(Value::any_table).transpose();
        let tables = tables.map_err(|error| error.with_help(ADVICE))?;
        let named: Vec<_> = tables.into_iter().flat_map(TomlTable::entries).collect();
        if let Some((_, value)) = named.iter().find(|(_, value)| !value.raw().is_table()) {
            return Err(value.mismatch("a table of keys").with_help(ADVICE));
        }
        root.value.document.sources.preload_textures(textures)?;
        let materials = named.into_iter().map(|(name, value)| Ok((name, Arc::new(value.read()?))));
        materials.collect::<Result<_>>().map(Self)
    }

    /// The material that an object names, or writes in place.
    pub fn get(&self, value: Value<'_>) -> Result<Arc<Material>> {
        if value.raw().is_table() {
            return value.read().map(Arc::new);
        }
        let found = self.0.get(value.read::<&str>()?).cloned();
        found.ok_or_else(|| value.unknown("material", self.0.keys().copied()))
    }
}

/// The image files of every material, named or written in place. Faults are ignored here,
/// and reported later, when the materials are read in the file's order.
pub(super) fn texture_files<'a>(root: TomlTable<'a>, objects: &[TomlTable<'a>]) -> TextureFiles {
    let named =
        root.get("material").into_iter().flat_map(Value::any_table).flat_map(TomlTable::entries);
    let in_place = objects.iter().filter_map(|object| object.get("material"));
    let materials = named.map(|(_, value)| value).chain(in_place);
    let tables = materials.filter(|value| value.raw().is_table()).flat_map(Value::any_table);
    let maps = tables.flat_map(|table| {
        MAPS.iter().filter_map(move |&(key, encoding, _)| map::file(table.get(key)?, encoding))
    });
    let document = root.value.document;
    let names: BTreeSet<_> =
        maps.filter_map(|(file, encoding)| Some((file.raw().as_str()?, encoding))).collect();
    let files = names.into_iter().filter_map(|(name, encoding)| {
        Some((document.sources.resolve(document.path, name).ok()?, encoding))
    });
    TextureFiles::new(files, document.sources)
}

impl FromValue<'_> for Material {
    fn from_value(value: Value<'_>) -> Result<Self> {
        let keys = OTHER_KEYS.iter().copied().chain(NUMBERS.iter().map(|number| number.0));
        let keys: Vec<_> = keys.chain(MAPS.iter().map(|map| map.0)).collect();
        let table = Value { key: "material", ..value }.table(&keys)?;
        let mut material = Self { alpha: alpha(table)?, ..Self::default() };
        table.set("shading", &mut material.shading)?;
        table.set("color", &mut material.color)?;
        table.set("double_sided", &mut material.double_sided)?;
        table.set("emissive", &mut material.emissive)?;
        table.set("specular_color", &mut material.specular_color)?;
        table.set("sheen_color", &mut material.sheen_color)?;
        table.set("diffuse_transmission_color", &mut material.diffuse_transmission_color)?;
        table.set("attenuation_color", &mut material.attenuation_color)?;
        table.set("color_matrix", &mut material.color_matrix)?;
        for (key, range, field) in NUMBERS {
            table.set_in(key, field(&mut material), range.clone())?;
        }
        for &(key, encoding, field) in MAPS {
            *field(&mut material) =
                table.get(key).map(|map| map::read(map, encoding)).transpose()?;
        }
        warn_of_idle_keys(table, &material);
        Ok(material)
    }
}

/// Warns of keys that have no effect because `shading` or `alpha` was left out. Where it is written
/// there is no warning, since its author may be switching between values on purpose.
fn warn_of_idle_keys(table: TomlTable<'_>, material: &Material) {
    let is_glossy = |key: &str| {
        let mut numbers = NUMBERS.iter().map(|number| number.0);
        key.starts_with("sheen")
            || key == "attenuation_color"
            || numbers.any(|name| key.starts_with(name) && !FOR_ANY_SHADING.contains(&name))
    };
    if let Some((key, value)) =
        table.entries().find(|(key, _)| is_glossy(key) && !table.has("shading"))
    {
        let shading = if key == "shininess" { "phong" } else { "pbr" };
        let fault = Error::invalid(format!("`{key}` does nothing with the default shading"));
        value.warn(fault.with_help(format!("add `shading = \"{shading}\"`")));
    }
    let opacity = table.get("alpha_map").or(table.get("color").filter(|_| material.color.a < 1.0));
    if let Some(value) = opacity.filter(|_| !table.has("alpha")) {
        let fault =
            Error::invalid("opacity does nothing in a material that is opaque, the default");
        value.warn(fault.with_help("add `alpha = \"blend\"`"));
    }
}

fn alpha(table: TomlTable<'_>) -> Result<Alpha> {
    let modes = [("opaque", Alpha::Opaque), ("mask", Alpha::Mask(0.5)), ("blend", Alpha::Blend)];
    let mut alpha = table.get("alpha").map_or(Ok(Alpha::Opaque), |value| value.choice(&modes))?;
    match &mut alpha {
        Alpha::Mask(cutoff) => table.set_in("cutoff", cutoff, FRACTION)?,
        _ => table.forbid(&["cutoff"], "a material with `alpha = \"mask\"`")?,
    }
    Ok(alpha)
}

impl FromValue<'_> for Shading {
    fn from_value(value: Value<'_>) -> Result<Self> {
        value.choice(&[
            ("unlit", Self::Unlit),
            ("lambert", Self::Lambert),
            ("phong", Self::Phong),
            ("pbr", Self::Pbr),
            ("specular-glossiness", Self::SpecularGlossiness),
        ])
    }
}
