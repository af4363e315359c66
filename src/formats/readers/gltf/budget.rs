//! What a scene will come to after instancing and decompression, reckoned from the JSON alone.
//!
//! A few bytes of glTF can refer to the same data a million times, or promise gigabytes of Draco.
//! This lets such a file be refused before anything is read or reserved.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::num::Saturating;

use super::accessor;
use super::animation::Target;
use super::hierarchy::Hierarchy;
use super::json::{Attributes, Node, Primitive, Root, Whole};
use crate::error::Result;
use crate::formats::checks::size::{Count, Size, count};
use crate::limits;
use crate::scene::animation::morph::has_weight;

/// Every number is decoded to an `f32` or a `u32`.
const NUMBER_BYTES: Count = Saturating(4);
/// A joint's matrix is sixteen `f64`s.
const JOINT_NUMBERS: Count = Saturating(32);
const ONE: Count = Saturating(1);

#[derive(Clone, Copy, Default)]
struct MeshSize {
    parts: Count,
    /// Triangles, lines and points.
    primitives: Count,
    /// The numbers in the attributes and indices.
    numbers: Count,
    /// The numbers in the morph targets.
    target_numbers: Count,
    targets: Count,
    /// The vertices times the morph targets.
    morph_steps: Count,
    rests_morphed: bool,
}

/// The size of everything in the scene except its textures.
pub fn size(json: &Root, hierarchy: &Hierarchy, animations: &[Whole]) -> Result<Size> {
    let (mut sizes, mut total) = (BTreeMap::new(), Size::default());
    let (mut objects, mut parts) = (count(hierarchy.order.len()), count(0));
    let (mut decoded, mut posed) = (keyframe_numbers(json, animations)?, count(0));
    let morphing = Target::all(json, animations).filter(Target::morphs);
    let morphing: BTreeSet<_> = morphing.map(|target| target.index).collect();
    for (index, node) in hierarchy.drawn(json) {
        let Some(mesh) = node.mesh else { continue };
        json.nodes.read(index, |node| {
            if let Entry::Vacant(entry) = sizes.entry(mesh) {
                let size = entry.insert(mesh_size(json, mesh)?);
                decoded += size.numbers + size.target_numbers;
            }
            let (size, instances) = (sizes[&mesh], instances(json, node)?.map(count));
            let copies = instances.unwrap_or(ONE);
            objects += instances.unwrap_or_default();
            parts += copies * size.parts;
            total.primitives += copies * size.primitives;
            total.morph_steps += copies * size.morph_steps;
            posed += copies * size.targets;
            // Each copy that is skinned or morphed becomes a mesh of its own when it is posed.
            if let Some(skin) = node.skin {
                posed += copies * JOINT_NUMBERS * count(json.skins.get(skin)?.joints.len());
            }
            let rests_morphed = if node.weights.is_empty() {
                size.rests_morphed
            } else {
                has_weight(&node.weights)
            };
            let morphs = size.morph_steps.0 > 0 && (rests_morphed || morphing.contains(&index));
            if node.skin.is_some() || morphs {
                posed += copies * size.numbers;
            }
            Ok(())
        })?;
    }
    let packed = json.buffer_views.0.iter().filter(|view| view.extensions.meshopt.is_some());
    let unpacked = packed.fold(count(0), |sum, view| sum + count(view.byte_length.0));
    Ok(Size {
        objects: objects.max(parts),
        posed_bytes: posed * NUMBER_BYTES,
        decoded_bytes: decoded * NUMBER_BYTES + unpacked,
        ..total
    })
}

/// How many times EXT_mesh_gpu_instancing draws the mesh of `node`, if it does.
pub fn instances(json: &Root, node: &Node) -> Result<Option<usize>> {
    let first =
        node.extensions.instancing.as_ref().and_then(|each| each.attributes.values().next());
    first.map(|&first| accessor::count(json, first)).transpose()
}

fn mesh_size(json: &Root, mesh: Whole) -> Result<MeshSize> {
    json.meshes.read(mesh, |mesh| {
        let mut size = MeshSize {
            parts: count(mesh.primitives.len()),
            targets: count(mesh.targets()),
            rests_morphed: has_weight(&mesh.weights),
            ..MeshSize::default()
        };
        mesh.primitives.iter().try_for_each(|primitive| size.add(json, primitive))?;
        Ok(size)
    })
}

impl MeshSize {
    fn add(&mut self, json: &Root, primitive: &Primitive) -> Result<()> {
        let Some(&positions) = primitive.attributes.get("POSITION") else { return Ok(()) };
        let stored = accessor::count(json, positions)?;
        let corners = primitive.indices.map_or(Ok(stored), |each| accessor::count(json, each))?;
        // Only the vertices that the indices use are read, unless Draco holds them.
        let vertices =
            count(if primitive.extensions.draco.is_some() { stored } else { stored.min(corners) });
        limits::MESH_VERTICES.check(vertices.0)?;
        let (primitives, width) = super::primitive::shapes(primitive.mode, corners);
        limits::MESH_PRIMITIVES.check(primitives as u64)?;
        self.primitives += count(primitives);
        self.numbers += count(primitives) * count(width);
        self.numbers += attribute_numbers(json, &primitive.attributes, vertices)?;
        for target in &primitive.targets {
            self.target_numbers += attribute_numbers(json, target, vertices)?;
            self.morph_steps += vertices.max(ONE);
        }
        Ok(())
    }
}

fn attribute_numbers(json: &Root, attributes: &Attributes, vertices: Count) -> Result<Count> {
    attributes.values().try_fold(count(0), |sum, &index| {
        let accessor = json.accessors.get(index)?;
        let replaced = count(accessor.sparse.as_ref().map_or(0, |sparse| sparse.count.0));
        Ok(sum + (vertices + replaced) * count(accessor.shape.components()))
    })
}

fn keyframe_numbers(json: &Root, animations: &[Whole]) -> Result<Count> {
    let samplers = animations.iter().flat_map(|index| &json.animations.0[index.0].samplers.0);
    let accessors: BTreeSet<_> = samplers.flat_map(|each| [each.input, each.output]).collect();
    accessors.into_iter().try_fold(count(0), |sum, index| {
        let width = json.accessors.get(index)?.shape.components();
        Ok(sum + count(accessor::count(json, index)?) * count(width))
    })
}
