//! Skins and blend shapes.

use std::sync::Arc;

use glam::{DMat4, Vec3};

use super::animation::Take;
use super::document::{FbxDocument, FbxElement};
use super::geometry::FbxPiece;
use super::properties;
use super::syntax::FbxRecord;
use crate::error::{Error, Result};
use crate::formats::readers::meshes::words::quote;
use crate::scene::animation::Deformation;
use crate::scene::animation::keyframes::Animated;
use crate::scene::animation::morph::MorphTarget;
use crate::scene::animation::skin::Influences;

/// A vertex follows this many bones at the most.
const MOST_BONES: usize = 16;

/// What bends one geometry.
pub(super) struct FbxDeformers<'a> {
    /// Each bone's element, and the record that weighs vertices for it.
    clusters: Vec<(usize, &'a FbxRecord<'a>)>,
    channels: Vec<BlendChannel<'a>>,
    pub uses_dual_quaternions: bool,
}

/// One slider, which passes through one or more shapes.
struct BlendChannel<'a> {
    /// The element and the property that hold its setting, in per cent.
    setting: (&'a FbxElement<'a>, &'a str),
    /// Each shape, after the setting at which it is reached. They are in rising order.
    shapes: Vec<(f64, &'a FbxRecord<'a>)>,
}

impl<'a> FbxDeformers<'a> {
    pub fn find(document: &'a FbxDocument<'a>, geometry: &'a FbxElement<'a>) -> Result<Self> {
        let (mut clusters, mut channels) = (Vec::new(), Vec::new());
        let mut uses_dual_quaternions = false;
        for skin in document.owned(geometry, b"Skin") {
            match skin.record.bytes_of("SkinningType") {
                b"DualQuaternion" => uses_dual_quaternions = true,
                b"Blend" => document.warn(Error::invalid(
                    "a skin that mixes linear and dual-quaternion blending is drawn as linear",
                )),
                _ => {}
            }
            for cluster in document.owned(skin, b"Cluster") {
                let bone = document.attached(cluster, "Model").next();
                clusters.extend(bone.map(|bone| (bone.index, cluster.record)));
            }
        }
        let sliders = document.owned(geometry, b"BlendShape");
        for channel in sliders.flat_map(|all| document.owned(all, b"BlendShapeChannel")) {
            let settings = document.file.numbers::<f64>(channel.record, "FullWeights")?;
            let records =
                Vec::from_iter(document.owned(channel, b"Shape").map(|shape| shape.record));
            // Blender writes a weight for each vertex here instead.
            let settings =
                if settings.len() == records.len() { settings } else { vec![100.0; records.len()] };
            let mut shapes = Vec::from_iter(settings.into_iter().zip(records));
            shapes.sort_by(|a, b| a.0.total_cmp(&b.0));
            channels.push(BlendChannel { setting: (channel, "DeformPercent"), shapes });
        }
        // Old files keep both inside the mesh's own record.
        for link in geometry.record.all("Link") {
            let bone = document.find(link.values.first()).filter(|bone| bone.class() == "Model");
            clusters.extend(bone.map(|bone| (bone.index, link)));
        }
        channels.extend(geometry.record.all("Shape").map(|shape| BlendChannel {
            setting: (geometry, properties::name(shape.bytes(0))),
            shapes: vec![(100.0, shape)],
        }));
        Ok(Self { clusters, channels, uses_dual_quaternions })
    }

    pub fn bone_count(&self) -> usize {
        self.clusters.len()
    }

    pub fn targets(&self) -> usize {
        self.channels.iter().map(|channel| channel.shapes.len()).sum()
    }

    /// The most memory that [`Self::deformations`] takes for each vertex.
    pub fn bytes_a_vertex(&self) -> usize {
        self.targets() * size_of::<[Vec3; 2]>() + self.clusters.len().min(MOST_BONES) * 8
    }

    /// Each bone's element, and the matrix to it from the node that holds the mesh.
    pub fn bones(&self, document: &FbxDocument) -> Result<Vec<(usize, DMat4)>> {
        let bone = |&(bone, record): &(usize, &FbxRecord)| {
            let numbers = document.file.numbers::<f64>(record, "Transform")?;
            Ok((bone, numbers.first_chunk().map_or(DMat4::IDENTITY, DMat4::from_cols_array)))
        };
        self.clusters.iter().map(bone).collect()
    }

    /// How each piece of a geometry with so many `vertices` bends, if it does.
    pub fn deformations(
        &self,
        document: &FbxDocument,
        vertices: usize,
        pieces: &[FbxPiece],
    ) -> Result<Vec<Option<Arc<Deformation>>>> {
        if self.clusters.is_empty() && self.targets() == 0 {
            return Ok(vec![None; pieces.len()]);
        }
        let weights = self.weights(document, vertices)?;
        let start = |piece: &FbxPiece| Deformation {
            vertices: piece.originals.len(),
            influences: influences(&weights, &piece.originals),
            ..Deformation::default()
        };
        let mut all = Vec::from_iter(pieces.iter().map(start));
        for (_, shape) in self.channels.iter().flat_map(|channel| &channel.shapes) {
            let positions = offsets(document, shape, "Vertices", vertices)?;
            let normals = offsets(document, shape, "Normals", vertices)?;
            for (deformation, piece) in all.iter_mut().zip(pieces) {
                let [positions, normals] = [&positions, &normals].map(|offsets| {
                    let own = piece.originals.iter().filter_map(|&at| offsets.get(at as usize));
                    if own.clone().all(|offset| *offset == [0.0; 3]) {
                        Vec::new()
                    } else {
                        own.copied().collect()
                    }
                });
                deformation.targets.push(MorphTarget { positions, normals, ..Default::default() });
            }
        }
        Ok(all.into_iter().map(|deformation| Some(deformation.into())).collect())
    }

    /// For each vertex, its joints and their weights, the heaviest first. Joints count from 1,
    /// since joint 0 is the mesh's own node, which carries the vertices that have no bone.
    fn weights(&self, document: &FbxDocument, vertices: usize) -> Result<Vec<Vec<(u32, f32)>>> {
        let mut all = vec![Vec::new(); if self.clusters.is_empty() { 0 } else { vertices }];
        for (joint, (_, record)) in (1..).zip(&self.clusters) {
            let weights = document.file.numbers::<f32>(record, "Weights")?;
            for (vertex, weight) in
                vertex_list(document, record, vertices)?.into_iter().zip(weights)
            {
                if let Some(own) =
                    all.get_mut(vertex).filter(|_| weight > 0.0 && weight.is_finite())
                {
                    own.push((joint, weight));
                }
            }
        }
        all.iter_mut().for_each(|own| own.sort_by(|a, b| b.1.total_cmp(&a.1)));
        if all.iter().any(|own| own.len() > MOST_BONES) {
            let message = format!("a vertex follows only the {MOST_BONES} heaviest of its bones");
            document.warn(Error::invalid(message));
        }
        Ok(all)
    }

    /// Whether `take` moves any slider.
    pub fn is_animated(&self, take: &Take) -> bool {
        self.channels.iter().any(|channel| take.moves(channel.setting.0, channel.setting.1))
    }

    /// The weight of each morph target, at rest and through `take`.
    pub fn morph_weights(&self, take: &Take) -> Animated<Arc<[f32]>> {
        let at = |time| self.channels.iter().flat_map(move |channel| channel.weights(take, time));
        let rest = Vec::from_iter(at(None));
        let times = if self.is_animated(take) { take.times() } else { &[] };
        let track = take.track(&rest, times.iter().flat_map(|&time| at(Some(time))).collect());
        Animated { rest: rest.into(), track }
    }
}

impl BlendChannel<'_> {
    /// The two shapes on either side of the setting share the weight. At 0 is the mesh itself.
    fn weights(&self, take: &Take, time: Option<f32>) -> Vec<f32> {
        let setting = take.value(self.setting.0, self.setting.1, time).map_or(0.0, |value| value.x);
        let mut stops = Vec::from_iter(self.shapes.iter().map(|shape| shape.0));
        let zero = stops.partition_point(|&stop| stop < 0.0);
        stops.insert(zero, 0.0);
        let mut weights = vec![0.0; stops.len()];
        if stops.len() > 1 {
            let next = stops.partition_point(|&stop| stop <= setting).clamp(1, stops.len() - 1);
            let share = ((setting - stops[next - 1]) / (stops[next] - stops[next - 1])) as f32;
            if share.is_finite() {
                (weights[next - 1], weights[next]) = (1.0 - share, share);
            }
        }
        weights.remove(zero);
        weights
    }
}

/// The vertices that a cluster or a shape acts on.
fn vertex_list(document: &FbxDocument, record: &FbxRecord, vertices: usize) -> Result<Vec<usize>> {
    let list = document.file.numbers::<i32>(record, "Indexes")?;
    let list = Vec::from_iter(list.into_iter().map(|vertex| vertex as usize));
    if list.iter().any(|&vertex| vertex >= vertices) {
        let what = quote(record.name);
        document.warn(Error::invalid(format!("a {what} names vertices that its mesh lacks")));
    }
    Ok(list)
}

/// What a shape adds to the position or the normal of each vertex.
fn offsets(
    document: &FbxDocument,
    shape: &FbxRecord,
    name: &str,
    vertices: usize,
) -> Result<Vec<[f32; 3]>> {
    let numbers = document.file.numbers::<f32>(shape, name)?;
    let mut all = vec![[0.0; 3]; if numbers.is_empty() { 0 } else { vertices }];
    for (vertex, &offset) in
        vertex_list(document, shape, vertices)?.into_iter().zip(numbers.as_chunks().0)
    {
        if let Some(own) = all.get_mut(vertex).filter(|_| Vec3::from(offset).is_finite()) {
            *own = offset;
        }
    }
    Ok(all)
}

/// The weights of some vertices, in sets of four.
fn influences(weights: &[Vec<(u32, f32)>], vertices: &[u32]) -> Vec<Influences> {
    let lists = || vertices.iter().filter_map(|&vertex| weights.get(vertex as usize));
    let most = lists().map(Vec::len).max().unwrap_or(0).min(MOST_BONES);
    let set = |first: usize| {
        let four = |own: &Vec<(u32, f32)>| {
            let pairs = [0, 1, 2, 3].map(|next| own.get(first + next).copied().unwrap_or_default());
            (pairs.map(|pair| pair.0), pairs.map(|pair| pair.1))
        };
        let (joints, weights) = lists().map(four).unzip();
        Influences { joints, weights }
    };
    (0..most).step_by(4).map(set).collect()
}
