//! The size of a model or a scene, in the quantities whose totals have limits.

use std::num::Saturating;
use std::ops::Add;

use crate::error::Result;
use crate::limits;
use crate::scene::Scene;

/// A number that a file's counts cannot overflow, however they are multiplied.
pub(in crate::formats) type Count = Saturating<u64>;

pub(in crate::formats) fn count(count: usize) -> Count {
    Saturating(count as u64)
}

#[derive(Clone, Copy, Default)]
pub(in crate::formats) struct Size {
    /// The objects or the parts, whichever are more.
    pub objects: Count,
    /// Triangles, lines and points.
    pub primitives: Count,
    /// The vertices times the morph targets.
    pub morph_steps: Count,
    /// The bytes of the meshes that skinning and morphing make anew for each instance.
    pub posed_bytes: Count,
    /// The bytes of geometry, which is decoded once however many instances there are.
    pub decoded_bytes: Count,
    /// The pixels of its textures, which are decoded once too.
    pub texels: Count,
}

impl Size {
    /// The objects and primitives of a model that is loaded.
    pub fn of(model: &Scene) -> Self {
        let meshes =
            model.objects.iter().flat_map(|object| &object.parts).map(|part| part.mesh.data());
        let primitives =
            meshes.clone().map(|mesh| mesh.triangles.len() + mesh.lines.len() + mesh.points.len());
        let others = model.lights.len() + model.cameras.len();
        Self {
            objects: count(model.objects.len().max(meshes.count()) + others),
            primitives: count(primitives.sum()),
            ..Self::default()
        }
    }

    pub fn of_texels(texels: u64) -> Self {
        Self { texels: Saturating(texels), ..Self::default() }
    }

    /// What each instance after the first adds.
    pub fn again(self) -> Self {
        Self { decoded_bytes: count(0), texels: count(0), ..self }
    }

    pub fn check(self) -> Result<()> {
        limits::SCENE_OBJECTS.check(self.objects.0)?;
        limits::SCENE_PRIMITIVES.check(self.primitives.0)?;
        limits::MORPH_STEPS.check(self.morph_steps.0)?;
        limits::DECOMPRESSED_BYTES.check((self.decoded_bytes + self.posed_bytes).0)?;
        limits::SCENE_TEXELS.check(self.texels.0)
    }
}

impl Add for Size {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            objects: self.objects + other.objects,
            primitives: self.primitives + other.primitives,
            morph_steps: self.morph_steps + other.morph_steps,
            posed_bytes: self.posed_bytes + other.posed_bytes,
            decoded_bytes: self.decoded_bytes + other.decoded_bytes,
            texels: self.texels + other.texels,
        }
    }
}
