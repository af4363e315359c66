//! The properties of a material that KHR_animation_pointer can animate, and the fields that they set.

use super::PropertyTracks;
use crate::color::Color;
use crate::formats::readers::gltf::json::{self, TextureSlot, TextureTransform};
use crate::formats::readers::gltf::texture::map_from_uv;
use crate::scene::animation::drivers::{Driver, Drivers};
use crate::scene::{Alpha, Map, Material, Shading};

/// A factor's pointer from the material on, its components, and what its value sets.
type FactorRow = (&'static str, usize, fn(&mut Material, &[f32]));

#[rustfmt::skip]
const FACTORS: &[FactorRow] = &[
    ("normalTexture/scale", 1, |m, v| m.normal_scale = v[0]),
    ("occlusionTexture/strength", 1, |m, v| m.occlusion_strength = v[0]),
    ("pbrMetallicRoughness/baseColorFactor", 4, |m, v| m.color = Color { a: v[3], ..rgb(v) }),
    ("pbrMetallicRoughness/metallicFactor", 1, |m, v| m.metallic = v[0]),
    ("pbrMetallicRoughness/roughnessFactor", 1, |m, v| m.roughness = v[0]),
    ("extensions/KHR_materials_clearcoat/clearcoatFactor", 1, |m, v| m.clearcoat = v[0]),
    ("extensions/KHR_materials_clearcoat/clearcoatRoughnessFactor", 1, |m, v| m.clearcoat_roughness = v[0]),
    ("extensions/KHR_materials_clearcoat/clearcoatNormalTexture/scale", 1, |m, v| m.clearcoat_normal_scale = v[0]),
    ("extensions/KHR_materials_ior/ior", 1, |m, v| m.ior = v[0].max(0.0)),
    ("extensions/KHR_materials_specular/specularFactor", 1, |m, v| m.specular = v[0]),
    ("extensions/KHR_materials_specular/specularColorFactor", 3, |m, v| m.specular_color = rgb(v)),
    ("extensions/KHR_materials_anisotropy/anisotropyStrength", 1, |m, v| m.anisotropy = v[0]),
    ("extensions/KHR_materials_anisotropy/anisotropyRotation", 1, |m, v| m.anisotropy_rotation = v[0].to_degrees()),
    ("extensions/KHR_materials_diffuse_transmission/diffuseTransmissionFactor", 1, |m, v| m.diffuse_transmission = v[0]),
    ("extensions/KHR_materials_diffuse_transmission/diffuseTransmissionColorFactor", 3, |m, v| m.diffuse_transmission_color = rgb(v)),
    ("extensions/KHR_materials_iridescence/iridescenceFactor", 1, |m, v| m.iridescence = v[0]),
    ("extensions/KHR_materials_iridescence/iridescenceIor", 1, |m, v| m.iridescence_ior = v[0]),
    ("extensions/KHR_materials_iridescence/iridescenceThicknessMinimum", 1, |m, v| m.iridescence_thickness_min = v[0]),
    ("extensions/KHR_materials_iridescence/iridescenceThicknessMaximum", 1, |m, v| m.iridescence_thickness = v[0]),
    ("extensions/KHR_materials_sheen/sheenColorFactor", 3, |m, v| m.sheen_color = rgb(v)),
    ("extensions/KHR_materials_sheen/sheenRoughnessFactor", 1, |m, v| m.sheen_roughness = v[0]),
    ("extensions/KHR_materials_transmission/transmissionFactor", 1, |m, v| m.transmission = v[0]),
    ("extensions/KHR_materials_volume/thicknessFactor", 1, |m, v| m.thickness = v[0]),
    ("extensions/KHR_materials_volume/attenuationColor", 3, |m, v| m.attenuation_color = rgb(v)),
    ("extensions/KHR_materials_volume/attenuationDistance", 1, |m, v| m.attenuation_distance = v[0]),
    ("extensions/KHR_materials_dispersion/dispersion", 1, |m, v| m.dispersion = v[0]),
];

/// A texture's pointer from the material on, where it is in the JSON, and the map that it becomes.
type TextureRow =
    (&'static str, fn(&json::Material) -> &TextureSlot, fn(&mut Material) -> &mut Option<Map>);

#[rustfmt::skip]
const TEXTURES: &[TextureRow] = &[
    ("emissiveTexture", |j| &j.emissive_texture, |m| &mut m.emissive_map),
    ("normalTexture", |j| &j.normal_texture, |m| &mut m.normal_map),
    ("occlusionTexture", |j| &j.occlusion_texture, |m| &mut m.occlusion_map),
    ("pbrMetallicRoughness/baseColorTexture", |j| &j.pbr_metallic_roughness.base_color_texture, |m| &mut m.texture),
    ("pbrMetallicRoughness/metallicRoughnessTexture", |j| &j.pbr_metallic_roughness.metallic_roughness_texture, |m| &mut m.metallic_roughness_map),
    ("extensions/KHR_materials_clearcoat/clearcoatTexture", |j| &j.extensions.clearcoat.clearcoat_texture, |m| &mut m.clearcoat_map),
    ("extensions/KHR_materials_clearcoat/clearcoatRoughnessTexture", |j| &j.extensions.clearcoat.clearcoat_roughness_texture, |m| &mut m.clearcoat_roughness_map),
    ("extensions/KHR_materials_clearcoat/clearcoatNormalTexture", |j| &j.extensions.clearcoat.clearcoat_normal_texture, |m| &mut m.clearcoat_normal_map),
    ("extensions/KHR_materials_specular/specularTexture", |j| &j.extensions.specular.specular_texture, |m| &mut m.specular_map),
    ("extensions/KHR_materials_specular/specularColorTexture", |j| &j.extensions.specular.specular_color_texture, |m| &mut m.specular_color_map),
    ("extensions/KHR_materials_anisotropy/anisotropyTexture", |j| &j.extensions.anisotropy.anisotropy_texture, |m| &mut m.anisotropy_map),
    ("extensions/KHR_materials_diffuse_transmission/diffuseTransmissionTexture", |j| &j.extensions.diffuse_transmission.diffuse_transmission_texture, |m| &mut m.diffuse_transmission_map),
    ("extensions/KHR_materials_diffuse_transmission/diffuseTransmissionColorTexture", |j| &j.extensions.diffuse_transmission.diffuse_transmission_color_texture, |m| &mut m.diffuse_transmission_color_map),
    ("extensions/KHR_materials_iridescence/iridescenceTexture", |j| &j.extensions.iridescence.iridescence_texture, |m| &mut m.iridescence_map),
    ("extensions/KHR_materials_iridescence/iridescenceThicknessTexture", |j| &j.extensions.iridescence.iridescence_thickness_texture, |m| &mut m.iridescence_thickness_map),
    ("extensions/KHR_materials_sheen/sheenColorTexture", |j| &j.extensions.sheen.sheen_color_texture, |m| &mut m.sheen_color_map),
    ("extensions/KHR_materials_sheen/sheenRoughnessTexture", |j| &j.extensions.sheen.sheen_roughness_texture, |m| &mut m.sheen_roughness_map),
    ("extensions/KHR_materials_transmission/transmissionTexture", |j| &j.extensions.transmission.transmission_texture, |m| &mut m.transmission_map),
    ("extensions/KHR_materials_volume/thicknessTexture", |j| &j.extensions.volume.thickness_texture, |m| &mut m.thickness_map),
];

// These properties depend on others, and so have no row.
const CUTOFF: &str = "alphaCutoff";
const EMISSIVE: &str = "emissiveFactor";
const STRENGTH: &str = "extensions/KHR_materials_emissive_strength/emissiveStrength";
/// What follows a texture's pointer, before `offset`, `rotation` or `scale`.
const TRANSFORM: &str = "/extensions/KHR_texture_transform/";

/// How many numbers make up a property, if it is one that can be animated.
pub fn components(property: &str) -> Option<usize> {
    let is_texture = |name| TEXTURES.iter().any(|row| row.0 == name);
    match (property, property.split_once(TRANSFORM)) {
        (CUTOFF | STRENGTH, _) => Some(1),
        (EMISSIVE, _) => Some(3),
        (_, Some((texture, "rotation"))) if is_texture(texture) => Some(1),
        (_, Some((texture, "offset" | "scale"))) if is_texture(texture) => Some(2),
        _ => FACTORS.iter().find(|row| row.0 == property).map(|row| row.1),
    }
}

/// The drivers of `material`, which was made from `source`.
pub fn drivers(
    source: &json::Material,
    material: &Material,
    tracks: &PropertyTracks<'_>,
) -> Drivers<Material> {
    if tracks.is_empty() {
        return Drivers::default();
    }
    // Specular-glossiness keeps its own values in the fields that these would set.
    let applies = |name: &str| {
        material.shading != Shading::SpecularGlossiness
            || !(name.starts_with("pbrMetallicRoughness/") || name.starts_with("extensions/"))
    };
    let factors = FACTORS.iter().filter(|row| applies(row.0)).map(|&(name, components, set)| {
        Driver::new([tracks.input(name, &[0.0; 4][..components])], set)
    });
    let textures = TEXTURES.iter().filter(|row| applies(row.0));
    let textures = textures.map(|row| transform(source, row, tracks));
    let others = [cutoff(source, tracks), emission(source, material, tracks)];
    factors.chain(textures).chain(others).flatten().collect()
}

fn cutoff(source: &json::Material, tracks: &PropertyTracks<'_>) -> Option<Driver<Material>> {
    let json::AlphaMode::Mask = source.alpha_mode else { return None };
    Driver::new([tracks.input(CUTOFF, &[0.0])], |material: &mut Material, cutoff| {
        material.alpha = if cutoff[0] > 0.0 { Alpha::Mask(cutoff[0]) } else { Alpha::Opaque };
    })
}

fn emission(
    source: &json::Material,
    material: &Material,
    tracks: &PropertyTracks<'_>,
) -> Option<Driver<Material>> {
    // Without its map, what should glow in a few places would glow all over.
    let lacks_map = source.emissive_texture.is_some() && material.emissive_map.is_none();
    if lacks_map || material.shading == Shading::Unlit {
        return None;
    }
    let strength = source.extensions.emissive.emissive_strength.unwrap_or(1.0);
    let inputs =
        [tracks.input(EMISSIVE, &source.emissive_factor), tracks.input(STRENGTH, &[strength])];
    Driver::new(inputs, |material: &mut Material, v| {
        material.emissive = [v[0], v[1], v[2]].map(|channel| channel * v[3]).into();
    })
}

fn transform(
    source: &json::Material,
    &(name, slot, map): &TextureRow,
    tracks: &PropertyTracks<'_>,
) -> Option<Driver<Material>> {
    let rest = &slot(source).as_ref()?.extensions.transform;
    let input = |part, rest: &[f64]| {
        let rest = Vec::from_iter(rest.iter().map(|&number| number as f32));
        tracks.input(&format!("{name}{TRANSFORM}{part}"), &rest)
    };
    let inputs = [
        input("offset", &rest.offset),
        input("rotation", &[rest.rotation]),
        input("scale", &rest.scale.unwrap_or([1.0; 2])),
    ];
    Driver::new(inputs, move |material, numbers| {
        let [u, v, rotation, across, down] = std::array::from_fn(|at| f64::from(numbers[at]));
        let (offset, scale) = ([u, v], Some([across, down]));
        if let Some(map) = map(material) {
            map.transform =
                map_from_uv(&TextureTransform { offset, rotation, scale, tex_coord: None });
        }
    })
}

fn rgb(numbers: &[f32]) -> Color {
    Color::linear(numbers[0], numbers[1], numbers[2])
}
