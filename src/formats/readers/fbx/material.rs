//! Materials: FBX's own Lambert and Phong, and the PBR ones that Maya, 3ds Max and Blender put in it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use glam::DVec3;

use super::document::{FbxDocument, FbxElement};
use super::textures::{self, FbxImage, FbxImages};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::formats::readers::meshes::assemble::clay;
use crate::formats::readers::meshes::maps::{self, ImageChannel, Recipe};
use crate::formats::readers::meshes::words::quote;
use crate::scene::{Alpha, Map, Material, Shading};

/// All that decides how one piece of a mesh is drawn. The indices are those of elements.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FbxLook {
    pub material: Option<usize>,
    /// A base texture that is attached to the node, as before FBX 7.
    pub texture: Option<usize>,
    /// The geometry, if it has several sets of UVs for textures to choose from.
    pub uv_sets: Option<usize>,
    pub is_colored: bool,
    pub is_twin: bool,
}

/// The properties that a texture can drive, as [`key`] spells them, for each of: base colour,
/// emission, opacity, heights, normals, roughness and metalness.
const MAPPED: [&[&str]; 7] = [
    &["diffusecolor", "diffuse", "basecolor", "color"],
    &["emissivecolor", "emissive", "emitcolor", "emissioncolor"],
    &["transparentcolor", "transparencyfactor", "opacity", "cutout", "geometryopacity"],
    &["bump"],
    &["normal", "norm", "normalcamera"],
    &["roughness", "specularroughness"],
    &["metalness", "metallic", "basemetalness"],
];

/// An image for each of [`MAPPED`].
type MaterialImages<'a> = [Option<FbxImage<'a>>; 7];

/// A property's name without its program's prefix or spelling: `3dsMax|main|base_color_map`,
/// `Maya|baseColor` and `Maya|TEX_base_color_map` are all `basecolor`.
fn key(property: &str) -> String {
    let name = property.rsplit('|').next().unwrap_or_default().trim_start_matches("TEX_");
    name.replace('_', "").to_ascii_lowercase().trim_end_matches("map").to_owned()
}

pub(super) fn load<'a>(
    document: &'a FbxDocument<'a>,
    looks: BTreeSet<FbxLook>,
) -> Result<BTreeMap<FbxLook, Arc<Material>>> {
    let is_from_blender = document.file.version >= 7000
        && document.file.root.bytes_of("Creator").starts_with(b"Blender");
    let (mut images, mut plans) = (FbxImages::new(document), BTreeMap::new());
    for (material, texture) in
        BTreeSet::from_iter(looks.iter().map(|look| (look.material, look.texture)))
    {
        let mut found = MaterialImages::default();
        if let Some(material) = material {
            found =
                find_images(document, &document.elements[material], is_from_blender, &mut images)?;
        }
        if let (None, Some(texture)) = (&found[0], texture) {
            found[0] = images.find(&document.elements[texture])?;
        }
        plans.insert((material, texture), (recipes(&found), found));
    }
    let all = plans.values().flat_map(|plan| &plan.0).flatten().cloned().collect();
    let made = maps::load_from(all, document.sources, &|path| images.read(path))?;
    let build = |look: FbxLook| {
        let (recipes, found) = &plans[&(look.material, look.texture)];
        let maps = std::array::from_fn(|slot| {
            let (texture, element) = (made.get(recipes[slot].as_ref()?)?, found[slot].as_ref()?.0);
            Some(textures::map(
                texture.clone(),
                element,
                look.uv_sets.map(|at| &document.elements[at]),
            ))
        });
        let mut material = Material { double_sided: !look.is_twin, ..clay(look.is_colored) };
        if let Some(element) = look.material {
            let element = &document.elements[element];
            set_values(&mut material, element, is_from_blender);
            // A surface whose emission has a texture must not glow all over if that is missing.
            if textures_of(document, element).any(|(name, _)| MAPPED[1].contains(&&*key(name))) {
                material.emissive = Color::BLACK;
            }
        }
        set_maps(&mut material, maps, matches!(recipes[0], Some(Recipe::Cutout(_))));
        (look, Arc::new(material))
    };
    Ok(looks.into_iter().map(build).collect())
}

/// A material's textures, each after the name of the property that it drives.
fn textures_of<'a>(
    document: &'a FbxDocument<'a>,
    material: &'a FbxElement<'a>,
) -> impl Iterator<Item = (&'a str, &'a FbxElement<'a>)> {
    document.drivers(material).filter(|(_, source)| source.class().ends_with("Texture"))
}

fn find_images<'a>(
    document: &'a FbxDocument<'a>,
    material: &'a FbxElement<'a>,
    is_from_blender: bool,
    images: &mut FbxImages<'a>,
) -> Result<MaterialImages<'a>> {
    let mut found = MaterialImages::default();
    for (property, texture) in textures_of(document, material) {
        let name = match property {
            "Shininess" | "ShininessExponent" if is_from_blender => key("roughness"),
            "ReflectionFactor" if is_from_blender => key("metalness"),
            _ => key(property),
        };
        match MAPPED.iter().position(|names| names.contains(&&*name)) {
            Some(slot) if found[slot].is_none() => found[slot] = images.find(texture)?,
            Some(_) => {}
            None => document
                .warn(Error::invalid(format!("textures for {} are left out", quote(property)))),
        }
    }
    Ok(found)
}

fn recipes(found: &MaterialImages) -> [Option<Recipe>; 7] {
    let [base, glow, opacity, heights, normals, roughness, metal] =
        found.each_ref().map(|image| Some(image.as_ref()?.1.clone()));
    let channel = |path| ImageChannel { path, index: None };
    // Naming the base image again for opacity asks for its alpha.
    let is_cutout = base.is_some() && base == opacity;
    let packed =
        Recipe::RoughnessAndMetal([&roughness, &metal].map(|path| path.clone().map(channel)));
    [
        base.map(if is_cutout { Recipe::Cutout } else { Recipe::Color }),
        glow.map(Recipe::Color),
        opacity.filter(|_| !is_cutout).map(channel).map(Recipe::Opacity),
        heights.filter(|_| normals.is_none()).map(channel).map(Recipe::Bump),
        normals.map(Recipe::Normals),
        roughness.map(|_| packed.clone()),
        metal.map(|_| packed),
    ]
}

fn color(value: DVec3) -> Color {
    value.as_vec3().clamp(glam::Vec3::ZERO, glam::Vec3::MAX).to_array().into()
}

fn fraction(value: f64) -> f32 {
    (value as f32).clamp(0.0, 1.0)
}

fn set_values(material: &mut Material, element: &FbxElement, is_from_blender: bool) {
    let properties = &element.properties;
    let number = |name| properties.number(name);
    // Each colour is written with a factor, or in old files already multiplied by it.
    let product = |name: &str| {
        let factor = properties.number(&format!("{name}Factor")).unwrap_or(1.0);
        properties
            .vector(&format!("{name}Color"))
            .map(|color| color * factor)
            .or(properties.vector(name))
    };
    material.color = product("Diffuse").map_or(material.color, color);
    material.emissive = product("Emissive").map_or(Color::BLACK, color);
    let clear =
        properties.vector("TransparentColor").map_or(1.0, |color| color.element_sum() / 3.0);
    let opacity =
        number("Opacity").unwrap_or(1.0 - clear * number("TransparencyFactor").unwrap_or(0.0));
    // Exporters disagree about which way these run, and none means a surface to be invisible.
    material.color.a = if opacity > 0.0 { fraction(opacity) } else { 1.0 };

    let shininess =
        number("ShininessExponent").or(number("Shininess")).unwrap_or(20.0).clamp(0.0, 1e6);
    (material.specular, material.shininess) = (1.0, shininess as f32);
    material.specular_color = product("Specular").map_or(Color::BLACK, color);
    let is_matte = element.record.bytes_of("ShadingModel").eq_ignore_ascii_case(b"lambert");
    if is_from_blender {
        // It writes `(10 - 10 roughness)^2` for the exponent, and metalness for the reflection.
        let roughness = 1.0 - shininess.sqrt() / 10.0;
        set_pbr(material, roughness, number("ReflectionFactor").unwrap_or(0.0));
    } else if is_matte || shininess < 1.0 || material.specular_color == Color::BLACK {
        material.shading = Shading::Lambert;
    }
    set_vendor_values(material, element);
}

/// Maya and 3ds Max describe their PBR materials in properties of their own, with a prefix.
fn set_vendor_values(material: &mut Material, element: &FbxElement) {
    let own =
        element.properties.own().filter(|(name, _)| name.contains('|') && !name.ends_with("map"));
    let own = BTreeMap::from_iter(own.map(|(name, value)| (key(name), value)));
    let vector = |names: &[&str]| names.iter().find_map(|&name| own.get(name).copied());
    let number = |names: &[&str]| vector(names).map(|value| value.x);
    let Some(base) = vector(&["basecolor"]) else { return };
    let weight = number(&["base", "baseweight"]).unwrap_or(1.0);
    material.color = Color { a: material.color.a, ..color(base * weight) };
    if let Some(glow) = vector(MAPPED[1]) {
        let strength = number(&["emission", "emissionweight", "emissiveintensity"]);
        material.emissive = color(glow * strength.unwrap_or(1.0));
    }
    let written = number(MAPPED[5]).or(number(&["glossiness"])).unwrap_or(0.5);
    let is_gloss = number(&["useglossiness", "roughnessinv"]) == Some(1.0);
    set_pbr(
        material,
        if is_gloss { 1.0 - written } else { written },
        number(MAPPED[6]).unwrap_or(0.0),
    );
}

fn set_pbr(material: &mut Material, roughness: f64, metallic: f64) {
    (material.shading, material.specular_color) = (Shading::Pbr, Color::WHITE);
    (material.roughness, material.metallic) = (fraction(roughness), fraction(metallic));
}

/// In FBX a texture takes the place of the value that it drives.
fn set_maps(material: &mut Material, maps: [Option<Map>; 7], is_cutout: bool) {
    let [base, glow, opacity, heights, normals, roughness, metal] = maps;
    let alpha = if is_cutout || opacity.is_some() { 1.0 } else { material.color.a };
    material.color = Color { a: alpha, ..base.as_ref().map_or(material.color, |_| Color::WHITE) };
    material.emissive = glow.as_ref().map_or(material.emissive, |_| Color::WHITE);
    material.roughness = roughness.as_ref().map_or(material.roughness, |_| 1.0);
    material.metallic = metal.as_ref().map_or(material.metallic, |_| 1.0);
    if alpha < 1.0 || opacity.is_some() || base.as_ref().is_some_and(|map| !map.texture.is_opaque())
    {
        material.alpha = Alpha::Blend;
    }
    (material.texture, material.emissive_map, material.alpha_map) = (base, glow, opacity);
    material.normal_map = normals.or(heights);
    material.metallic_roughness_map = roughness.or(metal);
}
