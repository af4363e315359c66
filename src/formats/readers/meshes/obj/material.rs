//! Turning one material of an MTL file into a [`Material`].

use std::collections::BTreeMap;

use super::mtl::{Definition, MapStatement, MtlFile, MtlSlot};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::formats::readers::meshes::assemble::clay;
use crate::formats::readers::meshes::maps::{self, ImageChannel, Recipe};
use crate::formats::readers::meshes::words::quote;
use crate::formats::sources::Sources;
use crate::scene::{Alpha, Map, Material, Shading, Transform};
use crate::texture::{Texture, Wrap};

/// A material whose images have been found, but not yet read.
pub(super) struct MtlPlan<'a> {
    definition: &'a Definition,
    /// Indexed by [`MtlSlot`].
    pub recipes: [Option<Recipe>; 7],
}

impl<'a> MtlPlan<'a> {
    pub fn new(library: &MtlFile, definition: &'a Definition, sources: &Sources) -> Result<Self> {
        let mut channels: [Option<ImageChannel>; 7] = Default::default();
        for (channel, map) in channels.iter_mut().zip(&definition.maps) {
            let Some(map) = map else { continue };
            let locate = |error| library.locator.locate(error, map.offset);
            let path = maps::find(sources, &library.path, &map.file, locate)?;
            *channel = path.map(|path| ImageChannel { path, index: map.channel });
        }
        let [diffuse, emissive, opacity, bump, normals, roughness, metal] = channels;
        // One texture serves for both, unless their options place them differently.
        let packed = Recipe::RoughnessAndMetal;
        let (roughness, metal) = match (roughness, metal) {
            (roughness @ Some(_), metal @ Some(_)) if definition.shares_finish_map() => {
                let both = Some(packed([roughness, metal]));
                (both.clone(), both)
            }
            (roughness, metal) => (
                roughness.map(|channel| packed([Some(channel), None])),
                metal.map(|channel| packed([None, Some(channel)])),
            ),
        };
        // Naming the colour image again for opacity asks for its alpha.
        let both = diffuse.as_ref().zip(opacity.as_ref());
        let is_cutout =
            both.is_some_and(|(a, b)| sources.identity(&a.path) == sources.identity(&b.path));
        let color = if is_cutout { Recipe::Cutout } else { Recipe::Color };
        let recipes = [
            diffuse.map(|channel| color(channel.path)),
            emissive.map(|channel| Recipe::Color(channel.path)),
            opacity.filter(|_| !is_cutout).map(Recipe::Opacity),
            bump.filter(|_| normals.is_none()).map(Recipe::Bump),
            normals.map(|channel| Recipe::Normals(channel.path)),
            roughness,
            metal,
        ];
        let plan = Self { definition, recipes };
        if definition.dissolve == Some(0.0) && !plan.maps_opacity() {
            let message = format!("the material {} is invisible", quote(&definition.name));
            let warning = Error::invalid(message).with_help("for an opaque one, write `d 1`");
            sources.warn(warning.in_file(&library.path));
        }
        let has_diffuse = definition.diffuse.is_some() || definition.has_map(MtlSlot::Diffuse);
        if definition.has_ambient_color && !has_diffuse {
            let name = quote(&definition.name);
            let message =
                format!("the material {name} has only an ambient colour, which is left out");
            let warning = Error::invalid(message).with_help("write it as `Kd` or `map_Kd`");
            sources.warn(warning.in_file(&library.path));
        }
        Ok(plan)
    }

    fn maps_opacity(&self) -> bool {
        self.recipes.iter().flatten().any(|r| matches!(r, Recipe::Opacity(_) | Recipe::Cutout(_)))
    }

    fn map(&self, slot: MtlSlot, textures: &BTreeMap<Recipe, Texture>) -> Option<Map> {
        let texture = textures.get(self.recipes[slot as usize].as_ref()?)?.clone();
        let MapStatement { shift: [u, v, _], scale: [across, up, _], clamp, .. } =
            *self.definition.maps[slot as usize].as_ref()?;
        let (r, q) = ([0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]);
        Some(Map {
            transform: Transform::from_rows([[across, 0.0, 0.0, u], [0.0, up, 0.0, v], r, q]),
            wrap: [if clamp { Wrap::Clamp } else { Wrap::Repeat }; 2],
            ..texture.into()
        })
    }

    pub fn build(&self, textures: &BTreeMap<Recipe, Texture>, colored: bool) -> Material {
        let (written, map) = (self.definition, |slot| self.map(slot, textures));
        let texture = map(MtlSlot::Diffuse);
        let mut material = clay(colored || texture.is_some());
        if let Some(diffuse) = self.factor(written.diffuse, MtlSlot::Diffuse) {
            material.color = diffuse.into();
        }
        material.texture = texture;
        material.emissive_map = map(MtlSlot::Emissive);
        material.emissive = match (&material.emissive_map, written.has_map(MtlSlot::Emissive)) {
            // Without its map, the factor would make the whole surface glow.
            (None, true) => Color::BLACK,
            (None, false) => written.emissive.map_or(Color::BLACK, Color::from),
            (Some(_), _) => {
                self.factor(written.emissive, MtlSlot::Emissive).map_or(Color::WHITE, Color::from)
            }
        };
        for slot in [MtlSlot::Bump, MtlSlot::Normals] {
            if let (Some(map), Some(statement)) = (map(slot), &written.maps[slot as usize]) {
                (material.normal_map, material.normal_scale) =
                    (Some(map), statement.strength as f32);
            }
        }
        self.set_opacity(&mut material, map(MtlSlot::Opacity));
        self.set_finish(&mut material, [map(MtlSlot::Roughness), map(MtlSlot::Metallic)]);
        material
    }

    /// A colour, unless it is black under a map: Maya writes that for a colour that a map replaces.
    fn factor(&self, color: Option<[f32; 3]>, slot: MtlSlot) -> Option<[f32; 3]> {
        color.filter(|&color| color != [0.0; 3] || !self.definition.has_map(slot))
    }

    fn set_opacity(&self, material: &mut Material, map: Option<Map>) {
        // `Tr` is 1 - `d`, but some programs write `Tr 1` for opaque. None writes it for invisible.
        let Definition { dissolve, transparency, .. } = *self.definition;
        let dissolve = dissolve.filter(|&d| d > 0.0 || !self.maps_opacity());
        let opacity = dissolve.or(transparency.filter(|&tr| tr < 1.0).map(|tr| 1.0 - tr));
        material.color.a = opacity.map_or(1.0, |opacity| opacity.min(1.0));
        let has_alpha = material.texture.as_ref().is_some_and(|map| !map.texture.is_opaque());
        material.alpha_map = map;
        if material.color.a < 1.0 || has_alpha || material.alpha_map.is_some() {
            material.alpha = Alpha::Blend;
        }
    }

    fn set_finish(&self, material: &mut Material, [roughness_map, metal_map]: [Option<Map>; 2]) {
        let written = self.definition;
        let roughness = roughness_map.as_ref().map(|_| 1.0).or(written.roughness);
        let metallic = metal_map.as_ref().map(|_| 1.0).or(written.metallic);
        if roughness.is_some() || metallic.is_some() {
            let fraction = |value: Option<f32>, default| value.map_or(default, |v| v.min(1.0));
            (material.shading, material.specular) = (Shading::Pbr, 1.0);
            material.roughness = fraction(roughness, 0.5);
            material.metallic = fraction(metallic, 0.0);
            if roughness_map.is_some() && !written.shares_finish_map() {
                material.metallic_map.clone_from(&metal_map);
            }
            material.metallic_roughness_map = roughness_map.or(metal_map);
            material.clearcoat = fraction(written.clearcoat, 0.0);
            material.clearcoat_roughness = fraction(written.clearcoat_roughness, 0.0);
            material.ior = written.ior.filter(|&ior| ior >= 1.0).unwrap_or(material.ior);
            return;
        }
        material.shininess = written.shininess.unwrap_or(material.shininess);
        let specular = written.specular.unwrap_or_default();
        (material.specular, material.specular_color) = (1.0, specular.into());
        // An exponent under 1 would spread the highlight over everything; it is written for "none".
        let is_matte = written.illumination.is_some_and(|model| model < 2.0);
        if is_matte || specular == [0.0; 3] || material.shininess < 1.0 {
            material.shading = Shading::Lambert;
        }
    }
}
