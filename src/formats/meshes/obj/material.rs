//! From what an MTL file says of one material to how it is drawn.

use std::collections::BTreeMap;

use super::mtl::{Definition, Library, MapStatement, Slot};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::formats::meshes::assemble::clay;
use crate::formats::meshes::maps::{self, Channel, Recipe};
use crate::formats::meshes::words::quote;
use crate::formats::sources::Sources;
use crate::scene::{Alpha, Map, Material, Shading, Transform};
use crate::texture::{Texture, Wrap};

/// A material whose images have been found, but not yet read.
pub(super) struct Plan<'a> {
    definition: &'a Definition,
    /// By [`Slot`].
    pub recipes: [Option<Recipe>; 7],
}

impl<'a> Plan<'a> {
    pub fn new(library: &Library, definition: &'a Definition, sources: &Sources) -> Result<Self> {
        let mut channels: [Option<Channel>; 7] = Default::default();
        for (channel, map) in channels.iter_mut().zip(&definition.maps) {
            let Some(map) = map else { continue };
            let locate = |error| library.locator.locate(error, map.offset);
            let path = maps::find(sources, &library.path, &map.file, locate)?;
            *channel = path.map(|path| Channel { path, index: map.channel });
        }
        let [diffuse, emissive, opacity, bump, normals, roughness, metal] = channels;
        let pair = [roughness, metal];
        let packed =
            pair.iter().any(Option::is_some).then(|| Recipe::RoughnessAndMetal(pair.clone()));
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
            pair[0].as_ref().and(packed.clone()),
            pair[1].as_ref().and(packed),
        ];
        let plan = Self { definition, recipes };
        if definition.dissolve == Some(0.0) && !plan.maps_opacity() {
            let message = format!("the material {} is invisible", quote(&definition.name));
            let warning = Error::invalid(message).with_help("for an opaque one, write `d 1`");
            sources.warn(warning.in_file(&library.path));
        }
        Ok(plan)
    }

    fn maps_opacity(&self) -> bool {
        self.recipes.iter().flatten().any(|r| matches!(r, Recipe::Opacity(_) | Recipe::Cutout(_)))
    }

    fn map(&self, slot: Slot, textures: &BTreeMap<Recipe, Texture>) -> Option<Map> {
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
        let texture = map(Slot::Diffuse);
        let mut material = clay(colored || texture.is_some());
        if let Some(diffuse) = self.factor(written.diffuse, Slot::Diffuse) {
            material.color = diffuse.into();
        }
        material.texture = texture;
        material.emissive_map = map(Slot::Emissive);
        let glow = material.emissive_map.as_ref().map_or(Color::BLACK, |_| Color::WHITE);
        material.emissive = self.factor(written.emissive, Slot::Emissive).map_or(glow, Color::from);
        for slot in [Slot::Bump, Slot::Normals] {
            if let (Some(map), Some(statement)) = (map(slot), &written.maps[slot as usize]) {
                (material.normal_map, material.normal_scale) =
                    (Some(map), statement.strength as f32);
            }
        }
        self.set_opacity(&mut material, map(Slot::Opacity));
        self.set_finish(&mut material, [map(Slot::Roughness), map(Slot::Metallic)]);
        material
    }

    /// Maya writes black for a colour that a map replaces.
    fn factor(&self, color: Option<[f32; 3]>, slot: Slot) -> Option<[f32; 3]> {
        color.filter(|&color| color != [0.0; 3] || self.definition.maps[slot as usize].is_none())
    }

    fn set_opacity(&self, material: &mut Material, map: Option<Map>) {
        // `Tr` is 1 - `d`, but some programs write `Tr 1` for opaque, and none means invisible.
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
