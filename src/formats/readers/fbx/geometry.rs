//! From a geometry's polygons and layers to a mesh for each of its materials.

use std::collections::BTreeMap;

use glam::DVec3;

use super::document::{FbxDocument, FbxElement};
use super::layers::{FbxCorner, FbxLayer, LayerReader};
use super::syntax::FbxRecord;
use crate::error::{Error, Result};
use crate::formats::readers::meshes::assemble::Renumbering;
use crate::formats::readers::meshes::polygon::{self, Fans};
use crate::formats::readers::meshes::{attributes, origin};
use crate::limits;
use crate::parallel;
use crate::scene::mesh::weld;
use crate::scene::{Mesh, MeshBuilder};

/// Later sets of UVs are not read.
const MOST_UV_SETS: usize = 4;

pub(super) struct FbxGeometry {
    /// What was subtracted from the positions.
    pub origin: DVec3,
    /// The number of vertices in the file, which skins and blend shapes refer to.
    pub vertices: usize,
    pub pieces: Vec<FbxPiece>,
}

/// The triangles of a geometry that look alike.
pub(super) struct FbxPiece {
    pub slots: MaterialSlots,
    pub mesh: MeshBuilder,
    /// For each vertex, the file's vertex that it is a copy of.
    pub originals: Vec<u32>,
}

/// What picks a triangle's look from among those attached to a node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct MaterialSlots {
    pub material: usize,
    /// Before FBX 7, textures are attached to nodes too.
    pub texture: Option<usize>,
    /// Whether it lies back to back with another, so that only its front may be drawn.
    pub is_twin: bool,
}

/// The records of a geometry's sets of UVs.
pub(super) fn uv_sets<'r>(geometry: &'r FbxRecord<'r>) -> impl Iterator<Item = &'r FbxRecord<'r>> {
    geometry.all("LayerElementUV").take(MOST_UV_SETS)
}

impl FbxGeometry {
    pub fn has_several_uv_sets(&self) -> bool {
        self.pieces.first().is_some_and(|piece| piece.mesh.uvs.len() > 1)
    }

    pub fn read(document: &FbxDocument, element: &FbxElement) -> Result<Self> {
        let (file, record) = (document.file, element.record);
        let (coordinates, indices) = parallel::join(
            || file.numbers::<f64>(record, "Vertices"),
            || file.numbers::<i32>(record, "PolygonVertexIndex"),
        );
        let (coordinates, indices) = (coordinates?, indices?);
        let (vertices, warn) = (coordinates.len() / 3, |warning| document.warn(warning));
        limits::MESH_VERTICES.check(vertices as u64)?;
        let (origin, positions) =
            origin::localize(vertices, |at| coordinates.as_chunks().0[at], warn);
        drop(coordinates);
        let list = record.child("PolygonVertexIndex").unwrap_or(record);
        let (mut fans, polygons) =
            cut(&indices, vertices, warn).map_err(|e| file.locate(e, list))?;
        let tangled = fans.mend(|corner| positions[corner.vertex as usize]);
        polygon::tangle_warning(tangled).into_iter().for_each(warn);

        let mesh_name = &element.name;
        let layers =
            LayerReader { document, mesh_name, vertices, corners: indices.len(), polygons };
        let triangles = fans.triangles.iter().map(|corners| corners.map(|corner| corner.vertex));
        let mesh = Mesh::builder(positions).triangles(Vec::from_iter(triangles));
        let mesh = dress(mesh, fans.triangles.as_flattened(), record, &layers)?;
        let groups = group(&mesh, &fans.triangles, record, &layers)?;
        Ok(Self { origin, vertices, pieces: separate(mesh, fans.triangles.as_flattened(), groups) })
    }
}

/// The triangles, and the number of polygons. The last index of each polygon has its bits flipped.
fn cut(indices: &[i32], vertices: usize, warn: impl Fn(Error)) -> Result<(Fans<FbxCorner>, usize)> {
    limits::MESH_PRIMITIVES.check(indices.len() as u64 / 3)?;
    let (mut fans, mut corners, mut polygon, mut has_thin) =
        (Fans::default(), Vec::new(), 0, false);
    for (index, &written) in (0..).zip(indices) {
        let vertex = written.max(!written) as u32;
        if vertex as usize >= vertices {
            let message =
                format!("polygon {polygon} uses vertex {vertex}, but there are only {vertices}");
            return Err(Error::invalid(message));
        }
        corners.push(FbxCorner { index, vertex, polygon });
        limits::POLYGON_CORNERS.check(corners.len() as u64)?;
        if written < 0 || index as usize + 1 == indices.len() {
            has_thin |= corners.len() < 3;
            fans.push(&corners)?;
            corners.clear();
            polygon += 1;
        }
    }
    if has_thin || indices.is_empty() && vertices > 0 {
        warn(Error::invalid("edges and vertices that belong to no face are left out"));
    }
    Ok((fans, polygon as usize))
}

/// Gives a mesh its normals, UVs and colours. `corners` are those of its triangles.
fn dress(
    mut mesh: MeshBuilder,
    corners: &[FbxCorner],
    record: &FbxRecord,
    layers: &LayerReader,
) -> Result<MeshBuilder> {
    // Before FBX 6, the normals and the materials have no records of their own.
    let normals = record.child("LayerElementNormal").or(Some(record));
    let read_uvs = || {
        let old =
            layers.read(record.child("GeometryUVInfo"), ["TextureUV", "TextureUVVerticeIndex"]);
        let sets = uv_sets(record).map(|set| layers.read(Some(set), ["UV", "UVIndex"]));
        sets.chain(old.transpose().map(|old| old.map(Some))).collect::<Result<Vec<_>>>()
    };
    if record.all("LayerElementUV").count() > MOST_UV_SETS {
        let message = format!("only a mesh's first {MOST_UV_SETS} sets of UVs are kept");
        layers.document.warn(Error::invalid(message));
    }
    let (normals, uvs) =
        parallel::join(|| layers.read(normals, ["Normals", "NormalsIndex"]), read_uvs);
    for set in uvs? {
        let uvs = spread(&mut mesh, corners, set).into_iter().map(attributes::finite_uv);
        mesh.uvs.push(uvs.collect());
    }
    let colors = layers.read(record.child("LayerElementColor"), ["Colors", "ColorIndex"])?;
    mesh.colors = spread(&mut mesh, corners, colors);
    attributes::decode_colors(&mut mesh.colors, 1.0);
    // Games keep masks in the alpha, and a set that was never painted is black.
    mesh.colors.iter_mut().for_each(|color| color[3] = 1.0);
    if mesh.colors.iter().all(|color| color[..3] == [0.0; 3]) {
        mesh.colors = Vec::new();
    }
    mesh.normals = spread(&mut mesh, corners, normals?);
    Ok(attributes::complete_normals(mesh))
}

/// A layer's value for each vertex, after copying the vertices at which it has several.
fn spread<const N: usize>(
    mesh: &mut MeshBuilder,
    corners: &[FbxCorner],
    layer: Option<FbxLayer<N>>,
) -> Vec<[f32; N]>
where
    [f32; N]: Default,
{
    let Some(layer) = layer else { return Vec::new() };
    let value = |corner: usize| layer.at(corners[corner]);
    let examples = attributes::split_vertices(mesh, |corner| weld::float_key(value(corner)));
    attributes::from_corners(&examples, value)
}

/// The numbers of the triangles that have each look.
fn group(
    mesh: &MeshBuilder,
    triangles: &[[FbxCorner; 3]],
    record: &FbxRecord,
    layers: &LayerReader,
) -> Result<BTreeMap<MaterialSlots, Vec<u32>>> {
    let materials = record.child("LayerElementMaterial").or(Some(record));
    let materials: Option<FbxLayer<1>> = layers.read(materials, ["Materials", ""])?;
    let textures: Option<FbxLayer<1>> =
        layers.read(record.child("LayerElementTexture"), ["TextureId", ""])?;
    let slots = |&[corner, ..]: &[FbxCorner; 3]| {
        let slot = |layer: &Option<FbxLayer<1>>| {
            usize::try_from(layer.as_ref()?.at(corner)[0] as i64).ok()
        };
        let material = slot(&materials).unwrap_or(0);
        MaterialSlots { material, texture: slot(&textures), is_twin: false }
    };
    let mut all = Vec::from_iter(triangles.iter().map(slots));
    let starts = (0..all.len()).filter(|&at| at == 0 || all[at] != all[at - 1]);
    for twin in mesh.twin_triangles(starts) {
        all[twin as usize].is_twin = true;
    }
    let (mut groups, mut numbers) = (BTreeMap::<_, Vec<u32>>::new(), 0..);
    for run in all.chunk_by(|a, b| a == b) {
        groups.entry(run[0]).or_default().extend(numbers.by_ref().take(run.len()));
    }
    limits::SCENE_OBJECTS.check(groups.len() as u64)?;
    Ok(groups)
}

fn separate(
    mesh: MeshBuilder,
    corners: &[FbxCorner],
    groups: BTreeMap<MaterialSlots, Vec<u32>>,
) -> Vec<FbxPiece> {
    let mut originals = vec![0; mesh.positions.len()];
    for (&vertex, corner) in mesh.triangles.as_flattened().iter().zip(corners) {
        originals[vertex as usize] = corner.vertex;
    }
    if let (1, Some((&slots, _))) = (groups.len(), groups.first_key_value()) {
        return vec![FbxPiece { slots, mesh, originals }];
    }
    let mut renumbering = Renumbering::new(mesh.positions.len());
    let piece = |(slots, triangle_ids): (MaterialSlots, Vec<u32>)| {
        let renumber = |&id: &u32| mesh.triangles[id as usize].map(|vertex| renumbering.of(vertex));
        let triangles = Vec::from_iter(triangle_ids.iter().map(renumber));
        let (normals, originals) =
            (renumbering.gather(&mesh.normals), renumbering.gather(&originals));
        let mesh = MeshBuilder { triangles, triangle_ids, normals, ..renumbering.finish(&mesh) };
        FbxPiece { slots, mesh, originals }
    };
    groups.into_iter().map(piece).collect()
}
