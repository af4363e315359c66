//! The material of each look that a package's triangles have.

use std::collections::{BTreeMap, BTreeSet};

use super::package::Package;
use super::properties::PropertyGroup;
use crate::color::Color;
use crate::error::Result;
use crate::formats::readers::meshes::assemble::clay;
use crate::formats::readers::meshes::maps;
use crate::formats::readers::meshes::slots::SlotMaterial;
use crate::formats::sources::Sources;
use crate::scene::{Alpha, Map, Material, Shading};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Appearance {
    /// A slicer's filament. In a mesh, 0 stands for that of each instance; after that, for none.
    Filament(u8),
    /// One property of a group, all over.
    Property { part: usize, group: u32, index: u32 },
    /// A group's texture, and its colours at the vertices.
    Group { part: usize, group: u32 },
}

/// The materials of these looks, and of every filament.
pub(super) fn make(
    mut looks: BTreeSet<Appearance>,
    package: &Package,
    sources: &Sources,
) -> Result<BTreeMap<Appearance, SlotMaterial>> {
    let filaments = &package.slicer.colors;
    looks.extend((0..=u8::MAX).take(filaments.len() + 1).map(Appearance::Filament));
    let stacks = looks.iter().filter_map(|look| match *look {
        Appearance::Group { part, group } => {
            Some(&*package.parts[part].groups[&group].texture.as_ref()?.layers)
        }
        _ => None,
    });
    let textures = maps::load(stacks.collect(), sources)?;
    let material = |look| match look {
        Appearance::Filament(0) => clay(false),
        Appearance::Filament(number) => Material {
            color: Color { a: 1.0, ..filaments[usize::from(number) - 1] },
            ..clay(false)
        },
        Appearance::Property { part, group, index } => {
            solid(&package.parts[part].groups[&group], index as usize)
        }
        Appearance::Group { part, group } => {
            let group = &package.parts[part].groups[&group];
            let texture = group.texture.as_ref().and_then(|own| {
                let map = textures.get(&*own.layers)?.clone().into();
                Some(Map { wrap: own.wrap, filter: own.filter, ..map })
            });
            let plain = clay(texture.is_some() || !group.colors.is_empty());
            Material { texture, ..plain }
        }
    };
    Ok(looks.into_iter().map(|look| (look, SlotMaterial::new(material(look)))).collect())
}

fn solid(group: &PropertyGroup, index: usize) -> Material {
    let mut material = Material { color: group.colors[index].into(), ..clay(false) };
    if !group.is_material {
        material.color.a = 1.0;
    }
    if material.color.a < 1.0 {
        material.alpha = Alpha::Blend;
    }
    if let Some(&[metallic, roughness]) = group.finishes.get(index) {
        material =
            Material { shading: Shading::Pbr, specular: 1.0, metallic, roughness, ..material };
    }
    material
}
