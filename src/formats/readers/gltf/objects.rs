//! Converts nodes to objects, with their motion, visibility, morph weights, skins and instances.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DMat3, DMat4, DQuat, DVec3};

use super::animation::{Owner, Tracks, VISIBLE};
use super::file::File;
use super::hierarchy::{Hierarchy, Placed};
use super::json::{self, Attributes, Node, Whole};
use super::meshes::MeshParts;
use super::{accessor, budget};
use crate::error::{Error, Result};
use crate::scene::animation::Rig;
use crate::scene::animation::drivers::Driver;
use crate::scene::animation::keyframes::{Motion, unit_quaternion};
use crate::scene::animation::skin::{Joint, Skin};
use crate::scene::{Object, Scene, Transform};

/// How many characters of a name are copied to each object that inherits it. There may be millions.
const NAME_REACH: usize = 100;

/// The nodes in the order of `hierarchy`, and then the instances of EXT_mesh_gpu_instancing.
pub fn read(
    file: &File,
    hierarchy: &Hierarchy,
    meshes: &BTreeMap<Whole, MeshParts>,
    tracks: &Tracks<'_>,
) -> Result<Scene> {
    let carries_camera = hierarchy.camera_carriers(file.json);
    let mut reader =
        ObjectReader { file, hierarchy, meshes, tracks, carries_camera, skins: BTreeMap::new() };
    let mut objects = Vec::with_capacity(hierarchy.order.len() + 1);
    objects.extend(
        hierarchy.has_root.then(|| Object { name: "model".to_owned(), ..Object::default() }),
    );
    let mut instances = Vec::new();
    for placed in &hierarchy.order {
        file.json.nodes.read(placed.node, |node| {
            let index = objects.len();
            let mut object = reader.object(placed, node, index)?;
            if let Some(instancing) = &node.extensions.instancing
                && let Some(count) = budget::instances(file.json, node)?
                && placed.drawn
                && node.mesh.is_some()
            {
                let matrices = instance_matrices(file, &instancing.attributes, count)?;
                instances.extend(instantiate(&mut object, index, matrices));
            }
            objects.push(object);
            Ok(())
        })?;
    }
    for mut instance in instances {
        instance.rig.skin.iter_mut().for_each(|skin| skin.owner = objects.len());
        objects.push(instance);
    }
    Ok(Scene { objects, ..Scene::default() })
}

struct ObjectReader<'a> {
    file: &'a File<'a>,
    hierarchy: &'a Hierarchy,
    meshes: &'a BTreeMap<Whole, MeshParts>,
    tracks: &'a Tracks<'a>,
    /// One for each object.
    carries_camera: Vec<bool>,
    skins: BTreeMap<Whole, Arc<[Joint]>>,
}

impl ObjectReader<'_> {
    /// The object for `node`, which will be at `index`.
    fn object(&mut self, placed: &Placed, node: &Node, index: usize) -> Result<Object> {
        let mut object =
            Object { name: node.name.clone(), parent: placed.parent, ..Object::default() };
        match (self.motion(placed.node, node), &node.matrix) {
            (motion, _) if motion.tracks().next().is_some() => {
                object.rig.motion = Some(motion.into())
            }
            // A camera needs the rotation apart from the scale, which their product cannot give.
            (motion, _) if self.carries_camera[index] && would_turn_camera(&motion, node) => {
                object.rig.motion = Some(motion.into())
            }
            (_, Some(matrix)) => object.transform = Transform(DMat4::from_cols_array(matrix)),
            (motion, None) => object.transform = Transform(motion.at(None)),
        }
        let tracks = self.tracks.of(Owner::Node, placed.node);
        let is_visible = node.extensions.visibility.as_ref().and_then(|own| own.visible);
        let visibility = tracks.animated(VISIBLE, is_visible.unwrap_or(true));
        if !visibility.rest || visibility.track.is_some() {
            object.rig.visibility = Some(visibility.into());
        }
        if let Some(mesh) = node.mesh.filter(|_| placed.drawn) {
            let (source, mesh) = (self.file.json.meshes.get(mesh)?, &self.meshes[&mesh]);
            object.parts = mesh.parts.clone();
            if object.name.is_empty() {
                object.name = format!("{:.NAME_REACH$}", source.name);
            }
            if mesh.targets > 0 {
                let rest = if node.weights.is_empty() { &source.weights } else { &node.weights };
                let rest = rest.iter().copied().chain(std::iter::repeat(0.0)).take(mesh.targets);
                object.rig.weights = Some(tracks.animated("weights", rest.collect()).into());
                let drivers = tracks.single_weights().filter_map(|(target, input)| {
                    Driver::new([input], move |weights: &mut Vec<f32>, v| weights[target] = v[0])
                });
                object.rig.weight_drivers = drivers.collect();
            }
            if let Some(skin) = node.skin {
                object.rig.skin = Some(Skin {
                    owner: index,
                    joints: self.joints(skin, mesh.joints)?,
                    uses_dual_quaternions: false,
                });
            }
        }
        if object.name.is_empty() {
            object.name = format!("node {}", placed.node);
        }
        Ok(object)
    }

    fn motion(&self, index: Whole, node: &Node) -> Motion {
        // A node with a matrix should not be animated, but some are.
        let (scale, rotation, translation) = match &node.matrix {
            Some(matrix) => decompose(DMat4::from_cols_array(matrix)),
            None => (
                node.scale.map_or(DVec3::ONE, DVec3::from),
                unit_quaternion(node.rotation.unwrap_or_default()),
                node.translation.into(),
            ),
        };
        let tracks = self.tracks.of(Owner::Node, index);
        Motion {
            translation: tracks.animated("translation", translation),
            rotation: tracks.animated("rotation", rotation),
            scale: tracks.animated("scale", scale),
        }
    }

    /// The joints of a skin, which must have at least `needed`.
    fn joints(&mut self, skin: Whole, needed: usize) -> Result<Arc<[Joint]>> {
        let joints = match self.skins.get(&skin) {
            Some(joints) => joints.clone(),
            None => self.file.json.skins.read(skin, |skin| self.read_joints(skin))?,
        };
        if joints.len() < needed.max(1) {
            let (joint, count) = (needed.max(1) - 1, joints.len());
            let message = format!("joint {joint} is out of range: skins[{skin}] has {count}");
            return Err(Error::invalid(message));
        }
        Ok(self.skins.entry(skin).or_insert(joints).clone())
    }

    fn read_joints(&self, skin: &json::Skin) -> Result<Arc<[Joint]>> {
        let (json, count) = (self.file.json, skin.joints.len());
        let mut matrices = vec![DMat4::IDENTITY; count];
        if let Some(accessor) = skin.inverse_bind_matrices {
            let found = accessor::count(json, accessor)?;
            if found < count {
                let message = format!("there are {found} inverse bind matrices for {count} joints");
                return Err(Error::invalid(message));
            }
            let first = Vec::from_iter(0..count as u32);
            let stored = self.file.chosen_elements::<f32, 16>(accessor, Some(&first), None)?;
            matrices =
                stored.iter().map(|each| DMat4::from_cols_array(&each.map(f64::from))).collect();
        }
        let joints = skin.joints.iter().zip(matrices).map(|(&node, joint_from_mesh)| {
            json.nodes.get(node)?;
            match self.hierarchy.object(node) {
                Some(object) if joint_from_mesh.is_finite() => {
                    Ok(Joint { object, joint_from_mesh })
                }
                _ => Err(Error::invalid("an inverse bind matrix is not finite")),
            }
        });
        joints.collect()
    }
}

/// Whether the scale of a node is one that could mirror, skew or collapse a camera's axes.
fn would_turn_camera(motion: &Motion, node: &Node) -> bool {
    /// Exporters round a matrix to `f32`, so its columns' lengths agree to about this share.
    const ROUNDING: f64 = 1e-5;
    let scale = motion.scale.rest;
    let Some(matrix) = &node.matrix else { return scale != DVec3::ONE };
    let tolerance = ROUNDING * scale.abs().max_element();
    let is_uniform = scale.max_element() - scale.min_element() < tolerance;
    // A matrix that shears is not valid, and has no scale and rotation that could replace it.
    !is_uniform && motion.at(None).abs_diff_eq(DMat4::from_cols_array(matrix), tolerance)
}

/// The scale, rotation and translation of a matrix. If it is flat, it has no rotation.
fn decompose(matrix: DMat4) -> (DVec3, DQuat, DVec3) {
    let axes = [matrix.x_axis, matrix.y_axis, matrix.z_axis].map(|axis| axis.truncate());
    let mut scale = DVec3::from(axes.map(DVec3::length));
    scale.x = scale.x.copysign(matrix.determinant());
    let turn = DMat3::from_cols(axes[0] / scale.x, axes[1] / scale.y, axes[2] / scale.z);
    (scale, unit_quaternion(DQuat::from_mat3(&turn).into()), matrix.w_axis.truncate())
}

fn instance_matrices(file: &File, attributes: &Attributes, count: usize) -> Result<Vec<DMat4>> {
    fn read<const N: usize>(
        file: &File,
        accessor: Option<&Whole>,
        count: usize,
        default: [f32; N],
    ) -> Result<impl Iterator<Item = [f64; N]> + use<N>> {
        let values = match accessor {
            Some(&accessor) if accessor::count(file.json, accessor)? != count => {
                return Err(Error::invalid("the instances' attributes differ in length"));
            }
            Some(&accessor) => file.finite_elements(accessor)?,
            None => vec![default; count],
        };
        Ok(values.into_iter().map(|value| value.map(f64::from)))
    }
    let translations = read(file, attributes.get("TRANSLATION"), count, [0.0; 3])?;
    let rotations = read(file, attributes.get("ROTATION"), count, [0.0; 4])?.map(unit_quaternion);
    let scales = read(file, attributes.get("SCALE"), count, [1.0; 3])?;
    let matrices = scales.zip(rotations).zip(translations).map(|((scale, rotation), offset)| {
        DMat4::from_scale_rotation_translation(scale.into(), rotation, offset.into())
    });
    Ok(matrices.collect())
}

/// Makes a group of the object at `index`, and hands its parts to a child for each matrix.
fn instantiate(
    group: &mut Object,
    index: usize,
    matrices: Vec<DMat4>,
) -> impl Iterator<Item = Object> {
    let parts = std::mem::take(&mut group.parts);
    let rig = Rig { motion: None, ..group.rig.clone() };
    matrices.into_iter().enumerate().map(move |(number, matrix)| Object {
        name: format!("{:.NAME_REACH$}[{number}]", group.name),
        parent: Some(index),
        transform: Transform(matrix),
        parts: parts.clone(),
        rig: rig.clone(),
        ..Object::default()
    })
}
