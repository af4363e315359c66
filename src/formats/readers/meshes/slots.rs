//! Geometry that is cut into parts once, and gets its materials anew at each instance.

use std::sync::Arc;

use glam::DVec3;

use super::assemble::{Model, Run, cut};
use crate::error::{Error, Result};
use crate::formats::checks::non_finite::check_finite;
use crate::formats::checks::size::{Size, count};
use crate::limits;
use crate::scene::{Material, Mesh, MeshBuilder, Part};

/// A part that has the number of a material slot in place of a material.
pub(in crate::formats) struct SlotMesh {
    pub slot: usize,
    /// Whether its faces lie back to back with others.
    is_twin: bool,
    pub mesh: Mesh,
}

/// A material that can fill a slot, along with the one-sided copy that twin faces take.
pub(in crate::formats) struct SlotMaterial([Arc<Material>; 2]);

impl SlotMaterial {
    pub fn new(material: Material) -> Self {
        let one_sided = Material { double_sided: false, ..material.clone() };
        Self([material, one_sided].map(Arc::new))
    }
}

impl SlotMesh {
    pub fn with(&self, material: &SlotMaterial) -> Part {
        Part::new(self.mesh.clone(), Arc::clone(&material.0[usize::from(self.is_twin)]))
    }
}

/// Cuts a mesh as [`Model::into_scene`] does. Each run's `material` is its slot.
pub(in crate::formats) fn cut_into_slots(
    mesh: MeshBuilder,
    mut runs: Vec<Run>,
    warn: impl Fn(Error),
) -> Result<Vec<SlotMesh>> {
    runs.retain(|run| !run.is_empty());
    let Some(slots) = runs.iter().map(|run| run.material + 1).max() else { return Ok(Vec::new()) };
    check_finite(&[&mesh])?.into_iter().for_each(warn);
    let materials = vec![Arc::default(); slots];
    let mut model = Model { mesh, origin: DVec3::ZERO, names: Vec::new(), materials, runs };
    // The material of a twin face is now its slot plus the number of slots.
    model.cull_twins();
    let (batches, mut parts) = (model.batches(), Vec::new());
    limits::SCENE_OBJECTS.check(batches.len() as u64)?;
    for (batch, meshes) in batches.iter().zip(cut(model.mesh, &batches)) {
        let (slot, is_twin) = (batch[0].material % slots, batch[0].material >= slots);
        for mesh in meshes {
            parts.push(SlotMesh { slot, is_twin, mesh: mesh.build()? });
        }
    }
    Ok(parts)
}

/// What one instance of some parts adds to a scene.
pub(in crate::formats) fn size_of_slots(parts: &[SlotMesh]) -> Size {
    let meshes = parts.iter().map(|part| part.mesh.data());
    let primitives = meshes.map(|mesh| mesh.triangles.len() + mesh.lines.len()).sum();
    Size { objects: count(parts.len()), primitives: count(primitives), ..Size::default() }
}
