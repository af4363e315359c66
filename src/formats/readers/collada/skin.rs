//! Controllers. A skinned mesh is posed once, by its joints as the visual scene has them.

use std::collections::BTreeMap;

use glam::{DMat3, DMat4, DVec3};

use super::index::DaeIndex;
use super::inputs::{input, offset, parse_optional_index, source_of, values};
use super::nodes::{matrix, world};
use super::primitives::{NORMAL, Soup};
use crate::error::Result;
use crate::formats::readers::meshes::attributes::NONE;
use crate::formats::readers::xml::XmlElement;
use crate::scene::cofactors;

/// Real files have at most a skin over a morph, so a longer chain is taken for a cycle.
const MOST_CONTROLLERS: usize = 8;
/// How many of an instance's skeleton roots a joint is looked for under, before the whole file.
const MOST_ROOTS: usize = 16;

/// The geometry under a chain of controllers, and the outermost `<skin>` among them.
pub(super) fn unwrap<'a>(
    mut target: XmlElement<'a>,
    index: &DaeIndex<'a>,
) -> Result<(Option<XmlElement<'a>>, Option<XmlElement<'a>>)> {
    let mut skin = None;
    for _ in 0..MOST_CONTROLLERS {
        if target.name() == "geometry" {
            return Ok((Some(target), skin));
        }
        index.spend(target)?;
        let inner = target.child("morph").map_or_else(|| target.require("skin"), Ok)?;
        if inner.name() == "skin" {
            skin = skin.or(Some(inner));
        } else if is_morphed(inner, index) {
            inner.warn("morph targets are left out, and the base mesh is drawn");
        }
        let Some(next) = index.follow(inner, "source", &["geometry", "controller"]) else {
            return Ok((None, None));
        };
        target = next;
    }
    Err(target.invalid("this controller contains itself, through its references"))
}

fn is_morphed<'a>(morph: XmlElement<'a>, index: &DaeIndex<'a>) -> bool {
    let inputs = morph.find_all("input").filter(|it| it.get("semantic") == Some("MORPH_WEIGHT"));
    let weights = inputs.take(1).filter_map(|it| index.find(&it.string("source")?, "source"));
    weights.flat_map(|it| values(it, [0.0], index)).flatten().any(|[weight]| weight != 0.0)
}

/// Moves each vertex to the weighted sum of `joint * inverse_bind * bind_shape * vertex`, and tells
/// whether that could be done. If a joint is missing, only the bind shape's matrix is applied.
pub(super) fn pose<'a>(
    skin: XmlElement<'a>,
    roots: &[XmlElement<'a>],
    soup: &mut Soup,
    index: &DaeIndex<'a>,
) -> Result<bool> {
    let shape = skin.child("bind_shape_matrix").map(XmlElement::floats).transpose()?;
    let shape = shape.as_ref().map_or(DMat4::IDENTITY, matrix);
    let joints = joints(skin, roots, index)?;
    let blends = joints.as_ref().map(|joints| blends(skin, joints, index)).transpose()?;
    let blends = blends.unwrap_or_default();
    let world_from_vertex = |vertex: usize| blends.get(vertex).map_or(shape, |&it| it * shape);
    for (vertex, position) in soup.positions.values.iter_mut().enumerate() {
        *position =
            (world_from_vertex(vertex) * DVec3::from(*position).extend(1.0)).truncate().into();
    }
    // A normal may be shared by vertices that move differently, so each gets its own.
    let (normals, mut posed) = (std::mem::take(&mut soup.normals.values), BTreeMap::new());
    for corner in soup.faces.triangles.as_flattened_mut().iter_mut().filter(|it| it[NORMAL] != NONE)
    {
        let (vertex, normal) = (corner[0] as usize, corner[NORMAL] as usize);
        corner[NORMAL] = *posed.entry((vertex, normal)).or_insert_with(|| {
            let turn = cofactors(DMat3::from_mat4(world_from_vertex(vertex)));
            soup.normals
                .values
                .push((turn * DVec3::from(normals[normal])).normalize_or_zero().into());
            soup.normals.values.len() as u32 - 1
        });
    }
    Ok(joints.is_some())
}

/// Each joint's transform times its inverse bind matrix, or `None` if a joint is missing.
fn joints<'a>(
    skin: XmlElement<'a>,
    roots: &[XmlElement<'a>],
    index: &DaeIndex<'a>,
) -> Result<Option<Vec<DMat4>>> {
    let inputs = skin.require("joints")?;
    let source = |semantic| source_of(input(inputs, semantic)?, index);
    let inverse_binds = values(source("INV_BIND_MATRIX")?, [0.0; 16], index)?;
    let names = source("JOINT")?;
    index.spend(names)?;
    let names = names.children().find(|it| it.name().ends_with("_array")).map(XmlElement::text);
    let node = |name| {
        let under_root = roots.iter().take(MOST_ROOTS).find_map(|&root| index.scoped(root, name));
        under_root.or_else(|| index.find(name, "node")).or_else(|| index.scoped(index.root, name))
    };
    let nodes: Option<Vec<_>> =
        names.iter().flat_map(|it| it.split_whitespace()).map(node).collect();
    let Some(nodes) = nodes.filter(|nodes| nodes.len() == inverse_binds.len()) else {
        skin.warn("a skin's joints cannot all be found, so it is drawn as it was bound");
        return Ok(None);
    };
    let joint = |(node, inverse_bind)| Ok(world(node, index)? * matrix(inverse_bind));
    nodes.into_iter().zip(&inverse_binds).map(joint).collect::<Result<_>>().map(Some)
}

/// The weighted mean of the joints of each vertex.
fn blends<'a>(skin: XmlElement<'a>, joints: &[DMat4], index: &DaeIndex<'a>) -> Result<Vec<DMat4>> {
    let table = skin.require("vertex_weights")?;
    let offsets: Vec<usize> = table.all("input").map(offset).collect::<Result<_>>()?;
    let (joint, weight) = (offset(input(table, "JOINT")?)?, input(table, "WEIGHT")?);
    let (weights, weight) = (values(source_of(weight, index)?, [0.0], index)?, offset(weight)?);
    // The joint -1 stands for the bind shape itself.
    let list =
        |name| table.child(name).map_or(Ok(Vec::new()), |list| list.words(parse_optional_index));
    let pairs = list("v")?;
    let mut pairs = pairs.chunks_exact(offsets.into_iter().max().unwrap_or(0) + 1);
    let mut influence = || {
        let pair = pairs.next()?;
        let own = if pair[joint] == NONE {
            &DMat4::IDENTITY
        } else {
            joints.get(pair[joint] as usize)?
        };
        Some((*own, weights.get(pair[weight] as usize)?[0]))
    };
    let blend = |count: u32| {
        let (sum, total) = (0..count).try_fold((DMat4::ZERO, 0.0), |(sum, total), _| {
            influence().map(|(joint, weight)| (sum + joint * weight, total + weight))
        })?;
        Some(if total > 0.0 { sum * (1.0 / total) } else { DMat4::IDENTITY })
    };
    let blends: Option<Vec<_>> = list("vcount")?.into_iter().map(blend).collect();
    blends.ok_or_else(|| table.invalid("a vertex has a joint or a weight that does not exist"))
}
