//! From the names that an OBJ file uses, through its MTL libraries, to materials.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::mtl::{self, Definition, MapStatement, Slot};
use super::outline::Outline;
use crate::error::{Error, Result};
use crate::formats::meshes::assemble::clay;
use crate::formats::meshes::maps::{self, Channel, Recipe};
use crate::formats::meshes::words::{Locator, quote};
use crate::formats::{sources::Sources, text};
use crate::scene::{Alpha, Color, Map, Material, Shading, Texture, Transform, Wrap};

/// The material for each that `outline` uses. `colored` is whether the vertices have colours.
pub(super) fn materials(
    outline: &Outline,
    colored: bool,
    path: &Path,
    text: &str,
    sources: &Sources,
) -> Result<Vec<Arc<Material>>> {
    let locator = Locator::new(text);
    let (paths, is_complete) = find_libraries(outline, path, &locator, sources)?;
    let libraries: Vec<_> = paths.into_iter().filter_map(|p| Library::read(p, sources)).collect();
    let index = Index::new(&libraries);
    let mut plans = Vec::new();
    for used in &outline.materials {
        let found = used.and_then(|(name, _)| index.get(name));
        // A missing library has had its warning. Blender writes these names for "no material".
        let is_odd = |name| found.is_none() && is_complete && !matches!(name, "(null)" | "None");
        if let Some((name, offset)) = used.filter(|&(name, _)| is_odd(name)) {
            let warning =
                Error::invalid(format!("no library has a material named {}", quote(name)));
            sources.warn(locator.locate(warning, offset).in_file(path));
        }
        plans.push(found.map(|(library, found)| Plan::new(library, found, sources)).transpose()?);
    }
    let recipes = plans.iter().flatten().flat_map(|plan| plan.recipes.iter().flatten().cloned());
    let textures = maps::load(recipes.collect(), sources)?;
    let plain = Arc::new(clay(colored));
    let build = |plan: Plan| Arc::new(plan.build(&textures, colored));
    Ok(plans.into_iter().map(|plan| plan.map_or_else(|| plain.clone(), build)).collect())
}

/// The libraries that the file names, and whether all were found.
fn find_libraries(
    outline: &Outline,
    path: &Path,
    locator: &Locator,
    sources: &Sources,
) -> Result<(Vec<PathBuf>, bool)> {
    let (mut paths, mut seen, mut is_complete) = (Vec::new(), BTreeSet::new(), true);
    for &(line, offset) in outline.libraries.iter().filter(|(line, _)| !line.is_empty()) {
        let is_one_name = sources.resolve(path, line).is_ok();
        let names = if is_one_name { vec![line] } else { library_names(line) };
        for name in names.into_iter().filter(|&name| seen.insert(name)) {
            let found = maps::find(sources, path, name, |error| locator.locate(error, offset))?;
            is_complete &= found.is_some();
            paths.extend(found);
        }
    }
    // A model and its library are often renamed together, with the old name left inside.
    if paths.is_empty() && outline.materials.iter().any(Option::is_some) {
        let own = path.with_extension("mtl");
        paths.extend(sources.resolve(path, &own.file_name().unwrap_or_default().to_string_lossy()));
    }
    let mut files = BTreeSet::new();
    paths.retain(|path| files.insert(path.canonicalize().ok()));
    Ok((paths, is_complete))
}

/// Spaces part names, and are in names too. A word that ends in `.mtl` ends a name.
fn library_names(line: &str) -> Vec<&str> {
    let (mut names, mut start, mut end) = (Vec::new(), 0, 0);
    for word in line.split_inclusive([' ', '\t']) {
        end += word.len();
        if word.trim_end().trim_end_matches('"').to_ascii_lowercase().ends_with(".mtl") {
            names.push(line[start..end].trim());
            start = end;
        }
    }
    names.extend(
        Some(line[start..].trim()).filter(|rest| !rest.is_empty() && !rest.starts_with('#')),
    );
    names
}

struct Library {
    path: PathBuf,
    locator: Locator<'static>,
    definitions: Vec<Definition>,
}

impl Library {
    fn read(path: PathBuf, sources: &Sources) -> Option<Self> {
        let bytes = sources.read(&path).map_err(|unreadable| sources.warn(unreadable)).ok()?;
        let text = text::decode(&bytes);
        let locator = Locator::new(text.to_string());
        let definitions = mtl::parse(&super::parse::join_lines(&text), |fault| {
            sources.warn(locator.locate(fault.0, fault.1).in_file(&path));
        });
        Some(Self { path, locator, definitions })
    }
}

/// Materials by name. The first library to define one wins.
struct Index<'a> {
    exact: BTreeMap<&'a str, (&'a Library, &'a Definition)>,
    loose: BTreeMap<String, (&'a Library, &'a Definition)>,
}

impl<'a> Index<'a> {
    fn new(libraries: &'a [Library]) -> Self {
        let all = libraries.iter().flat_map(|l| l.definitions.iter().map(move |d| (l, d))).rev();
        Self {
            exact: all.clone().map(|entry| (entry.1.name.as_str(), entry)).collect(),
            loose: all.map(|entry| (loosen(&entry.1.name), entry)).collect(),
        }
    }

    fn get(&self, name: &str) -> Option<(&'a Library, &'a Definition)> {
        self.exact.get(name).or_else(|| self.loose.get(&loosen(name))).copied()
    }
}

/// A name without its case, its spacing, its quotes or a comment after it.
fn loosen(name: &str) -> String {
    let words = name.split_whitespace().take_while(|&word| word != "#");
    words.collect::<Vec<_>>().join("_").trim_matches('"').to_lowercase()
}

/// A material whose images have been found, but not yet read.
struct Plan<'a> {
    definition: &'a Definition,
    /// By [`Slot`].
    recipes: [Option<Recipe>; 7],
}

impl<'a> Plan<'a> {
    fn new(library: &Library, definition: &'a Definition, sources: &Sources) -> Result<Self> {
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
        let recipes = [
            diffuse.map(|channel| Recipe::Color(channel.path)),
            emissive.map(|channel| Recipe::Color(channel.path)),
            opacity.map(Recipe::Opacity),
            bump.filter(|_| normals.is_none()).map(Recipe::Bump),
            normals.map(|channel| Recipe::Normals(channel.path)),
            pair[0].as_ref().and(packed.clone()),
            pair[1].as_ref().and(packed),
        ];
        if definition.dissolve == Some(0.0) && recipes[Slot::Opacity as usize].is_none() {
            let message = format!("the material {} is invisible", quote(&definition.name));
            let warning = Error::invalid(message).with_help("for an opaque one, write `d 1`");
            sources.warn(warning.in_file(&library.path));
        }
        Ok(Self { definition, recipes })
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

    fn build(&self, textures: &BTreeMap<Recipe, Texture>, colored: bool) -> Material {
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
        let dissolve =
            dissolve.filter(|&d| d > 0.0 || self.recipes[Slot::Opacity as usize].is_none());
        let opacity = dissolve.or(transparency.filter(|&tr| tr < 1.0).map(|tr| 1.0 - tr));
        material.color.a = opacity.map_or(1.0, |opacity| opacity.min(1.0));
        let has_alpha = material.texture.as_ref().is_some_and(|map| !map.texture.is_opaque());
        let is_same_file = matches!(
            (&self.recipes[Slot::Diffuse as usize], &self.recipes[Slot::Opacity as usize]),
            (Some(Recipe::Color(path)), Some(Recipe::Opacity(channel))) if *path == channel.path
        );
        // Naming the colour image again asks for its alpha, which applies already.
        material.alpha_map = map.filter(|_| !is_same_file);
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
