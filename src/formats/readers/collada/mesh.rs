//! The geometry that a node draws, as one mesh that is cut into a part for each material slot.

use std::borrow::Cow;
use std::collections::BTreeMap;

use glam::DVec3;

use super::index::DaeIndex;
use super::primitives::{COLOR, FIRST_UV, KINDS, NORMAL, PooledCorner, Soup};
use super::skin;
use crate::error::{Error, Result};
use crate::formats::checks::size::Size;
use crate::formats::readers::meshes::assemble::Run;
use crate::formats::readers::meshes::attributes::{self, NONE, finite_uv};
use crate::formats::readers::meshes::slots::{SlotMesh, cut_into_slots, size_of_slots};
use crate::formats::readers::meshes::{origin, polygon};
use crate::formats::readers::xml::XmlElement;
use crate::scene::MeshBuilder;

/// What each of some instances draws: a geometry or a controller, and the roots of its skeleton.
/// Instances with equal keys share one mesh.
pub(super) type MeshKey<'a> = Vec<(Option<XmlElement<'a>>, Vec<XmlElement<'a>>)>;

pub(super) struct DaeMesh<'a> {
    /// What was subtracted from the positions.
    pub origin: DVec3,
    /// Whether joints have placed it, so that no node's transform applies.
    pub is_skinned: bool,
    pub slots: Vec<SymbolSlot<'a>>,
    pub parts: Vec<SlotMesh>,
    /// What each instance adds to the scene.
    pub size: Size,
}

/// What an instance needs to know of some primitives, to give them a material.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SymbolSlot<'a> {
    /// Which of the key's instances they belong to.
    pub instance: usize,
    pub symbol: Cow<'a, str>,
    /// The file's number for each of their sets of texture coordinates.
    pub uv_sets: Vec<u32>,
    pub has_colors: bool,
}

pub(super) fn key<'a>(instances: &[XmlElement<'a>], index: &DaeIndex<'a>) -> MeshKey<'a> {
    let drawn = |&instance: &XmlElement<'a>| {
        let target = match instance.name() {
            "geometry" => Some(instance),
            "instance_geometry" => index.follow(instance, "url", &["geometry"]),
            _ => index.follow(instance, "url", &["controller"]),
        };
        let roots = instance.all("skeleton").filter_map(|root| index.find(&root.text(), "node"));
        (target, roots.collect())
    };
    instances.iter().map(drawn).collect()
}

pub(super) fn build<'a>(key: &MeshKey<'a>, index: &DaeIndex<'a>) -> Result<DaeMesh<'a>> {
    let (mut soup, mut slots, mut runs) = (Soup::new(), BTreeMap::new(), Vec::new());
    let (mut is_skinned, mut place) = (false, index.root);
    for (instance, (target, roots)) in key.iter().enumerate() {
        let Some(target) = *target else { continue };
        let (Some(geometry), skin) = skin::unwrap(target, index)? else { continue };
        index.spend(geometry)?;
        let Some(mesh) = geometry.child("mesh").or_else(|| geometry.child("convex_mesh")) else {
            geometry.warn("a geometry that is not a mesh is left out");
            continue;
        };
        place = mesh;
        let is_used = |it: &XmlElement| KINDS.contains(&it.name()) && it.find("p").is_some();
        let vertices = mesh.child("vertices");
        for primitive in mesh.children().filter(is_used) {
            let vertices = vertices.map_or_else(|| mesh.require("vertices"), Ok)?;
            let layout = soup.layout(primitive, vertices, index)?;
            let before = (soup.faces.triangles.len(), soup.lines.len());
            soup.add(primitive, &layout)?;
            let symbol = primitive.string("material").unwrap_or_default();
            let has_colors = layout.has(COLOR);
            let (slot, next) =
                (SymbolSlot { instance, symbol, uv_sets: layout.uv_sets, has_colors }, slots.len());
            runs.push(Run {
                material: *slots.entry(slot).or_insert(next),
                triangles: before.0..soup.faces.triangles.len(),
                lines: before.1..soup.lines.len(),
                ..Run::default()
            });
        }
        // A controller is always alone in its key, so the whole soup is its geometry.
        if let Some(skin) = skin {
            is_skinned = skin::pose(skin, roots, &mut soup, index)?;
        }
    }
    let warn = |warning: Error| place.warn(warning.message());
    let (origin, mesh) = assemble(soup, warn);
    let parts = cut_into_slots(mesh, runs, warn).map_err(|error| place.blame(error))?;
    let mut slots = Vec::from_iter(slots);
    slots.sort_by_key(|&(_, number)| number);
    let slots = slots.into_iter().map(|(slot, _)| slot).collect();
    Ok(DaeMesh { origin, is_skinned, slots, size: size_of_slots(&parts), parts })
}

/// Makes a vertex of each distinct corner.
fn assemble(mut soup: Soup, warn: impl Fn(Error)) -> (DVec3, MeshBuilder) {
    let pool = std::mem::take(&mut soup.positions.values);
    let (origin, positions) = origin::localize(pool.len(), move |at| pool[at], &warn);
    let tangled = soup.tangled + soup.faces.mend(|corner| positions[corner[0] as usize]);
    polygon::tangle_warning(tangled).into_iter().for_each(warn);
    let triangles = soup.faces.triangles.iter().map(|it| it.map(|corner| corner[0])).collect();
    let mut mesh = MeshBuilder { positions, triangles, ..MeshBuilder::default() };
    let corners = soup.faces.triangles.as_flattened();
    let examples = attributes::split_vertices(&mut mesh, |at| {
        let [_, attributes @ ..] = corners[at];
        attributes
    });
    let mut vertices: Vec<PooledCorner> =
        examples.iter().map(|&at| corners.get(at as usize).copied().unwrap_or([NONE; 5])).collect();
    if !soup.normals.values.is_empty() {
        // A vertex that no triangle uses needs no normal made for it.
        let normal = |vertex: &PooledCorner| match vertex[0] {
            NONE => [0.0, 0.0, 1.0],
            _ => pick(&soup.normals.values, vertex[NORMAL], [0.0; 3]),
        };
        mesh.normals = vertices.iter().map(normal).collect();
    }
    // Each end of a line is a vertex of its own.
    let first = vertices.len() as u32;
    mesh.lines =
        (0..soup.lines.len() as u32).map(|at| [0, 1].map(|end| first + 2 * at + end)).collect();
    mesh.copy_vertices(&Vec::from_iter(soup.lines.as_flattened().iter().map(|end| end[0])));
    vertices.extend(soup.lines.as_flattened());
    dress(&mut mesh, &vertices, &soup);
    if mesh.triangles.is_empty() {
        return (origin, mesh.normals([]));
    }
    (origin, attributes::complete_normals(mesh))
}

fn pick<const N: usize>(pool: &[[f64; N]], index: u32, default: [f32; N]) -> [f32; N] {
    pool.get(index as usize).map_or(default, |value| value.map(|part| part as f32))
}

fn dress(mesh: &mut MeshBuilder, vertices: &[PooledCorner], soup: &Soup) {
    let is_used = |attribute: usize| vertices.iter().any(|vertex| vertex[attribute] != NONE);
    for set in (FIRST_UV..FIRST_UV + 2).filter(|&set| is_used(set)) {
        let uv = |vertex: &PooledCorner| finite_uv(pick(&soup.uvs.values, vertex[set], [0.0; 2]));
        mesh.uvs.push(vertices.iter().map(uv).collect());
    }
    if is_used(COLOR) {
        let mut colors =
            Vec::from_iter(soup.colors.values.iter().map(|it| it.map(|part| part as f32)));
        let white = attributes::guess_white(&colors);
        attributes::decode_colors(&mut colors, white);
        let color = |vertex: &PooledCorner| match colors.get(vertex[COLOR] as usize) {
            Some(&[r, g, b, _]) => [r, g, b, 1.0],
            None => [1.0; 4],
        };
        mesh.colors = vertices.iter().map(color).collect();
    }
}
