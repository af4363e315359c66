//! The groups of colours and texture coordinates that triangles refer to.

use std::collections::BTreeMap;
use std::path::Path;

use super::layers::{self, Paint, PaintLayer};
use super::package::find;
use crate::color::Color;
use crate::error::Result;
use crate::formats::readers::meshes::attributes::finite_uv;
use crate::formats::readers::xml::{Tag, XmlElement, parse_float, parse_index};
use crate::formats::sources::Sources;
use crate::scene::Filter;
use crate::texture::Wrap;

const DISPLAY: &str = "displaypropertiesid";
pub(super) const DISPLAY_LEFT_OUT: &str =
    "display properties are left out, except the metalness and roughness of a plain material";

/// Any kind of group. Each list has a value for every property in it, or none.
#[derive(Default)]
pub(super) struct PropertyGroup {
    /// Linear. They multiply the texture, if there is one.
    pub colors: Vec<[f32; 4]>,
    pub uvs: Vec<[f32; 2]>,
    /// The metalness and roughness of base materials.
    pub finishes: Vec<[f32; 2]>,
    /// Whether its properties are materials, which fill whole triangles and may be translucent.
    pub is_material: bool,
    pub texture: Option<GroupTexture>,
}

#[derive(Clone)]
pub(super) struct GroupTexture {
    /// From the bottom up.
    pub layers: Vec<PaintLayer>,
    pub wrap: [Wrap; 2],
    pub filter: Filter,
}

impl PropertyGroup {
    pub fn count(&self) -> usize {
        self.colors.len().max(self.uvs.len())
    }
}

/// Every group among a part's resources, by its id.
pub(super) fn read(
    resources: XmlElement,
    package: &Path,
    sources: &Sources,
) -> Result<BTreeMap<u32, PropertyGroup>> {
    let id = |element: XmlElement| element.required("id", parse_index);
    let texture = |it: XmlElement| Ok((id(it)?, texture(it, package, sources)));
    let textures: BTreeMap<_, _> =
        resources.all("texture2d").map(texture).collect::<Result<_>>()?;
    let metals =
        resources.all("pbmetallicdisplayproperties").map(|it| Ok((id(it)?, finishes(it)?)));
    let metals: BTreeMap<_, _> = metals.collect::<Result<_>>()?;
    let mut groups = BTreeMap::new();
    // A kind of group refers only to kinds that come before it here.
    for kind in
        ["basematerials", "colorgroup", "texture2dgroup", "compositematerials", "multiproperties"]
    {
        for element in resources.all(kind) {
            let mut group = match kind {
                "basematerials" => base_materials(element)?,
                "colorgroup" => color_group(element)?,
                "texture2dgroup" => texture_group(element, &textures)?,
                "compositematerials" => composites(element, &groups)?,
                _ => layers::flatten(element, &groups)?,
            };
            // Early versions of the extension put the attribute on each material.
            let holder = element.child("base").filter(|it| it.get(DISPLAY).is_some());
            if let Some(display) = holder.unwrap_or(element).optional(DISPLAY, parse_index)? {
                match metals.get(&display).filter(|_| group.is_material) {
                    Some(finishes) => group.finishes.extend(finishes.iter().take(group.count())),
                    None => element.warn(DISPLAY_LEFT_OUT),
                }
            }
            groups.insert(id(element)?, group);
        }
    }
    Ok(groups)
}

fn color(tag: Tag, name: &str) -> Result<[f32; 4]> {
    tag.require(name)?.trim_ascii().parse::<Color>().map(Into::into)
}

fn base_materials(element: XmlElement) -> Result<PropertyGroup> {
    // Some programs write an alpha of 0 for a material that is not meant to be invisible.
    let visible = |[r, g, b, a]: [f32; 4]| [r, g, b, if a == 0.0 { 1.0 } else { a }];
    let colors = element.records("base", |base| color(base, "displaycolor").map(visible))?;
    Ok(PropertyGroup { colors, is_material: true, ..PropertyGroup::default() })
}

fn color_group(element: XmlElement) -> Result<PropertyGroup> {
    let colors = element.records("color", |tag| color(tag, "color"))?;
    Ok(PropertyGroup { colors, ..PropertyGroup::default() })
}

fn finishes(element: XmlElement) -> Result<Vec<[f32; 2]>> {
    element.records("pbmetallic", |tag| {
        let fraction = |name, default| {
            let number = tag.get(name).map_or(Ok(default), parse_float)?;
            Result::Ok(if number > 0.0 { number.min(1.0) as f32 } else { 0.0 })
        };
        Ok([fraction("metallicness", 0.0)?, fraction("roughness", 1.0)?])
    })
}

/// `None` if its image is missing.
fn texture(element: XmlElement, package: &Path, sources: &Sources) -> Option<GroupTexture> {
    let found = find(package, &element.string("path").unwrap_or_default(), sources);
    let path = found.map_err(|missing| element.warn(missing.message())).ok()?;
    let wrap = ["tilestyleu", "tilestylev"].map(|name| match element.get(name) {
        Some("mirror") => Wrap::Mirror,
        Some("clamp" | "none") => Wrap::Clamp,
        _ => Wrap::Repeat,
    });
    let is_nearest = element.get("filter") == Some("nearest");
    let filter = if is_nearest { Filter::Pixelated } else { Filter::Trilinear };
    let layer = PaintLayer { paint: Paint::Image(path.into()), multiplies: false };
    Some(GroupTexture { layers: vec![layer], wrap, filter })
}

fn texture_group(
    element: XmlElement,
    textures: &BTreeMap<u32, Option<GroupTexture>>,
) -> Result<PropertyGroup> {
    let id = element.required("texid", parse_index)?;
    if !textures.contains_key(&id) {
        element.warn(format!("there is no texture with the id {id}"));
    }
    let uvs = element.records("tex2coord", |tag| {
        let [u, v] = ["u", "v"].map(|name| tag.require(name).and_then(parse_float));
        Ok(finite_uv([u? as f32, v? as f32]))
    })?;
    let texture = textures.get(&id).cloned().flatten();
    Ok(PropertyGroup { uvs, texture, ..PropertyGroup::default() })
}

/// Mixes the colours of base materials in the proportions that each composite gives.
fn composites(element: XmlElement, groups: &BTreeMap<u32, PropertyGroup>) -> Result<PropertyGroup> {
    let bases = groups.get(&element.required("matid", parse_index)?);
    let base = |word| Some(*bases?.colors.get(parse_index(word).ok()? as usize)?);
    let indices = element.get("matindices").unwrap_or_default().split_ascii_whitespace();
    let bases: Option<Vec<_>> = indices.map(base).collect();
    let bases = bases.ok_or_else(|| element.invalid("a material to be mixed does not exist"))?;
    let mix = |shares: &[f64]| {
        let shares = || bases.iter().zip(shares).filter(|(_, share)| **share > 0.0);
        let total: f64 = shares().map(|(_, share)| share).sum();
        let channel =
            |at: usize| shares().map(|(it, share)| f64::from(it[at]) * share).sum::<f64>();
        total.is_normal().then(|| std::array::from_fn(|at| (channel(at) / total) as f32))
    };
    let even = mix(&vec![1.0; bases.len()]).unwrap_or([1.0; 4]);
    let colors = element.records("composite", |tag| {
        let shares = tag.require("values")?.split_ascii_whitespace().map(parse_float);
        Ok(mix(&shares.collect::<Result<Vec<_>>>()?).unwrap_or(even))
    })?;
    Ok(PropertyGroup { colors, is_material: true, ..PropertyGroup::default() })
}
