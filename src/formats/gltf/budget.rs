//! What a scene will come to after instancing and decompression, reckoned from the JSON alone.
//!
//! A few bytes of glTF can refer to the same data a million times, or promise gigabytes of Draco.
//! This refuses such a file before anything is read or reserved.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::num::Saturating;

use super::accessor;
use super::hierarchy::Hierarchy;
use super::json::{Attributes, Document, Node, Primitive, Whole};
use crate::error::Result;
use crate::limits;

type Count = Saturating<u64>;

/// Every number is decoded to an `f32` or a `u32`.
const NUMBER_BYTES: Count = Saturating(4);
/// A joint's matrix is sixteen `f64`s.
const JOINT_NUMBERS: Count = Saturating(32);
const ONE: Count = Saturating(1);

fn count(count: usize) -> Count {
    Saturating(count as u64)
}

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
}

/// The scene is decoded once, and placed `uses` times.
pub fn check(
    json: &Document,
    hierarchy: &Hierarchy,
    animations: &[Whole],
    uses: u64,
) -> Result<()> {
    let mut sizes = BTreeMap::new();
    let mut objects = count(hierarchy.order.len());
    let (mut posed, mut numbers) = (MeshSize::default(), keyframe_numbers(json, animations)?);
    for (index, node) in hierarchy.drawn(json) {
        let Some(mesh) = node.mesh else { continue };
        json.nodes.read(index, |node| {
            if let Entry::Vacant(entry) = sizes.entry(mesh) {
                let size = entry.insert(mesh_size(json, mesh)?);
                numbers += size.numbers + size.target_numbers;
            }
            let (size, instances) = (sizes[&mesh], instances(json, node)?.map(count));
            let copies = instances.unwrap_or(ONE);
            objects += instances.unwrap_or_default();
            posed.parts += copies * size.parts;
            posed.primitives += copies * size.primitives;
            posed.morph_steps += copies * size.morph_steps;
            numbers += copies * size.targets;
            // Each copy that bends is a mesh of its own once it is posed.
            if let Some(skin) = node.skin {
                numbers += copies * JOINT_NUMBERS * count(json.skins.get(skin)?.joints.len());
            }
            if node.skin.is_some() || size.morph_steps.0 > 0 {
                numbers += copies * size.numbers;
            }
            Ok(())
        })?;
    }
    let packed = json.buffer_views.0.iter().filter(|view| view.extensions.meshopt.is_some());
    let unpacked: Count = packed.map(|view| count(view.byte_length.0)).fold(count(0), |a, b| a + b);
    let uses = Saturating(uses);
    limits::SCENE_OBJECTS.check((uses * objects.max(posed.parts)).0)?;
    limits::SCENE_PRIMITIVES.check((uses * posed.primitives).0)?;
    limits::MORPH_STEPS.check((uses * posed.morph_steps).0)?;
    limits::DECOMPRESSED_BYTES.check((numbers * NUMBER_BYTES + unpacked).0)
}

/// How many times EXT_mesh_gpu_instancing draws the mesh of `node`, if it does.
pub fn instances(json: &Document, node: &Node) -> Result<Option<usize>> {
    let first =
        node.extensions.instancing.as_ref().and_then(|each| each.attributes.values().next());
    first.map(|&first| accessor::count(json, first)).transpose()
}

fn mesh_size(json: &Document, mesh: Whole) -> Result<MeshSize> {
    json.meshes.read(mesh, |mesh| {
        let mut size = MeshSize {
            parts: count(mesh.primitives.len()),
            targets: count(mesh.targets()),
            ..MeshSize::default()
        };
        mesh.primitives.iter().try_for_each(|primitive| size.add(json, primitive))?;
        Ok(size)
    })
}

impl MeshSize {
    fn add(&mut self, json: &Document, primitive: &Primitive) -> Result<()> {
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

fn attribute_numbers(json: &Document, attributes: &Attributes, vertices: Count) -> Result<Count> {
    attributes.values().try_fold(count(0), |sum, &index| {
        let accessor = json.accessors.get(index)?;
        let replaced = count(accessor.sparse.as_ref().map_or(0, |sparse| sparse.count.0));
        Ok(sum + (vertices + replaced) * count(accessor.shape.components()))
    })
}

fn keyframe_numbers(json: &Document, animations: &[Whole]) -> Result<Count> {
    let samplers = animations.iter().flat_map(|index| &json.animations.0[index.0].samplers.0);
    let accessors: BTreeSet<_> = samplers.flat_map(|each| [each.input, each.output]).collect();
    accessors.into_iter().try_fold(count(0), |sum, index| {
        let width = json.accessors.get(index)?.shape.components();
        Ok(sum + count(accessor::count(json, index)?) * count(width))
    })
}
