//! The step of posing that morphs and skins meshes.

use std::borrow::Cow;
use std::collections::BTreeMap;

use glam::DMat4;
use rayon::prelude::*;

use super::Instance;
use super::hierarchy::Placements;
use crate::error::{Error, Result};
use crate::scene::animation::Deformation;
use crate::scene::animation::morph::{has_weight, morph};
use crate::scene::animation::skin::PosedSkin;
use crate::scene::mesh::tangents;
use crate::scene::{Mesh, Object, Scene};

impl Deformation {
    /// `mesh` morphed and then skinned, or `None` if neither changes it.
    fn apply(&self, mesh: &Mesh, weights: &[f32], skin: Option<&PosedSkin>) -> Option<Mesh> {
        let morphs = !self.targets.is_empty() && has_weight(weights);
        if !morphs && skin.is_none() {
            return None;
        }
        let mut data = mesh.to_builder();
        if morphs {
            morph(&mut data, &self.targets, weights);
            if let Some(uv_set) = self.tangent_uv_set {
                tangents::refresh(&mut data, uv_set);
            }
        }
        if let Some(skin) = skin {
            skin.apply(&mut data, &self.influences);
        }
        Some(Mesh::moved(data))
    }
}

impl Scene {
    /// Morphs and skins `instances`, which hold every part of every object that is drawn, in order.
    pub(in crate::scene) fn deform(
        &self,
        placements: &Placements<'_>,
        mut instances: &mut [Instance<'_>],
    ) -> Result<()> {
        let mut jobs = Vec::new();
        let mut reach = BTreeMap::new();
        let objects = self.objects.iter().enumerate();
        for (index, object) in objects.filter(|&(index, _)| !placements.is_hidden(index)) {
            let own = instances.split_off_mut(..object.parts.len()).unwrap_or_default();
            if object.parts.iter().all(|part| part.deformation.is_none()) {
                continue;
            }
            let mut root = None;
            if let Some(skin) = &object.rig.skin {
                let start = index.checked_sub(skin.owner).ok_or_else(|| lost_joints(object))?;
                let last =
                    skin.joints.iter().map(|joint| joint.object).fold(skin.owner, usize::max);
                reach.entry(start).and_modify(|most| *most = last.max(*most)).or_insert(last);
                root = Some(start);
            }
            jobs.push((object, root, own));
        }
        let models: BTreeMap<_, _> =
            reach.into_iter().map(|(root, last)| (root, self.pose_model(root, last))).collect();
        let results = jobs.into_par_iter().map(|(object, root, instances)| {
            let skin = object.rig.skin.as_ref().zip(root).map(|(skin, root)| {
                let skin = skin.pose(&models[&root]).ok_or_else(|| lost_joints(object))?;
                Ok((*placements.of(root), skin))
            });
            deform_parts(object, self.time, skin.transpose()?, instances);
            Ok(())
        });
        results.collect::<Vec<_>>().into_iter().collect()
    }

    /// The matrices to the object `root` from itself and the `last` objects after it.
    ///
    /// Skinning happens in this space, not in the world, because what carries the model may be
    /// projective or flat, and then can be neither blended nor undone.
    fn pose_model(&self, root: usize, last: usize) -> Vec<DMat4> {
        let mut root_from_object = vec![DMat4::IDENTITY];
        for object in self.objects.iter().skip(root + 1).take(last) {
            let parent = object.parent.and_then(|parent| parent.checked_sub(root));
            let root_from_parent = parent.and_then(|parent| root_from_object.get(parent)).copied();
            root_from_object.push(
                root_from_parent.unwrap_or(DMat4::IDENTITY) * object.parent_from_object(self.time),
            );
        }
        root_from_object
    }
}

/// Deforms the `instances` of one object. Its skin comes with the matrix of its model's root.
fn deform_parts(
    object: &Object,
    time: Option<f64>,
    skin: Option<(DMat4, PosedSkin)>,
    instances: &mut [Instance<'_>],
) {
    let weights = object.rig.weights_at(time);
    instances.par_iter_mut().zip(&object.parts).for_each(|(instance, part)| {
        // A caller may have given the part another mesh, which then stays as it is.
        let fits = |deformation: &&Deformation| deformation.vertices == part.mesh.positions().len();
        let Some(deformation) = part.deformation.as_deref().filter(fits) else { return };
        let skin = skin.as_ref().filter(|_| !deformation.influences.is_empty());
        if let Some(mesh) = deformation.apply(&part.mesh, &weights, skin.map(|(_, skin)| skin)) {
            instance.mesh = Cow::Owned(mesh);
        }
        if let Some((world_from_root, skin)) = skin {
            instance.world_from_model = *world_from_root * skin.root_from_skinned;
        }
    });
}

fn lost_joints(object: &Object) -> Error {
    Error::invalid(format!("the joints of the skinned object \"{}\" are missing", object.name))
        .with_help("keep all the objects of a skinned model together, in their order")
}
